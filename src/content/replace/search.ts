// What to find, and where a text has it.
import { z } from "zod";
import { id, lines, many, parse, yesNo } from "../../fields.ts";

export const MAX_FIND = 500;
export const MAX_REPLACEMENT = 1000;
const MAX_LEFT_OUT = 200;

const Form = z.object({
  find: lines("The text to find", MAX_FIND).refine((text) => text !== "", "Type the text to find."),
  with: lines("The replacement", MAX_REPLACEMENT),
  ignore_case: yesNo("Ignore capitals"),
  whole_words: yesNo("Whole words only"),
  /** Words are also replaced where readers do not see them, as in a link's address. */
  hidden: yesNo("Also in addresses"),
  /** The entries to leave out. */
  skip: many(id("An entry’s id"), MAX_LEFT_OUT).default([]),
});

export type Search = z.output<typeof Form> & {
  /** The text is what a reader sees, and not the Markdown that is stored. */
  isAsRead: boolean;
};

export function readSearch(input: unknown, way: "as read" | "as stored"): Search {
  return { ...parse(Form, input), isAsRead: way === "as read" };
}

/** At this offset, `removed` gives way to `added`. */
export interface Splice {
  at: number;
  removed: string;
  added: string;
}

export interface Match extends Splice {
  /** It is in an address or in formatting, and was not asked for there. */
  isPassedOver: boolean;
}

const ESCAPABLE = /^[`*[\]$_~<>&#+=|:^.)!-]$/;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
/** Keyboards, smart punctuation and other blogs each write these their own way. */
const ALIKE = [
  ["'", "‘", "’"],
  ['"', "“", "”"],
];
const TYPED_AS: Record<string, string> = { "…": "...", "–": "--", "—": "---" };
const SPACE = String.raw`[ \t]*\r?\n[ \t]*|[ \u00a0]`;
const LETTER = String.raw`[\p{L}\p{N}\p{M}]`;
/** Accents, the rest of a Hangul syllable and kana's voicing marks, as decomposed text has them. */
const REST_OF_LETTER = String.raw`[\u0300-\u036f\u1160-\u11ff\u3099\u309a]`;
/** Addresses, the names of blocks and tags, and entities. */
const UNSEEN =
  /(?<=\]\()[^\s)]+|https?:\/\/[^\s)>"\]]+|(?<=^\[[^\n\]]{1,200}\]: )\S+|(?<=\b(?:href|src|class|id)=")[^"]*|(?<=^(?:```|~~~))\w+|(?<=<\/?)[a-z]\w*|(?<=&)#?\w{1,10}(?=;)/gm;

/** Gives a function that finds the changes which the search makes in a text, in order. */
export function matcherOf(search: Search): (text: string) => Generator<Match> {
  const letters = [...new Intl.Segmenter("en").segment(search.find)].map(({ segment }) => segment);
  // Who searches for signs alone, such as a straight quote, means just those.
  const isLoose = search.isAsRead && new RegExp(LETTER, "u").test(search.find);
  const parts = letters.map((letter, index) => {
    const isBetweenWords = /^\S \S/u.test(
      `${letters[index - 1]?.at(-1) ?? ""}${letter}${letters[index + 1] ?? ""}`,
    );
    if (isLoose && letter === " " && isBetweenWords) return `(${SPACE})`;
    return `(${[...new Set(spellingsOf(letter, isLoose))].map(literal).join("|")})`;
  });
  const edge = (letter = "", guard: string): string =>
    search.whole_words && new RegExp(LETTER, "u").test(letter) ? guard : "";
  const pattern = new RegExp(
    `${edge(letters[0], `(?<!${LETTER})`)}${parts.join("")}(?!${REST_OF_LETTER})${edge(letters.at(-1), `(?!${LETTER})`)}`,
    search.ignore_case ? "giu" : "gu",
  );
  const skipsUnseen = search.isAsRead && !search.hidden && !/\/|\w\.\w/.test(search.find);

  return function* (text) {
    const isUnseen = skipsUnseen ? unseenIn(text) : () => false;
    for (const found of text.matchAll(pattern)) {
      const [removed, ...spelled] = found;
      const added =
        isLoose && removed !== search.find ? respelled(search.with, letters, spelled) : search.with;
      if (added !== removed) yield { at: found.index, removed, added, isPassedOver: isUnseen(found.index) };
    }
  };
}

/** The longest come first. */
function spellingsOf(letter: string, isLoose: boolean): string[] {
  if (letter === "\n") return ["\r\n", "\n"];
  const forms = [letter.normalize("NFD"), letter, letter.normalize("NFC")];
  if (!isLoose) return forms;
  const others = [ENTITIES[letter], ESCAPABLE.test(letter) && `\\${letter}`, TYPED_AS[letter]];
  return [...others.filter((one) => typeof one === "string"), ...forms].concat(
    ALIKE.find((signs) => signs.includes(letter)) ?? [],
  );
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** The replacement, written as the found text was: its signs stay disarmed, and its lines break where they did. */
function respelled(replacement: string, letters: string[], spelled: string[]): string {
  const spaces = spelled.filter((_, index) => letters[index] === " ");
  const signs = new Map(letters.map((letter, index) => [letter, spelled[index] ?? letter]));
  return replacement.replace(/[ -/:-@[-`{-~]/g, (sign) => {
    if (sign === " ") return spaces.shift() ?? sign;
    return (ESCAPABLE.test(sign) && signs.get(sign)) || sign;
  });
}

/** Says whether an offset is in a part that readers do not see. It must be asked in rising order. */
function unseenIn(text: string): (offset: number) => boolean {
  const parts = text.matchAll(UNSEEN);
  let [start, end] = [0, 0];
  return (offset) => {
    while (end <= offset) {
      const { value } = parts.next();
      start = value?.index ?? Number.POSITIVE_INFINITY;
      end = start + (value?.[0].length ?? 0);
    }
    return start <= offset;
  };
}

/** The text with these changes, which are in order. */
export function spliced(text: string, splices: Splice[]): string {
  let [result, done] = ["", 0];
  for (const { at, removed, added } of splices) {
    result += text.slice(done, at) + added;
    done = at + removed.length;
  }
  return result + text.slice(done);
}

/** A run of letters that every match holds, in some letter case. It may be empty. */
export function surePart({ find }: Search): string {
  const runs = find.normalize().match(/[a-z0-9]+/gi) ?? [];
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest), "");
}
