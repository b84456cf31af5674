// Which published file or redirect answers a path.
import { encodeAddress, filePath } from "../../content/addresses.ts";
import { nearestTo } from "../../content/redirects/endings.ts";
import type { FoundFile, LiveSite, LiveSites } from "../../storage/live-sites.ts";
import { HOST_FILE } from "../../storage/site-folder.ts";
import { decodePath } from "./files.ts";
import type { HostedSite } from "./hosted-site.ts";
import { NOT_FOUND } from "./responses.ts";
import { addressOf, movedTo, type Rules, rulesIn } from "./rules.ts";

/** A site's newest publish, as far as one request needs it. */
export interface Published {
  files: LiveSite;
  rules: Rules;
  /** For a file that the request's path does not name. */
  has(name: string): Promise<boolean>;
}

export type Found = { file: FoundFile; name: string } | { location: string };

/** Asks at once for every file that may answer. None before the site's first publish. */
export async function openPublished(
  live: LiveSites,
  site: HostedSite,
  path: string,
): Promise<Published | undefined> {
  const files = await live.open(site.slug, namesFor(path, site.basePath));
  const hostFile = await files.find(HOST_FILE);
  if (!hostFile) return undefined;
  const rules = rulesIn(hostFile);
  if (rules.basePath === site.basePath)
    return { files, rules, has: async (name) => (await live.open(site.slug, [name])).has(name) };
  site.basePath = rules.basePath;
  return openPublished(live, site, path);
}

/** A generator, since a live folder need not be told. */
function* namesFor(path: string, basePath: string): Generator<string> {
  yield* [HOST_FILE, NOT_FOUND];
  for (const one of new Set([path, recased(path, basePath)])) {
    const address = addressOf(one, basePath);
    yield* [filePath(address), filePath(`${address}/`)];
  }
}

export async function lookUp(published: Published, path: string, query: string): Promise<Found | undefined> {
  const { files, rules } = published;
  if (`${path}/` === rules.basePath) return { location: encodeAddress(rules.basePath) + query };
  const address = addressOf(path, rules.basePath);
  const moved = movedTo(rules, address, query);
  if (moved) return { location: moved };

  const name = filePath(address);
  const file = await files.find(name);
  if (file) return { file, name };
  if (!address.endsWith("/") && files.has(filePath(`${address}/`)))
    return { location: `${encodeAddress(path)}/${query}` };
  const meant = recased(path, rules.basePath);
  const location =
    (meant !== path && locationOf(meant, query, published)) || (await byEnding(address, published));
  return location ? { location } : undefined;
}

/** Where the rules that an import left for endings lead an address, if anywhere. */
async function byEnding(missing: string, { rules, has }: Published): Promise<string | undefined> {
  const placeOf = async (address: string): Promise<string | undefined> => {
    const moved = decodePath(movedTo(rules, address, "")?.replace(/#.*/s, "") ?? "");
    const place = moved ? addressOf(moved, rules.basePath) : address;
    return (await has(filePath(place))) ? place : undefined;
  };
  const nearest = await nearestTo(missing, { endings: rules.endings, placeOf });
  return nearest && encodeAddress(rules.basePath + nearest.slice(1));
}

/** A path in the lower case that slugs have, under the site's path as its owner wrote that. */
function recased(path: string, basePath: string): string {
  const hasBase = `${path}/`.slice(0, basePath.length).toLowerCase() === basePath.toLowerCase();
  const rest = path.slice(hasBase ? basePath.length : 1);
  // The dot is what İ leaves behind.
  return (hasBase ? basePath : "/") + rest.toLowerCase().replaceAll("i\u0307", "i").normalize();
}

/** Where a request for `path` would end, if anywhere. */
function locationOf(path: string, query: string, { files, rules }: Published): string | undefined {
  const address = addressOf(path, rules.basePath);
  const moved = movedTo(rules, address, query);
  if (moved) {
    // One that leads to the wrong case itself could come back here.
    const next = decodePath(moved.replace(/#.*/s, ""));
    return next && next !== recased(next, rules.basePath) ? undefined : moved;
  }
  const slash = ["", "/"].find((end) => files.has(filePath(address + end)));
  return slash === undefined ? undefined : encodeAddress(path) + slash + query;
}
