// What stands in a letter for each block that mail cannot show as the site does.
import { type ChildNode, type Element, isTag } from "domhandler";
import { findAll, findOne, textContent } from "domutils";
import { escapeHtml } from "../../../markdown/escape.ts";
import type { FenceName } from "../../../markdown/fences.ts";
import { hasClass } from "../../../markdown/from-html/dom.ts";
import { shorten } from "../../../markdown/summary.ts";
import { formulaOf } from "./formula.ts";
import { absoluteUrl, imageTag, pictureAt, type Source } from "./source.ts";
import { button, CODE_FONT, COLUMN, GAP, link, panel, RULE, SMALL_PRINT, startOf, table } from "./styles.ts";

export interface Writer extends Source {
  write(nodes: ChildNode[]): string;
}

/** None if the element is not its block. A writer's own HTML may have a block's class without its parts. */
type Fallback = (element: Element, writer: Writer) => string | false | undefined;

const PLAY = "▶\uFE0E ";
const THUMBNAIL = 88;
const LONGEST_FORMULA = 4000;
const MATH_FONT = "font-family:Cambria,Georgia,serif";
const CALLOUT_COLORS: Record<string, string> = {
  tip: "#2da44e",
  important: "#8957e5",
  warning: "#c69026",
  caution: "#e5534b",
};

/** A new fence does not compile until it is here. */
const FENCED: Record<FenceName, Fallback> = {
  math(element, writer) {
    if (element.name === "math") return `<span dir="ltr" style="${MATH_FONT}">${formula(element)}</span>`;
    if (!is(element, "span", "math-display")) return undefined;
    const line = `<div dir="ltr" style="${MATH_FONT}">${formula(element)}</div>`;
    return panel(line + wayTo(writer, "see_on_web"), "padding:14px 16px;text-align:center");
  },
  mermaid: (element, writer) =>
    (is(element, "figure", "diagram") || is(element, "pre", "mermaid")) &&
    card(writer, writer.words.diagram, [labelOf(part(element, "svg"))], wayTo(writer, "see_on_web")),
  // One below the other: a row of three would be too small on a phone.
  gallery: (element, writer) => is(element, "figure", "gallery") && writer.write(element.children),
  music: (element, writer) =>
    is(element, "figure", "music") &&
    card(
      writer,
      textOf(part(element, "strong")),
      [textOf(part(element, "span"))],
      wayTo(writer, "listen", PLAY),
      element,
    ),
  video(element, writer) {
    if (!is(element, "figure", "video") && element.name !== "video") return undefined;
    const [player, frame] = [part(element, "video") ?? element, part(element, "iframe")];
    const url = absoluteUrl(writer, frame?.attribs["data-page"]) ?? writer.url;
    const poster = pictureAt(writer, player.attribs.poster ?? part(element, "img")?.attribs.src);
    const still = poster ? `${imageTag({ ...poster, alt: "" }, COLUMN - 32, "margin:0 0 8px")}<br>` : "";
    return panel(
      wayTo({ ...writer, url }, "watch", still + PLAY) + lines("", [textOf(part(element, "figcaption"))]),
    );
  },
  bookmark(element, writer) {
    const title = is(element, "figure", "bookmark-card") && part(element, "a");
    if (!title) return undefined;
    const heading = link(
      absoluteUrl(writer, title.attribs.href),
      `<b>${escapeHtml(textOf(title))}</b>`,
      writer.accent,
    );
    const rest = findAll(({ name }) => name === "p", element.children).slice(1, 3);
    return beside(writer, `<div>${heading}</div>${lines("", rest.map(textOf))}`, element);
  },
  button(element, writer) {
    const target = is(element, "p", "button-block") && part(element, "a");
    return (
      target && button(absoluteUrl(writer, target.attribs.href), escapeHtml(textOf(target)), writer.accent)
    );
  },
};

