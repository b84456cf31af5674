import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "./sets.ts";

export const MARKDOWN_SETS = readdirSync(DATA).filter((set) => set.startsWith("md-"));

/** Each file of a set, without its front matter. */
export function bodies(set) {
  return readdirSync(join(DATA, set), { recursive: true })
    .filter((path) => /\.(md|markdown)$/.test(path))
    .map((path) => {
      const file = readFileSync(join(DATA, set, path), "utf8");
      return { path, text: file.replace(/^\s*(---|\+\+\+)\r?\n[\s\S]*?\n\1\r?\n/, "") };
    });
}
