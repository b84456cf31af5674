// The two ends of a redirect: how they are read from what someone typed, and which requests they match.
import { lookup } from "mime-types";
import { Invalid } from "../../errors.ts";
import { isWebUrl } from "../../fields.ts";

export interface Reference {
  /** Not percent-encoded. */
  address: string;
  /** Empty or with its `?`, encoded as a browser sends it. */
  query: string;
  /** Empty or with its `#`. */
  fragment: string;
}

const MAX_LENGTH = 600;
const MAX_PARAMETERS = 30;
const PLACEHOLDER_ORIGIN = "http://site";

const HOST = /^(?:(?:[\p{L}\p{N}-]+\.)+(\p{L}{2,}|xn--[a-z\d-]+)|\d+(?:\.\d+){3})(:\d+)?(?=[/?#]|$)/u;
/** The common endings of domains, and those of countries that no common kind of file shares. */
const SITE_ENDING =
  /^(?:com|org|net|edu|gov|info|biz|app|dev|blog|social|xyz|(?!md|js|ts|py|rs|sh|ps|gz)[a-z]{2})$/;
const PAGE_ENDING = /^(?:php|aspx?|cgi|jsp|cfm|js|gz)$/;

/** The parts of a stored source, or of a stored target inside the site. */
export function splitReference(stored: string): Reference {
  const [, address = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(stored) ?? [];
  const { search, hash } = new URL(rest, PLACEHOLDER_ORIGIN);
  return { address, query: search, fragment: hash };
}

/**
 * The sources that answer a request, the closest first. `/a`, `/a/` and `/a/index.html` are one address.
 * A source with one parameter, such as `/?p=12`, answers whatever other parameters come with it.
 */
export function sourcesMatching({ address, query }: Omit<Reference, "fragment">): string[] {
  const bare = address.replace(/\/(index\.html)?$/, "");
  const addresses = [...new Set([address, `${bare}/`, bare])].filter(Boolean);
  if (!query) return addresses;
  // WordPress answers `/index.php?p=12` as it does `/?p=12`.
  if (address === "/index.php") addresses.push("/");
  const queries = new Set([
    query,
    ...query
      .slice(1)
      .split("&", MAX_PARAMETERS)
      .map((pair) => `?${pair}`),
    "",
  ]);
  return [...queries].flatMap((one) => addresses.map((path) => path + one));
}

/** A redirect's location with the reader's own parameters, such as a campaign's, unless it has a query itself. */
export function withQuery(location: string, source: string, query: string): string {
  const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(location) ?? [];
  const used = source.split("?")[1]?.split("&") ?? [];
  const others = query
    .slice(1)
    .split("&")
    .filter((pair) => pair && !used.includes(pair));
  return others.length === 0 || rest.startsWith("?") ? location : `${path}?${others.join("&")}${rest}`;
}

/** The source to store for a typed path or a pasted URL of the site. `siteUrl` ends in a slash. */
export function redirectSource(typed: string, siteUrl: string): string {
  const reference = readReference(withScheme(typed, siteUrl, "source"), siteUrl, "source");
  if (!reference)
    throw new Invalid(
      `The old address must be in this site: a path such as /old/, or a URL under ${siteUrl}.`,
      "source",
    );
  const { address, query } = reference;
  const source = (query ? address : address.replace(/\/index\.html$/, "/")) + query;
  if (source === "/") throw new Invalid("The home page cannot be redirected.", "source");
  if (/\*|:[a-z]/i.test(source))
    throw new Invalid(
      "The old address cannot hold * or :name, which other hosts read as wildcards.",
      "source",
    );
  if (/\/\.|^\/_(redirects|preview)(\/|$)/.test(address))
    throw new Invalid(`Nothing can be published at ${address}, so it cannot be redirected.`, "source");
  return source;
}

/** A place in the site, or else the URL of another. */
export function redirectTarget(typed: string, siteUrl: string): Reference | string {
  const full = withScheme(typed, siteUrl, "target");
  const target = readReference(full, siteUrl, "target") ?? (isWebUrl(full) && new URL(full).href);
  if (!target)
    throw new Invalid("The new address must be a path such as /new/, or start with https://.", "target");
  return target;
}

/** The path and all after it, from the site's root, if the URL is under the site's by either scheme. */
export function withinSite(url: URL, site: URL): string | undefined {
  if (url.host !== site.host || !`${url.pathname}/`.startsWith(site.pathname)) return undefined;
  return `/${url.pathname.slice(site.pathname.length)}${url.search}${url.hash}`;
}

/** A `%` that starts no escape stands for itself. */
export function decodeAddress(path: string): string {
  return path
    .replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString())
    .normalize();
}

/** People leave out `https://`, and a path's first slash too. `example.org/x` is a site, and `about.html` a file. */
export function withScheme(typed: string, siteUrl: string, field: string): string {
  const [start = "", ending = "", port] = HOST.exec(typed.toLowerCase()) ?? [];
  if (!start) return typed;
  const isSite =
    port || start.startsWith("www.") || start === new URL(siteUrl).host || SITE_ENDING.test(ending);
  if (isSite) return `https://${typed}`;
  if (PAGE_ENDING.test(ending) || (ending.length > 2 && ending !== "zip" && lookup(ending))) return typed;
  throw new Invalid(
    `Is ${start} a website, or a page of this one? Type https://${typed} for a website, or /${typed} for a page.`,
    field,
  );
}

function readReference(typed: string, siteUrl: string, field: "source" | "target"): Reference | undefined {
  const refuse = (fault: string): never => {
    throw new Invalid(`The ${field === "source" ? "old" : "new"} address ${fault}.`, field);
  };
  // Checked first, because reading a URL would quietly drop or resolve these.
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(decodeAddress(typed)))
    refuse("cannot hold a line break or another control character");
  if (/(^|\/)\.\.?(\/|$)|\\/.test(decodeAddress(typed.replace(/[?#].*/, ""))))
    refuse("cannot hold a backslash, or . or .. between slashes");

  const site = new URL(siteUrl);
  const isFull = /^([a-z][a-z0-9+.-]*:|\/\/)/i.test(typed);
  if (isFull && !isWebUrl(typed.replaceAll(" ", "%20"))) return undefined;
  const url = new URL(isFull ? typed : site.origin + typed.replace(/^\/?/, "/"));
  // A path may be typed with or without the site's own.
  const inside = withinSite(url, site) ?? (isFull ? undefined : url.pathname + url.search + url.hash);
  if (inside === undefined) return undefined;

  const reference = splitReference(inside);
  const address = decodeAddress(reference.address).replace(/\/+/g, "/");
  if (/[?#\ufffd]/.test(address)) refuse("has a percent escape that is ?, # or not UTF-8");
  if (address.length + reference.query.length > MAX_LENGTH)
    refuse(`is too long: ${MAX_LENGTH} characters at most`);
  return { ...reference, address };
}
