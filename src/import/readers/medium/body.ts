import { type Element, isTag } from "domhandler";
import { findAll } from "domutils";
import { codeHtml, hasClass, tag } from "../../../markdown/from-html/dom.ts";
import { htmlOf } from "../../../markdown/from-html/raw.ts";
import { visibleText } from "../../../markdown/from-html/text.ts";
import type { Note } from "../../warnings.ts";
import {
  bookmarkHtml,
  cleanUp,
  first,
  galleryHtml,
  type Rule,
  type Rules,
  remove,
  textIn,
  unwrap,
} from "../clean-up.ts";

const as =
  (name: string): Rule =>
  ({ attribs, children }) =>
    tag(name, { id: attribs.id }, htmlOf(children));

const RULES: Rules = {
  ".graf--empty": remove,
  ".graf--subtitle": ({ children }) => tag("p", {}, tag("em", {}, htmlOf(children))),
  ".graf--kicker": as("p"),
  // Medium's two sizes of heading are h3 and h4.
  h3: as("h2"),
  h4: as("h3"),
  // Every section opens with a rule, which Medium did not show in the first.
  ".section--first": ({ children }) =>
    htmlOf(children.filter((child) => !isTag(child) || !hasClass(child, /section-divider/))),
  ".section-inner": (element) => {
    const html = joined(element.children.filter(isTag));
    return hasClass(element, /--outsetRow/) ? galleryHtml(html) : html;
  },
  ".graf-dropCap": unwrap,
  ".graf-dropCapImage": remove,
  ".markup--anchor": ({ attribs, children }) => tag("a", { href: attribs.href }, htmlOf(children)),
  ".markup--em": as("em"),
  ".markup--strong": as("strong"),
  figure: as("figure"),
  ".aspectRatioPlaceholder": unwrap,
  ".aspectRatioPlaceholder-fill": remove,
  ".graf--mixtapeEmbed": ({ children }) =>
    bookmarkHtml(
      first("a", children)?.attribs.href ?? "",
      textIn("strong", children),
      textIn("em", children),
    ),
  // A feed's counter of readers.
  img: ({ attribs }) => (attribs.src?.includes("medium.com/_/stat") ? "" : undefined),
};

export function mediumHtml(html: string, note: Note): string {
  return cleanUp(html, RULES, note);
}

/** Medium gives every paragraph an id. Only those that the story links to are worth keeping. */
export function dropIds(story: Element): void {
  const elements = findAll(() => true, story.children);
  const linked = new Set(elements.map(({ attribs }) => attribs.href?.split("#")[1]));
  for (const { attribs } of elements) {
    if (!linked.has(attribs.id)) delete attribs.id;
    delete attribs.name;
  }
}

/** Medium cuts code and quotations at each blank line, into elements that it showed as one. */
function joined(blocks: Element[]): string {
  const runs: Element[][] = [];
  for (const block of blocks) {
    const run = runs.at(-1);
    const continues = run?.[0]?.name === block.name && /^(pre|blockquote)$/.test(block.name);
    if (continues && !block.attribs["data-code-block-mode"]) run.push(block);
    else runs.push([block]);
  }
  return runs.map(runHtml).join("");
}

function runHtml(run: Element[]): string {
  const [{ name, attribs }] = run as [Element];
  if (name === "pre") {
    const code = run.map(({ children }) => visibleText(children)).join("\n\n");
    return codeHtml(code, attribs["data-code-block-lang"] ?? "");
  }
  if (name !== "blockquote" || !hasClass(run[0] as Element, /graf/)) return htmlOf(run);
  return tag(name, {}, run.map(({ children }) => tag("p", {}, htmlOf(children))).join(""));
}
