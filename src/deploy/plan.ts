import { posix } from "node:path";
import { ARCHIVE, SEARCH, splitPaged } from "../content/addresses.ts";
import type { Delivery } from "./kind.ts";
import type { Ledger } from "./ledger.ts";
import type { LiveFile, Version } from "./version.ts";

/** In this order, a reader follows no link to a file that has yet to arrive. */
const STAGES = ["assets", "new pages", "new lists", "changed pages", "indexes"] as const;

/** What differs between a version and what the target holds. */
export function plan(
  version: Version,
  ledger: Ledger,
  paginatePath: string,
): Pick<Delivery, "stages" | "gone"> {
  const files = [...version.files.values()];
  const parents = new Set(files.flatMap(({ path }) => foldersAbove(path.replace(/\/?index\.html$/, ""))));

  /** A list has a feed or other pages below it, or is a later page of one. */
  function isList(path: string): boolean {
    if (posix.basename(path) !== "index.html") return false;
    const folder = posix.dirname(path);
    const isLaterPage = splitPaged(`/${folder}/`, paginatePath) !== undefined;
    return folder === "." || parents.has(folder) || isLaterPage || `/${folder}/` === ARCHIVE;
  }

  function stageOf({ path }: LiveFile): (typeof STAGES)[number] {
    if (!path.endsWith(".html")) return isIndex(path, version) ? "indexes" : "assets";
    if (ledger.hasSome(path)) return "changed pages";
    return isList(path) ? "new lists" : "new pages";
  }

  const changed = files.filter((file) => !ledger.holds(file));
  return {
    stages: STAGES.map((stage) => changed.filter((file) => stageOf(file) === stage)),
    gone: ledger.paths.filter((path) => !version.files.has(path)),
  };
}

/** Feeds, sitemaps and redirect rules all name pages, and the search's manifest names the rest of its index. */
function isIndex(path: string, { types }: Version): boolean {
  return (
    Object.hasOwn(types, posix.basename(path)) ||
    `/${path}` === `${SEARCH}index.json` ||
    /^(sitemaps\/|(sitemap(-\d+)?\.xml|robots\.txt|_redirects)$)/.test(path)
  );
}

/** `a/b/c` gives `a/b` and `a`. */
export function foldersAbove(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === "." || folder === "/" ? [] : [folder, ...foldersAbove(folder)];
}
