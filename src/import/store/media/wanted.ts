import type { Address, Entry } from "../../items.ts";
import { addressOf, webUrl } from "../../links/addresses.ts";
import type { Target } from "../../links/resolve.ts";
import { isRepeat, type Survey } from "../survey.ts";

export type FileTarget = Extract<Target, { type: "file" | "remote" }>;

/** A file that belongs in the library. */
export interface Wanted {
  target: FileTarget;
  alt: string;
  addresses: Set<Address>;
  /** Who uses it. No address may lead to a file that only hidden entries use. */
  users: "none" | "hidden" | "public";
}

export function keyOf(target: FileTarget): string {
  return target.type === "file" ? `file ${target.file.path}` : target.url.replace(/#.*/s, "");
}

/** Unlike an image in a text, a cover is one to download from any host. */
export function coverTarget({ links }: Survey, entry: Entry): Target {
  const target = links.resolve(entry.cover ?? "", entry);
  const url =
    target.type === "elsewhere" || target.type === "missing"
      ? webUrl(entry.cover?.replace(/^\/\//, "https://") ?? "")
      : undefined;
  return url ? { type: "remote", url: url.href } : target;
}

/** The old site's library, and every file that a new entry uses. */
export function wantedFiles(survey: Survey): Map<string, Wanted> {
  const files = new Map<string, Wanted>();
  const want = (target: Target, addresses: (Address | undefined)[]): Wanted | undefined => {
    if (target.type !== "file" && target.type !== "remote") return undefined;
    const wanted = files.get(keyOf(target)) ?? { target, alt: "", addresses: new Set(), users: "none" };
    for (const address of addresses) if (address) wanted.addresses.add(address);
    files.set(keyOf(target), wanted);
    return wanted;
  };

  for (const { destination, alt, addresses } of isRepeat(survey) ? [] : survey.media) {
    const own = webUrl(destination) && oldAddress(survey, destination);
    const wanted = want(survey.links.resolve(destination), [own, ...addresses]);
    if (wanted) wanted.alt ||= alt;
  }
  for (const { entry, destinations } of survey.arrivals) {
    const use = (target: Target, destination: string): void => {
      const isFile = target.type === "file" || target.type === "remote";
      const wanted = isFile && want(target, [oldAddress(survey, destination, entry)]);
      if (wanted && wanted.users !== "public") wanted.users = isPublic(entry) ? "public" : "hidden";
    };
    for (const destination of destinations) use(survey.links.resolve(destination, entry), destination);
    if (entry.cover) use(coverTarget(survey, entry), entry.cover);
  }
  return files;
}

export function isPublic({ status, date }: Entry): boolean {
  return status === "published" && !(date && date.getTime() > Date.now());
}

/** None for a file on another host, whose address this site will never be asked for. */
function oldAddress({ baseUrl }: Survey, destination: string, from?: Entry): Address | undefined {
  const base = new URL(baseUrl ?? "https://old.invalid/");
  const url = webUrl(destination, webUrl(`.${from?.addresses[0] ?? "/"}`, base.href)?.href);
  const bare = (host: string) => host.replace(/^www\./, "");
  return url && bare(url.host) === bare(base.host) ? addressOf(url.pathname, baseUrl) : undefined;
}
