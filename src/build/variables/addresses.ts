// On a site at `/posts/`, a link to `/posts/b/` may start with the site's path, or only look so. What is there decides.
import { MEDIA, SEARCH } from "../../content/addresses.ts";
import { decodeAddress, sourcesMatching } from "../../content/redirects/addresses.ts";
import type { SiteModel } from "../snapshot/model.ts";
import { addressOfList, listMembers } from "./keys.ts";
import type { Scope } from "./scope.ts";

const [NOTHING, REDIRECT, CONTENT] = [0, 1, 2];

/** The address that a link from the root means, whether or not the writer typed the site's path. */
export function addressIn({ model, facts }: Scope, url: string): string | undefined {
  if (!url.startsWith("/") || url.startsWith("//")) return undefined;
  const { basePath } = model.urls;
  if (basePath === "/") return url;
  const path = url.replace(/[?#].*/s, "");
  if (!`${path}/`.startsWith(basePath)) return url;

  const at = (address: string): number => {
    const decoded = decodeAddress(address);
    facts.read(`address:${JSON.stringify(decoded)}`);
    return standingOf(model, decoded);
  };
  const rest = path.slice(basePath.length);
  const asTyped = at(path);
  // Without its slash, the path has always been read as an address in the site.
  const isInside = asTyped > NOTHING && (!path.startsWith(basePath) || asTyped > at(`/${rest}`));
  return isInside ? url : `/${rest}${url.slice(path.length)}`;
}

/** Made when first asked for, and anew whenever an entry moves. */
const known = new WeakMap<SiteModel["placement"], Map<string, number>>();

/** What a site has at an address: content counts for more than a redirect, and that for more than nothing. */
export function standingOf(model: SiteModel, address: string): number {
  if (address.startsWith(MEDIA) && model.media.has(address.slice(MEDIA.length))) return CONTENT;
  const addresses = known.get(model.placement) ?? addressesOf(model);
  known.set(model.placement, addresses);
  const ofPage = address.replace(/\/index\.xml$/, "/");
  return Math.max(
    ...sourcesMatching({ address: ofPage, query: "" }).map((one) => addresses.get(one) ?? NOTHING),
  );
}

function addressesOf(model: SiteModel): Map<string, number> {
  const addresses = new Map(model.snapshot.redirects.map(({ source }) => [source, REDIRECT]));
  for (const entry of model.entries.values()) addresses.set(model.addressOf(entry), CONTENT);
  for (const key of listMembers(model, "lists")) addresses.set(addressOfList(model, key), CONTENT);
  for (const { path } of model.snapshot.rootFiles) addresses.set(`/${path}`, CONTENT);
  return model.site.search ? addresses.set(SEARCH, CONTENT) : addresses;
}
