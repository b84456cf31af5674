import { load } from "cheerio";
import { renderMarkdown } from "../../../src/markdown/render.ts";
import { bodyFrom, toPortableText } from "../../../src/web/api/v1/portable-text.ts";

/** As a client gets it. */
export const read = (markdown) => JSON.parse(JSON.stringify(toPortableText(markdown)));
export const write = (blocks, stored = "") => bodyFrom(JSON.parse(JSON.stringify(blocks)), undefined, stored);

export const span = (text, ...marks) => ({ _type: "span", text, marks });
export const block = (children, fields = {}) => ({
  _type: "block",
  children: typeof children === "string" ? [span(children)] : children,
  ...fields,
});

export async function published(markdown) {
  return (await renderMarkdown(markdown, { idPrefix: "a", cleanHtml: true })).html;
}

const MARKS = /^(a|em|strong|s|u|mark|sup|sub|kbd|code)$/;
const BLOCKS =
  /^(p|h\d|ul|ol|li|blockquote|div|pre|table|t[rhd]|thead|tbody|figure|figcaption|details|summary|section|hr|br)$/;

/** What a reader sees of HTML: its elements, and each word with its marks, in whatever order those were opened. */
export function seen(html) {
  let result = "";
  let inForce = "";
  const add = (text, marks) => {
    if (String(marks) !== inForce) result += `{${marks}}`;
    inForce = String(marks);
    result += text;
  };
  const visit = (node, marks, isCode) => {
    if (node.type === "text") {
      for (const word of node.data.split(/([ \t\n]+)/)) {
        if (/[^ \t\n]/.test(word)) add(word, marks);
        else result += isCode ? JSON.stringify(word).slice(1, -1).replaceAll(" ", "·") : word && " ";
      }
    }
    if (!node.name) return;
    const tag = `${node.name}${Object.keys(node.attribs).length ? JSON.stringify(node.attribs) : ""}`;
    const isMark = MARKS.test(node.name) && node.children.length > 0;
    const edge = BLOCKS.test(node.name) ? "\n" : "";
    if (edge) result += `\n<${tag}>\n`;
    else if (!isMark) add(`<${tag}>`, marks);
    for (const child of node.children)
      visit(child, isMark ? [...new Set([...marks, tag])].sort() : marks, isCode || node.name === "pre");
    if (!isMark) result += `${edge}</${node.name}>${edge}`;
  };
  // Indented code comes back fenced, which takes the focus.
  const page = html.replaceAll('<pre tabindex="0">', "<pre>").replaceAll("\n</code></pre>", "</code></pre>");
  for (const node of load(page, null, false).root()[0].children) visit(node, [], false);
  return result
    .replace(/ +/g, " ")
    .replace(/ ?\n[ \n]*/g, "\n")
    .trim();
}

/** Every object in `value`, however deep. */
export function partsIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return [...(value._type ? [value] : []), ...Object.values(value).flatMap(partsIn)];
}
