import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { packagePath } from "../package.ts";

/** A theme's files, by their path inside it. */
export type ThemeFiles = ReadonlyMap<string, Buffer>;

/** The default of `sites.theme`, and what lies under an uploaded theme. */
export const DEFAULT_THEME = "simplecss";
/** What a site that is made in the admin starts with. */
export const STARTING_THEME = "broadsheet";
/** Not a theme to choose: the feeds, partials and styles that lie under every theme. */
export const SHARED = "builtin";
/** Nor is this one: it is what `pressrun theme new` copies. */
const STARTER = "starter";
const FIRST_NAMES = [SHARED, DEFAULT_THEME, "magazine", "notes"];

const loaded = new Map<string, ThemeFiles>();
let names: string[] | undefined;

/** The starting theme comes first. */
export function builtInThemes(): string[] {
  names ??= readdirSync(packagePath("layouts")).filter(
    (name) => ![SHARED, STARTER, STARTING_THEME].includes(name),
  );
  return [STARTING_THEME, ...names];
}

/**
 * What an upload is called that has a built-in theme's name. A site may have had a `my-darkroom` from before
 * Darkroom was built in, so the later themes take an underscore, which no other upload's name can hold.
 */
export function namesakeOf(builtIn: string): string {
  return FIRST_NAMES.includes(builtIn) ? `my-${builtIn}` : `my_${builtIn}`;
}

/** Empty for a name that is not built in. */
export function builtInFiles(name: string): ThemeFiles {
  if (name !== SHARED && !builtInThemes().includes(name)) return new Map();
  // The build puts the files that it makes or takes from packages, such as parts.css and Simple.css, under dist.
  const files = loaded.get(name) ?? new Map([`layouts/${name}`, `dist/layouts/${name}`].flatMap(filesIn));
  loaded.set(name, files);
  return files;
}

export function starterFiles(): ThemeFiles {
  return new Map(filesIn(`layouts/${STARTER}`));
}

function filesIn(folder: string): [string, Buffer][] {
  const root = packagePath(folder);
  if (!existsSync(root)) return [];
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((item) => item.isFile())
    .map((item) => join(item.parentPath, item.name))
    .map((file) => [relative(root, file), readFileSync(file)]);
}
