// The type pairs that a site can choose. The build puts their files in dist/fonts.
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../package.ts";

/** The folder of a published site that holds its fonts. */
export const FONTS = "/fonts/";

// No script's own fonts are named: for letters that these lack, browsers choose by the page's language.
const FALLBACKS = {
  serif: "Georgia,serif",
  sans: 'system-ui,-apple-system,"Segoe UI",Roboto,sans-serif',
};

/** By the names of their packages in @fontsource-variable. */
const FAMILIES = {
  fraunces: { name: "Fraunces", kind: "serif", weights: "100 900" },
  inter: { name: "Inter", kind: "sans", weights: "100 900" },
  jost: { name: "Jost", kind: "sans", weights: "100 900" },
  lora: { name: "Lora", kind: "serif", weights: "400 700" },
  newsreader: { name: "Newsreader", kind: "serif", weights: "200 800" },
  nunito: { name: "Nunito", kind: "sans", weights: "200 1000" },
  "source-serif-4": { name: "Source Serif 4", kind: "serif", weights: "200 900" },
  "space-grotesk": { name: "Space Grotesk", kind: "sans", weights: "300 700" },
} as const;
type Family = keyof typeof FAMILIES;

export interface FontPair {
  label: string;
  /** The typefaces, in words. */
  about: string;
  /** Without these, the reader's device supplies the type. */
  heading?: Family;
  text?: Family;
}

export const FONT_PAIRS = {
  editorial: {
    label: "Editorial",
    about: "Fraunces and Source Serif",
    heading: "fraunces",
    text: "source-serif-4",
  },
  literary: { label: "Literary", about: "Newsreader", heading: "newsreader", text: "newsreader" },
  classic: { label: "Classic", about: "Lora and Inter", heading: "lora", text: "inter" },
  modern: { label: "Modern", about: "Inter", heading: "inter", text: "inter" },
  technical: {
    label: "Technical",
    about: "Space Grotesk and Inter",
    heading: "space-grotesk",
    text: "inter",
  },
  geometric: { label: "Geometric", about: "Jost", heading: "jost", text: "jost" },
  friendly: { label: "Friendly", about: "Nunito", heading: "nunito", text: "nunito" },
  system: { label: "System", about: "The type of the reader’s device" },
} satisfies Record<string, FontPair>;
export type PairName = keyof typeof FONT_PAIRS;
export const PAIR_NAMES = Object.keys(FONT_PAIRS) as PairName[];

const SUBSETS = ["latin", "latin-ext", "cyrillic", "greek", "vietnamese"] as const;
type Subset = (typeof SUBSETS)[number];

/** One file: a family's letters of one script, upright or italic. */
interface Face {
  family: Family;
  subset: string;
  style: string;
  range: string;
  /** The `range`, to test a letter with. */
  letters: RegExp;
  file: string;
}

export function isPairName(name: unknown): name is PairName {
  return PAIR_NAMES.includes(name as PairName);
}

export function textKindOf(name: PairName): "serif" | "sans" {
  const { text }: FontPair = FONT_PAIRS[name];
  return text ? FAMILIES[text].kind : "sans";
}

/** The values of `--font` and `--font-heading`. */
export function fontStacks(name: PairName): { text: string; heading: string } {
  const { text, heading }: FontPair = FONT_PAIRS[name];
  const stack = (family?: Family): string =>
    family ? `"${FAMILIES[family].name}",${FALLBACKS[FAMILIES[family].kind]}` : FALLBACKS.sans;
  return { text: stack(text), heading: stack(heading) };
}

/** The letters that a language needs on every page, besides those of English. */
export function subsetOf(code: string): Subset {
  const { language, script } = new Intl.Locale(code).maximize();
  if (script === "Cyrl") return "cyrillic";
  if (script === "Grek") return "greek";
  if (language === "vi") return "vietnamese";
  return /^(az|bs|cs|cy|eo|hr|hu|lt|lv|mt|pl|ro|sk|sl|sr|tr)$/.test(language) ? "latin-ext" : "latin";
}

/** The names, within `FONTS`, of all that a pair publishes: its style sheet, then faces and licences. */
export function fontFiles(name: PairName, subset: Subset = "latin"): string[] {
  const files = familiesOf(name).flatMap((family) => [
    ...facesOf(family).map(({ file }) => file),
    `${family}-license.txt`,
  ]);
  return files.length > 0 ? [subset === "latin" ? `${name}.css` : `${name}-${subset}.css`, ...files] : [];
}

/** One of the `fontFiles` of any pair. */
export function readFontFile(file: string): Buffer | undefined {
  for (const name of PAIR_NAMES) {
    const subset = SUBSETS.find((one) => fontFiles(name, one).includes(file));
    if (!subset) continue;
    return file.endsWith(".css")
      ? Buffer.from(sheetOf(name, subset))
      : readFileSync(packagePath(`dist/fonts/${file}`));
  }
  return undefined;
}

