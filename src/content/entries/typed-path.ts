// An entry's own address, from what someone typed to what is stored.
import { z } from "zod";
import { Invalid } from "../../errors.ts";
import { isWebUrl, line } from "../../fields.ts";
import { decodeAddress, withinSite, withScheme } from "../redirects/addresses.ts";

export const MAX_PATH = 600;
/** As for a slug, this leaves a file's name some room. */
const MAX_PART_BYTES = 200;
/** Ten times as much is still a path, if every letter is percent-encoded. */
const Typed = line("The address", 10 * MAX_PATH);

const IS_URL = /^([a-z][a-z0-9+.-]*:)?\/\//i;
const DOTS = /(^|\/)\s*\.\.?\s*(\/|$)/;
/** A folder with such a name could stand where a list or a theme needs a file. */
const FILE_NAME = /\.(html|xml|json|txt|opml|css|js|ico|png|svg)$/i;
const FULL_OF_FILES = /^\/(media|scripts|fonts|search|sitemaps)\/(?=.)|^\/_(redirects|preview)\//;

/** Gives `/a/b/` or `/a/b.html`, not percent-encoded, or else nothing for none. Reading that again changes nothing. */
export const TypedPath: z.ZodType<string> = Typed.transform((typed, context) => {
  const path = typed && tidied(typed);
  const fault = typed && faultIn(typed, path);
  if (!fault) return path;
  context.addIssue(`The address ${fault}`);
  return z.NEVER;
});

function tidied(typed: string): string {
  const parts = decodeAddress(typed)
    .split("/")
    .map((part) => part.trim())
    .filter(Boolean);
  if (parts.at(-1) === "index.html") parts.pop();
  else if (parts.at(-1)?.endsWith(".html")) return `/${parts.join("/")}`;
  return ["", ...parts, ""].join("/");
}

function faultIn(typed: string, path: string): string | undefined {
  const parts = path.split("/");
  const file = parts.slice(0, -1).find((part) => FILE_NAME.test(part));
  const [folder] = FULL_OF_FILES.exec(path) ?? [];
  if (IS_URL.test(typed)) return "must be in this site. Type it from the first slash, as in /about/team/.";
  if (/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffd]/u.test(decodeAddress(typed)))
    return "cannot hold a control character, or a percent escape that is not UTF-8.";
  if (DOTS.test(path)) return "cannot hold . or .. between slashes.";
  if (/[?#%\\]/.test(path)) return "cannot hold ?, #, % or a backslash.";
  if (path.includes("/.")) return "cannot have a part that starts with a dot.";
  if (path.length > MAX_PATH) return `is too long: ${MAX_PATH} characters at most.`;
  if (parts.some((part) => Buffer.byteLength(part) > MAX_PART_BYTES))
    return `has too much between two slashes: ${MAX_PART_BYTES} bytes at most.`;
  if (path === "/") return "/ is the home page’s. To put a page there, switch on “Use as the home page”.";
  if (file)
    return `cannot hold the file name ${file}. End it with a slash, or with one name such as notes.html.`;
  return folder && `cannot be in ${folder}, where Pressrun keeps files of its own.`;
}

/** A pasted link to the site as a path. Anything else is left for `TypedPath` to read. */
export function withoutSiteUrl(typed: string, siteUrls: string[]): string {
  const text = Typed.safeParse(typed).data;
  // Reading a URL would quietly resolve or drop these.
  if (!text || DOTS.test(decodeAddress(text)) || /[\\\p{Cc}]/u.test(text)) return typed;
  const full = withScheme(text, siteUrls[0] ?? "", "path").replaceAll(" ", "%20");
  if (!isWebUrl(full)) return typed;
  const inside = siteUrls.map((url) => withinSite(new URL(full), new URL(url))).find(Boolean);
  if (inside) return inside;
  throw new Invalid(
    `The address must be in this site: a path such as /about/team/, or a link under ${siteUrls[0]}.`,
    "path",
  );
}
