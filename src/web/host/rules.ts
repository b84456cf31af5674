// What a publish tells the host beside its files: the site's path, its redirects, its media types and who may read it.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { LRUCache } from "lru-cache";
import { sourcesMatching, withQuery } from "../../content/redirects/addresses.ts";
import type { Ending } from "../../content/redirects/endings.ts";
import type { FoundFile } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import type { HostFile } from "../../storage/site-folder.ts";
import { decodePath, isSameVersion } from "./files.ts";

export interface Rules extends Pick<HostFile, "visibility" | "language"> {
  basePath: string;
  types: Map<string, string>;
  redirects: Map<string, string>;
  endings: Ending[];
}

const rulesByPath = new LRUCache<string, { file: FoundFile; rules: Rules }>({
  maxSize: 500_000,
  sizeCalculation: ({ rules }) => rules.redirects.size + 100,
});

export function rulesIn(file: FoundFile): Rules {
  const known = rulesByPath.get(file.path);
  if (known && isSameVersion(known.file, file)) return known.rules;
  const stored: HostFile = JSON.parse(readFileSync(file.path, "utf8"));
  const rules = {
    basePath: decodePath(stored.basePath) ?? "/",
    types: new Map(Object.entries(stored.types)),
    redirects: new Map(stored.redirects),
    endings: stored.endings ?? [],
    visibility: stored.visibility,
    language: stored.language,
  };
  rulesByPath.set(file.path, { file, rules });
  return rules;
}

export function addressOf(path: string, basePath: string): string {
  return path.startsWith(basePath) ? path.slice(basePath.length - 1) : path;
}

export function movedTo({ redirects }: Rules, address: string, query: string): string | undefined {
  if (redirects.size === 0) return undefined;
  const source = sourcesMatching({ address, query }).find((one) => redirects.has(one));
  return source && withQuery(redirects.get(source) ?? "", source, query);
}

export function typeOf(path: string, { types }: Rules): string {
  const declared = types.get(basename(path));
  return declared ? `${declared}; charset=utf-8` : mediaTypeOf(path);
}

export function isForPrograms(path: string, { types }: Rules): boolean {
  return types.has(basename(path)) || path.endsWith(".opml") || path.startsWith("/.well-known/");
}
