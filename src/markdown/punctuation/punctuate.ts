// Smart punctuation works on finished HTML, so that it reaches every block's captions and changes no heading's id.
import { decodeHTML } from "entities/decode";
import { escapeHtml } from "../escape.ts";
import { BLOCKS, endOfElement, MARKUP } from "../plain-text.ts";
import { STAND_IN, withSigns } from "./signs.ts";

const AS_TYPED = "\ufdd4";
const VERBATIM = /^(?:code|pre|kbd|samp|tt|var|math|svg|script|style|textarea)$/;
export const MAY_CHANGE = /["'«»\ufdd4]|--|\.\.\.| [;:!?]/;

/** Marks the signs in a text, such as an escaped quote, that `punctuateHtml` must leave. */
export function asTyped(text: string): string {
  return text.replace(/["'.-]/g, `${AS_TYPED}$&`);
}

/** Gives the prose in `html` the quotes of a language, dashes and ellipses. */
export function punctuateHtml(html: string, language: string): string {
  const hidden: string[] = [];
  const pieces = new RegExp(`${MARKUP.source}|${AS_TYPED}(?:&quot;|["'.-])|&nbsp;|[\ufdd0-\ufdd3]`, "g");
  let prose = "";
  let position = 0;
  for (let found = pieces.exec(html); found; found = pieces.exec(html)) {
    const [piece, name = "", attributes = ""] = found;
    const tag = name.toLowerCase();
    const isCitation = attributes === ' class="footnote-ref"';
    const isWhole = piece[1] !== "/" && !piece.endsWith("/>") && (isCitation || VERBATIM.test(tag));
    if (isWhole) pieces.lastIndex = endOfElement(html, tag, pieces.lastIndex);
    prose += html.slice(position, found.index) + standInFor(piece, tag);
    position = pieces.lastIndex;
    hidden.push(html.slice(found.index, position));
  }
  prose = (prose + html.slice(position)).replaceAll("&quot;", '"');
  if (!MAY_CHANGE.test(prose)) return html.replaceAll(AS_TYPED, "");

  let next = 0;
  return withSigns(prose, language)
    .replace(/["\ufdd0-\ufdd3]/g, (one) => (one === '"' ? "&quot;" : (hidden[next++] ?? "")))
    .replaceAll(AS_TYPED, "");
}

function standInFor(piece: string, tag: string): string {
  if (tag === "br" || piece === "&nbsp;") return STAND_IN.space;
  if (BLOCKS.has(tag)) return STAND_IN.endOfBlock;
  return piece[0] !== "<" || VERBATIM.test(tag) ? STAND_IN.word : STAND_IN.nothing;
}

/** The same for plain text, such as a summary. */
export function punctuate(text: string, language: string): string {
  return MAY_CHANGE.test(text) ? withoutMarkup(punctuateHtml(escapeHtml(text), language)) : text;
}

/** For HTML that was made of escaped text and bare tags. */
export function withoutMarkup(html: string): string {
  return decodeHTML(html.replace(/<\/?\w+>/g, ""));
}
