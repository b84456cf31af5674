import { type Direction, directionOf } from "../markdown/direction.ts";
import { builtInFiles, SHARED } from "./built-in.ts";
import type { Manifest } from "./manifest.ts";

export interface Wording {
  words: Record<string, string>;
  direction: Direction;
  /** What the language calls itself. */
  readonly name: string;
}

export function wordingOf(language: string, manifest: Manifest): Wording {
  let name: string | undefined;
  return {
    words: wordsFor(language, manifest),
    direction: directionOf(language),
    // Slow to look up, and few sites show it.
    get name() {
      name ??= ownNameOf(language);
      return name;
    },
  };
}

function ownNameOf(language: string): string {
  // English is named so that an unknown language never falls back to the server's.
  const name = new Intl.DisplayNames([language, "en"], { type: "language" }).of(language) ?? language;
  return name.replace(/^(?!\p{sc=Georgian})./u, (letter) => letter.toLocaleUpperCase([language, "en"]));
}

function builtInWords(): Manifest["words"] {
  return JSON.parse(String(builtInFiles(SHARED).get("words.json")));
}

/** The languages that the built-in themes speak, as codes without a script or a region. */
export function wordedLanguages(): string[] {
  return [...new Set(Object.keys(builtInWords() ?? {}).map((tag) => new Intl.Locale(tag).language))];
}

/** A theme's own words in a language. English fills any gap. */
export function wordsFor(language: string, manifest: Manifest): Record<string, string> {
  const builtIn = builtInWords();
  const locale = new Intl.Locale(language).maximize();
  const tags = ["en", locale.language, `${locale.language}-${locale.script}`, language];
  return Object.assign({}, ...tags.flatMap((tag) => [builtIn?.[tag], manifest.words?.[tag]]));
}
