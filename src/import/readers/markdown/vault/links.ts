import { posix } from "node:path";

/** `[[Harbour]]`, and with `!` an embed. */
export const WIKILINK = /(?<!\\)(!?)\[\[([^[\]\n]{1,500})\]\](?!\(|\[[^[])/g;

export interface Wikilink {
  /** Empty for the note that it is in. */
  target: string;
  /** A heading, or `^id` for a block. */
  place: string;
  /** What follows the bar: a label, or a picture's words and size. */
  options: string[];
  label: string;
}

export function readWikilink(inside: string): Wikilink {
  // In a table, the bar has a backslash before it.
  const [address = "", ...options] = inside.split(/\\?\|/).map((part) => part.trim());
  const [target = "", ...places] = address.split("#").map((part) => part.trim());
  const shown = [target.replace(/\.md$/i, ""), ...places].filter((part) => part && !part.startsWith("^"));
  return { target, place: places.at(-1) ?? "", options, label: options.join("|") || shown.join(" > ") };
}

/** A value of the front matter, with its links as their words. */
export function unlinked(text: string): string {
  return text.replace(WIKILINK, (_, __, inside: string) => {
    const { options, label } = readWikilink(inside);
    return options.length > 0 ? label : posix.basename(label);
  });
}

/** Finds files as Obsidian does: by as much of the end of their path as was written, in any letter case. */
export class VaultFiles {
  readonly #root: string;
  readonly #byPath = new Map<string, string>();
  /** The file nearest the top, for each end of a path and each alias. */
  readonly #byEnd = new Map<string, string>();

  constructor(root: string, paths: string[], aliases: [alias: string, path: string][]) {
    this.#root = root;
    const depth = (path: string) => path.split("/").length;
    for (const path of paths.sort((a, b) => depth(b) - depth(a) || (a < b ? 1 : -1))) {
      this.#byPath.set(comparable(path), path);
      const names = comparable(path).split("/");
      for (const index of names.keys()) this.#byEnd.set(names.slice(index).join("/"), path);
    }
    for (const [alias, path] of aliases)
      if (!this.#byEnd.has(comparable(alias))) this.#byEnd.set(comparable(alias), path);
  }

  find(target: string, from: string): string | undefined {
    const at = (folder: string) =>
      this.#byPath.get(comparable(posix.join(folder, target)).replace(/^\//, ""));
    const beside = target.startsWith("/") ? undefined : at(posix.dirname(from));
    const fromRoot = target.startsWith(".") ? undefined : at(this.#root);
    const nearest = target.includes("/") ? (fromRoot ?? beside) : (beside ?? fromRoot);
    const end = comparable(target).replace(/^\/|\/$/g, "");
    return nearest ?? this.#byEnd.get(end) ?? this.#byEnd.get(`${end}/index`);
  }
}

function comparable(path: string): string {
  return path.normalize().toLowerCase().replace(/\.md$/, "");
}

/** A destination that `Links` follows to this file of the source, from wherever it is written. */
export function destinationOf(path: string): string {
  return `/${path.split("/").map(encodeURIComponent).join("/")}`;
}
