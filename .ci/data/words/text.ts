import { load } from "cheerio";

const INLINE =
  /^(abbr|acronym|b|big|cite|code|del|em|font|i|ins|kbd|mark|q|s|small|span|strike|strong|sub|sup|tt|u|var)$/;
/** What these hold is a program, or is shown only by a browser that cannot show the thing itself. */
const UNSEEN = /^(script|style|template|noscript|iframe|object|audio|video|svg|math)$/;
const CODE = /^(pre|code|kbd|samp|tt)$/;
const EMBED = /^(iframe|embed|audio|video|source)$/;
const UNSPACED = "[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}]";
const WORD = new RegExp(`(?=\\p{L})${UNSPACED}|(?:(?!${UNSPACED})[\\p{L}\\p{N}])+`, "gu");

/** One with a value, one that closes, or a player of WordPress's own. `[sic]` is none of these. */
export const SHORTCODE =
  /\[(?:\/[a-z][\w-]*|(?:audio|caption|embed|gallery|playlist|video|wpvideo|youtube)\b[^\][]*|[a-z][\w-]* [^\][]*\w=[^\][]*)\]/g;

/** Each Chinese or Japanese character counts as a word. */
export const wordsOf = (text) => text.normalize("NFKC").toLowerCase().match(WORD) ?? [];
export const isUnspaced = (word) => word.length < 3 && new RegExp(UNSPACED, "u").test(word);

export const parse = (html) => load(html, { xml: { xmlMode: false, decodeEntities: true } });

/**
 * What a reader sees of some HTML: its `text` with the pictures' alt text, the part of that outside code (`prose`),
 * its pictures and formulas (`figures`), and the addresses of its players and frames (`embeds`).
 */
export function seenIn(html) {
  const seen = { text: "", prose: "", figures: [], embeds: [] };
  const add = (text, inCode) => {
    seen.text += text;
    seen.prose += inCode ? " " : text;
  };
  const visit = ({ type, data, name = "", attribs, children = [] }, inCode) => {
    if (type === "text") return add(data, inCode);
    const edge = type === "comment" || INLINE.test(name) ? "" : "\n";
    add(edge + (name === "img" ? (attribs.alt ?? "") : ""), inCode);
    if (name === "img" || name === "math")
      seen.figures.push({ tag: `<${name}>`, address: attribs.src, alt: attribs.alt });
    if (EMBED.test(name) && attribs.src) seen.embeds.push(attribs.src);
    if (!UNSEEN.test(name)) for (const child of children) visit(child, inCode || CODE.test(name));
    add(edge, inCode);
  };
  for (const node of typeof html === "string" ? parse(html).root() : html) visit(node, false);
  return seen;
}

/** The items of `wanted` that `found` has fewer of, once for each that it lacks. */
export function lacking(wanted, found) {
  const left = new Map();
  for (const item of found) left.set(item, (left.get(item) ?? 0) + 1);
  return wanted.filter((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item) < 0);
}