const OTHERS: Record<string, Fallback> = {
  callout(element, writer) {
    if (!is(element, "div", "callout")) return undefined;
    const color =
      CALLOUT_COLORS[/callout-(tip|important|warning|caution)/.exec(element.attribs.class ?? "")?.[1] ?? ""];
    const edge = `border-${startOf(writer.direction)}:4px solid ${color ?? "#4184e4"}`;
    return panel(writer.write(element.children), `padding:16px 16px 0;${edge}`);
  },
  calloutTitle: (element, writer) =>
    is(element, "p", "callout-title") &&
    `<p style="margin:0 0 6px"><b>${writer.write(element.children)}</b></p>`,
  // Mail cannot fold it, and open it would give the answer away.
  solution: (element, writer) =>
    is(element, "details", "solution") &&
    card(writer, textOf(part(element, "summary")), [], wayTo(writer, "see_on_web")),
  task: ({ name, attribs }) =>
    name === "input" && attribs.type === "checkbox" && (attribs.checked === undefined ? "☐" : "☑\uFE0E"),
  // Few mail programs follow a link within the letter.
  citation: (element) =>
    is(element, "sup", "footnote-ref") && `<sup style="line-height:0">[${escapeHtml(textOf(element))}]</sup>`,
  linkWithin: (element) => element.name === "a" && hasClass(element, /^(?:anchor|footnote-back)$/) && "",
  footnotes: (element, writer) =>
    is(element, "section", "footnotes") &&
    `<div class="rule" style="margin:28px 0 0;padding:16px 0 0;border-top:${RULE};font-size:15px">${writer.write(element.children)}</div>`,
  code(element, writer) {
    if (element.name !== "pre") return undefined;
    const inside = element.children.flatMap((child) =>
      isTag(child) && child.name === "code" ? child.children : child,
    );
    const code = writer.write(inside).trimEnd();
    return panel(
      `<pre dir="ltr" style="margin:0;${CODE_FONT};font-size:14px;line-height:1.5;text-align:left;white-space:pre-wrap">${code}</pre>`,
    );
  },
  table: (element, writer) =>
    element.name === "table" &&
    `<div style="${GAP};overflow-x:auto"><table cellpadding="6" cellspacing="0" style="border-collapse:collapse;font-size:15px;line-height:1.4">${writer.write(element.children)}</table></div>`,
  audio: (element, writer) => element.name === "audio" && panel(wayTo(writer, "listen", PLAY)),
  embed(element, writer) {
    const { name, attribs } = element;
    if (!["iframe", "object", "embed", "canvas", "form", "svg", "script"].includes(name)) return undefined;
    const isIcon =
      attribs["aria-hidden"] === "true" ||
      Number.parseFloat(attribs.width ?? "") <= (attribs.width?.endsWith("%") ? 0 : 48);
    if (isIcon || (name === "script" && !attribs.src)) return "";
    return card(writer, labelOf(element), [writer.words.unshown ?? ""], wayTo(writer, "see_on_web"));
  },
};

const FALLBACKS = Object.values({ ...FENCED, ...OTHERS });

export function fallbackFor(element: Element, writer: Writer): string | undefined {
  for (const fallback of FALLBACKS) {
    const html = fallback(element, writer);
    if (typeof html === "string") return html;
  }
  return undefined;
}

function is(element: Element, name: string, className: string): boolean {
  return element.name === name && (element.attribs.class ?? "").split(/\s+/).includes(className);
}

function part(element: Element, name: string): Element | undefined {
  return findOne((child) => child.name === name, element.children) ?? undefined;
}

function textOf(element: Element | undefined): string {
  return element ? shorten(textContent(element).trim(), 500) : "";
}

function labelOf(element: Element | undefined): string {
  return shorten(element?.attribs["aria-label"] ?? element?.attribs.title ?? "", 500);
}

function formula(element: Element): string {
  const html = formulaOf(element).trim();
  return html.length > LONGEST_FORMULA ? "…" : html;
}

function wayTo({ url, words, accent }: Source, word: string, sign = ""): string {
  return `<div style="font-size:15px">${link(url, sign + escapeHtml(words[word] ?? ""), accent)}</div>`;
}

function lines(title: string | undefined, notes: string[]): string {
  const small = notes
    .filter(Boolean)
    .map((note) => `<div class="small" style="${SMALL_PRINT}">${escapeHtml(note)}</div>`);
  return (title ? `<div><b>${escapeHtml(title)}</b></div>` : "") + small.join("");
}

function card(
  source: Source,
  title: string | undefined,
  notes: string[],
  way: string,
  pictured?: Element,
): string {
  return beside(source, lines(title, notes) + way, pictured);
}

/** A panel of `html`, with the first picture of `pictured` at its end. */
function beside(source: Source, html: string, pictured: Element | undefined): string {
  const picture = pictured && pictureAt(source, part(pictured, "img")?.attribs.src);
  if (!picture) return panel(html);
  const thumbnail = imageTag({ ...picture, alt: "", width: THUMBNAIL }, THUMBNAIL, "border-radius:4px");
  return panel(
    table(
      `<td>${html}</td><td width="12"></td><td width="${THUMBNAIL}" valign="top">${thumbnail}</td>`,
      "table-layout:fixed",
    ),
  );
}