/** The faces that nearly every page needs, and so preloads: the upright ones, and the text's italic. */
export function firstFaces(name: PairName, subset: Subset): Face[] {
  const { text }: FontPair = FONT_PAIRS[name];
  return familiesOf(name)
    .flatMap(facesOf)
    .filter(
      (face) => ["latin", subset].includes(face.subset) && (face.style === "normal" || face.family === text),
    );
}

/** The faces that one page needs besides the `firstFaces`, as for a Czech name or an italic in a heading. */
export function furtherFaces(name: PairName, language: string, html: string): Face[] {
  const headings = html.match(/<h[1-6][ >].*/g)?.join("") ?? "";
  const hasFurtherLetters = html.search(FURTHER_LETTERS) >= 0;
  // Most pages need none, and every page asks.
  if (!hasFurtherLetters && italicsIn(headings) === "") return [];
  const { heading, text }: FontPair = FONT_PAIRS[name];
  const subset = subsetOf(language);
  const found = new Set<Face>();
  const look = (family: Family | undefined, style: string, words: string): void => {
    if (!family || words === "") return;
    const candidates = facesOf(family).filter((face) => face.style === style);
    const first = candidates.filter((face) => ["latin", subset].includes(face.subset));
    for (const letter of new Set(["a", ...(words.match(FURTHER_LETTERS) ?? [])])) {
      const holdsIt = ({ letters }: Face): boolean => letters.test(letter);
      const face = first.findLast(holdsIt) ?? candidates.findLast(holdsIt);
      if (face) found.add(face);
    }
  };
  look(heading, "normal", headings);
  look(heading, "italic", italicsIn(headings));
  look(text, "normal", html);
  if (hasFurtherLetters) look(text, "italic", italicsIn(html));
  for (const face of firstFaces(name, subset)) found.delete(face);
  return [...found];
}

const FURTHER_LETTERS = /[\u0100-\u052f\u1e00-\u1fff]/g;

function italicsIn(html: string): string {
  return html.match(/<(em|i|cite)>[^<]*/g)?.join("") ?? "";
}

/**
 * Every face is optional: it is used only if it is there when the page is first drawn, so nothing moves. Only a
 * preloaded one is likely to be. Where two hold a letter, the later is fetched.
 */
function sheetOf(name: PairName, subset: Subset): string {
  const first = firstFaces(name, subset);
  const others = familiesOf(name)
    .flatMap(facesOf)
    .filter((face) => !first.includes(face));
  // Jost kerns its hyphen into the letters beside it. As a face of its own, the hyphen is not kerned.
  const hyphens = first
    .filter((face) => face.family === "jost" && face.subset === "latin")
    .map((face) => ({ ...face, range: "U+2D" }));
  return [...others, ...first, ...hyphens].map(fontFace).join("");
}

function familiesOf(name: PairName): Family[] {
  const { heading, text }: FontPair = FONT_PAIRS[name];
  return [...new Set([text, heading])].filter((family) => family !== undefined);
}

const faces = new Map<Family, Face[]>();

function facesOf(family: Family): Face[] {
  let known = faces.get(family);
  if (!known) {
    const ranges: Record<string, string> = JSON.parse(
      readFileSync(packagePath(`dist/fonts/${family}.json`), "utf8"),
    );
    known = Object.entries(ranges)
      .flatMap(([subset, range]) =>
        ["normal", "italic"].map((style) => ({
          family,
          subset,
          style,
          range,
          letters: new RegExp(`[${range.replace(/(?:U\+)?(\w+),?/g, "\\u{$1}")}]`, "u"),
          file: `${family}-${subset}-wght-${style}.woff2`,
        })),
      )
      .filter(({ file }) => existsSync(packagePath(`dist/fonts/${file}`)));
    faces.set(family, known);
  }
  return known;
}

/** Enough of every family to show a few English words in it, from the files in `folder`. */
export function sampleFaces(folder: string): string {
  const all = (Object.keys(FAMILIES) as Family[]).flatMap(facesOf);
  const samples = all.filter(({ subset, style }) => subset === "latin" && style === "normal");
  return awaited(samples.map((face) => fontFace({ ...face, file: folder + face.file })).join(""));
}

/** A reader's page does without a face that is late. A page that is opened to judge the type waits for it. */
export function awaited(sheet: string): string {
  return sheet.replaceAll("font-display:optional", "font-display:block");
}

/** The file at an address of a preview, if that is one of the fonts'. */
export function previewFont(address: string): Buffer | undefined {
  const file = address.startsWith(FONTS) ? readFontFile(address.slice(FONTS.length)) : undefined;
  return file && address.endsWith(".css") ? Buffer.from(awaited(String(file))) : file;
}

function fontFace({ family, style, range, file }: Face): string {
  const { name, weights } = FAMILIES[family];
  return `@font-face{font-family:"${name}";font-style:${style};font-weight:${weights};font-display:optional;src:url(${file}) format("woff2");unicode-range:${range}}\n`;
}
