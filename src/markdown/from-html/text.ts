import { type ChildNode, isTag, isText } from "domhandler";
import { decodeHTML } from "entities";
import { isBlock, parseHtml } from "./dom.ts";

/** The characters that a reader sees, with a line end for each `<br>`. */
export function visibleText(nodes: ChildNode[], blockEnd = "\n\n", showLinks = false): string {
  let text = "";
  for (const node of nodes) {
    if (isText(node)) text += node.data;
    if (!isTag(node) || node.name === "script" || node.name === "style") continue;
    const alt = showLinks && node.name === "img" ? node.attribs.alt : undefined;
    const inner = alt ?? (node.name === "br" ? "\n" : visibleText(node.children, blockEnd, showLinks));
    const url = showLinks ? (node.attribs.href ?? node.attribs.src ?? "") : "";
    const isShown = !/^https?:/.test(url) || url.includes(inner.trim().replace(/(…|\.\.\.)$/, "") || "\n");
    if (isBlock(node) && text && !text.endsWith("\n")) text += blockEnd;
    text += isShown ? inner : `${inner} (${url})`;
    if (isBlock(node)) text += /^t[dh]$/.test(node.name) ? " " : blockEnd;
  }
  return text;
}

export function lineOf(nodes: ChildNode[]): string {
  return visibleText(nodes).replace(/\s+/g, " ").trim();
}

/** For titles and names, in which `<vector>` is more likely a word than a tag. */
export function titleText(html: string): string {
  const tags = /<\/?(a|abbr|b|cite|code|del|em|font|i|mark|p|s|small|span|strong|sub|sup|u)(\s[^<>]*)?>/gi;
  return decodeHTML(html.replace(tags, "").replace(/<br\s*\/?>/gi, " ")).trim();
}

export function htmlToText(html: string, showLinks = false): string {
  const nodes = /[<&]/.test(html) ? parseHtml(html.replace(/(<br\s*\/?>)\n/gi, "$1")) : undefined;
  const text = nodes ? visibleText(nodes, "\n\n", showLinks) : decodeHTML(html.replace(/<[^<>]*>/g, ""));
  return text
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

/** Plain text cannot show that words are struck out, so a summary leaves them out. */
export function summaryText(html: string): string {
  return htmlToText(html.replace(/<(del|s|strike)(?:\s[^<>]*)?>[^<]*<\/\1> ?/gi, ""));
}

/** A comment is plain text, so its links are spelled out. */
export function commentText(html: string): string {
  return htmlToText(html, true);
}
