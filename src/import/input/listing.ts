import { Invalid } from "../../errors.ts";
import type { SourceFile } from "../items.ts";
import { LIMITS } from "../limits.ts";

export interface Listing {
  files: Map<string, SourceFile>;
  warnings: string[];
  close(): Promise<void>;
}

const CLUTTER = /^(\.(?!eleventy\.|obsidian$)|__MACOSX$|node_modules$|thumbs\.db$|desktop\.ini$)/i;
/** With the folders on the way to them. */
const VAULT_SETTINGS =
  /^((app|appearance|core-plugins|daily-notes|templates)\.json|plugins(\/templater-obsidian(\/data\.json)?)?)\/?$/;

/** What tools and operating systems leave in a folder, but for the settings that tell which tool it was. */
export function isClutter(names: string[]): boolean {
  return names.some(
    (name, at) =>
      CLUTTER.test(name) ||
      (names[at - 1] === ".obsidian" && !VAULT_SETTINGS.test(names.slice(at).join("/"))),
  );
}

/** Composed, since macOS stores accents decomposed while links spell them composed. */
export function listedPath(names: string[]): string {
  const path = names.join("/").normalize();
  if (names.length > LIMITS.folderDepth) {
    throw new Invalid(`${path} is more than ${LIMITS.folderDepth} folders deep, which is the limit.`);
  }
  return path;
}
