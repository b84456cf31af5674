import { posix } from "node:path";
import { fieldsOf, firstText, flagOf, textOf, textsOf, withPlainKeys } from "../../input/fields.ts";
import type { Site } from "./site/layout.ts";

const NAMES = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
const CODE = "[a-z]{2,3}(?:[-_][a-z]{2,4})?";
const MARKS = new RegExp(String.raw`\.(${CODE})(?=\.\w+$)|(?<=^|\/)(${CODE})\/`, "gi");

/** The language of the entries that name none, as the settings spell it. */
export function mainLanguage({ config }: Site): string {
  const { root } = fieldsOf(config.locales);
  return firstText(
    ...[config.defaultcontentlanguage, config.defaultlanguage, config.defaultlang, fieldsOf(root).lang],
    ...[config.defaultlocale, fieldsOf(config.i18n).defaultLocale, textsOf(config.language)[0], config.lang],
  );
}

/** Tells `hello.fr.md` and `fr/hello.md` from `node.js.md` and `it/backups.md`. */
export class Languages {
  readonly #codes: Set<string>;
  /** Hugo may give a language a folder of any name. */
  readonly #folders: [folder: string, code: string][];

  constructor(site: Site, paths: string[]) {
    const { config, root, content } = site;
    const tables = [config.languages, config.locales, fieldsOf(config.i18n).locales];
    const declared = tables.flatMap((table) => [...textsOf(table), ...Object.keys(fieldsOf(table))]);
    const known = declared.length > 0 ? [...declared, mainLanguage(site) || "en"] : twinned(paths);
    this.#codes = new Set([...known, ...textsOf(config.language)].map((code) => code.toLowerCase()));
    this.#folders = Object.entries(fieldsOf(config.languages)).flatMap(([code, settings]) => {
      const folder = posix.join(root, textOf(withPlainKeys(settings).contentdir), "/");
      return folder.startsWith(content) && folder !== content && folder !== "/"
        ? [[folder.slice(content.length), code]]
        : [];
    }) as [string, string][];
  }

  split(path: string): [language: string, rest: string] {
    const [folder, named] = this.#folders.find(([each]) => path.startsWith(each)) ?? [];
    if (folder && named) return [named, path.slice(folder.length)];
    const [found] = marksIn(path).filter(
      ([code]) =>
        this.#codes.has(code.toLowerCase()) || (path.includes(`index.${code}.`) && isLanguage(code)),
    );
    return found ?? ["", path];
  }
}

/** Each part of a path that could be a language, with the path that is left without it. */
function marksIn(path: string): [code: string, rest: string][] {
  return [...path.matchAll(MARKS)].map(({ 0: mark, 1: suffix, 2: folder = "", index }) => [
    suffix ?? folder,
    path.slice(0, index) + path.slice(index + mark.length),
  ]);
}

/** The languages in which some file is there beside another of its name. */
function twinned(paths: string[]): string[] {
  const byRest = new Map<string, string[]>(paths.map((path) => [path, [""]]));
  for (const [code, rest] of paths.flatMap(marksIn)) {
    if (isLanguage(code) && !byRest.get(rest)?.push(code)) byRest.set(rest, [code]);
  }
  // Any two folders may both have an index.
  const twins = [...byRest].filter(
    ([rest, codes]) => codes.length > 1 && !/(^|\/)(_index|readme)\./i.test(rest),
  );
  return twins.flatMap(([, codes]) => codes.filter(Boolean));
}

function isLanguage(code: string): boolean {
  return (
    /^[a-z]{2}($|[-_])/.test(code) &&
    !/^(ts|sh|os|ai)$/.test(code) &&
    NAMES.of(code.slice(0, 2)) !== undefined
  );
}

/** What Hugo, Zola and Starlight put before the addresses of a language. */
export function languagePrefix(site: Site, language: string, isFolder: boolean): string {
  const { config, generator } = site;
  const main = mainLanguage(site) || "en";
  // Without the settings, a language's folder is a folder like any other.
  const isPlainFolder = isFolder && (generator !== "hugo" || !config.languages);
  const hasPrefix =
    isPlainFolder || flagOf(config.defaultcontentlanguageinsubdir) || (language || main) !== main;
  return hasPrefix ? `/${(language || main).toLowerCase()}` : "";
}
