// A post's HTML, written anew with only what mail programs show. So nothing passes that is not named here.
import { type ChildNode, type Element, isTag, isText } from "domhandler";
import { attribute, escapeHtml } from "../../../markdown/escape.ts";
import { isBlank, isBlock, names, parseHtml } from "../../../markdown/from-html/dom.ts";
import { fallbackFor, type Writer } from "./blocks.ts";
import type { Contents } from "./frame.ts";
import { absoluteUrl, imageTag, pictureAt, type Source } from "./source.ts";
import { CODE_CLASSES, CODE_FONT, GAP, link, PANEL, RULE, SMALL_PRINT, startOf } from "./styles.ts";

/**
 * Gmail hides what comes after 102 KB, the link to unsubscribe included. These leave room for the frame and for
 * Base64. A text ends with the block that passes the first, and at the latest at the second.
 */
const [LAST_BLOCK_BYTES, MAX_BYTES] = [62_000, 66_000];

const KEPT = names(
  "b strong i em u s del ins sub sup small q cite ruby rt rp bdi thead tbody tfoot tr caption dl",
);
const DROPPED = names("style template title head textarea select button noscript source track");

const heading = (size: number): string => `margin:32px 0 12px;font-size:${size}px;line-height:1.3`;
const CODE = `${CODE_FONT};font-size:.88em;padding:1px 4px;border-radius:4px;background:${PANEL}`;
const LIST = `${GAP};padding:0;padding-START:26px`;

/** An element's name in a letter, its style, and the class by which a dark page changes it. */
const STYLED: Record<string, [name: string, style: string, className?: string]> = {
  p: ["p", GAP],
  // The title is the letter's first heading.
  h1: ["h2", heading(24)],
  h2: ["h2", heading(24)],
  h3: ["h3", heading(20)],
  h4: ["h4", heading(17)],
  h5: ["h5", heading(17)],
  h6: ["h6", heading(17)],
  ul: ["ul", LIST],
  ol: ["ol", LIST],
  li: ["li", "margin:4px 0"],
  dt: ["dt", "font-weight:700"],
  dd: ["dd", "margin:0 20px 12px"],
  blockquote: ["blockquote", `${GAP};padding:0 18px;border-START:3px solid #d5d9de`, "rule"],
  figure: ["div", `${GAP};text-align:center`],
  figcaption: ["p", `margin:8px 0 0;${SMALL_PRINT}`, "small"],
  summary: ["p", "margin:0 0 8px;font-weight:700"],
  center: ["div", "text-align:center"],
  td: ["td", `border:${RULE}`, "rule"],
  th: ["th", `border:${RULE};text-align:START`, "rule"],
  code: ["code", CODE, "panel"],
  kbd: ["code", CODE, "panel"],
  tt: ["code", CODE, "panel"],
  strike: ["s", ""],
  mark: ["span", "background:#fff3a3;color:#1f2328"],
};

export function bodyOf(html: string, source: Source): Pick<Contents, "body" | "isWhole"> {
  const nodes = parseHtml(html);
  let [bytes, isWhole] = [0, nodes !== undefined];
  const writer: Writer = {
    ...source,
    write(children) {
      let written = "";
      for (const node of children) {
        const before = bytes;
        const room = (isBlock(node) && !isCell(node) ? LAST_BLOCK_BYTES : MAX_BYTES) - bytes;
        if (!isBlank(node) && room <= 0) isWhole = false;
        if (!isWhole) break;
        let part = isTag(node) ? writeElement(node, writer) : isText(node) ? escapeHtml(node.data) : "";
        if (isText(node) && !isBlank(node) && Buffer.byteLength(part) > room) {
          part = `${Buffer.from(part)
            .toString("utf8", 0, room)
            .replace(/&\w*$|\uFFFD$/, "")}…`;
          isWhole = false;
        }
        bytes = before + Buffer.byteLength(part);
        if (bytes > MAX_BYTES && isBlank(node)) continue;
        written += part;
      }
      return written;
    },
  };
  const body = writer.write(nodes ?? []);
  return { body, isWhole };
}

function isCell(node: ChildNode): boolean {
  return isTag(node) && (node.name === "td" || node.name === "th");
}

function writeElement(element: Element, writer: Writer): string {
  const { name, attribs, children } = element;
  if (DROPPED.has(name) || "hidden" in attribs || /display:\s*none/i.test(attribs.style ?? "")) return "";
  const fallback = fallbackFor(element, writer);
  if (fallback !== undefined) return fallback;
  if (name === "br") return "<br>";
  if (name === "hr") return `<hr class="rule" style="margin:28px 0;border:0;border-top:${RULE}">`;
  if (name === "img") return writeImage(element, writer);

  const inside = writer.write(children);
  if (name === "a") return link(absoluteUrl(writer, attribs.href), inside, writer.accent);
  const color = CODE_CLASSES.get(attribs.class?.split(" ")[0] ?? "");
  if (color) return `<span class="${color}">${inside}</span>`;
  return wrap(element, inside, writer);
}

/** Of a writer's own styles only the alignment stays: their colours would not follow a dark page. */
function wrap(element: Element, inside: string, { direction }: Source): string {
  const { name, attribs, parent } = element;
  const [styledName, usual = "", className] = Object.hasOwn(STYLED, name) ? (STYLED[name] ?? []) : [];
  const plainName = KEPT.has(name) ? name : isBlock(element) ? "div" : undefined;
  // A paragraph cannot hold the table that a fallback is made of.
  const tag = styledName === "p" && inside.includes("<table") ? "div" : (styledName ?? plainName);
  if (!tag) return inside;

  const dir = (["ltr", "rtl"] as const).find((one) => one === attribs.dir);
  const start = startOf(dir ?? direction);
  const align = /^(?:left|right|center)$/.exec(
    attribs.align ?? /text-align:\s*(\w+)/.exec(attribs.style ?? "")?.[1] ?? "",
  );
  const isSublist = usual === LIST && parent && isTag(parent) && parent.name === "li";
  const style = [
    (isSublist ? usual.replace(GAP, "margin:0") : usual).replaceAll("START", start),
    (align || dir) && `text-align:${align?.[0] ?? start}`,
    attribs.class === "task" && "list-style:none",
  ];
  const numbers = ["colspan", "rowspan", "start"].map((key) =>
    attribute(key, /^\d{1,9}$/.exec(attribs[key] ?? "")?.[0]),
  );
  return `<${tag}${attribute("class", className)}${attribute("dir", dir)}${numbers.join("")}${attribute("style", style.filter(Boolean).join(";"))}>${inside}</${tag}>`;
}

/** One that mail cannot show becomes its description, as a link to the post. */
function writeImage({ attribs, parent }: Element, writer: Writer): string {
  const picture = pictureAt(writer, attribs.src);
  if (!picture) {
    const words = escapeHtml(`[${attribs.alt?.slice(0, 1000) || writer.words.picture}]`);
    return parent && isTag(parent) && parent.name === "a" ? words : link(writer.url, words, writer.accent);
  }
  const typed = [Number(attribs.width), Number(attribs.height) * (picture.ratio ?? 0)].find(
    (width) => width > 0,
  );
  return imageTag({ url: picture.url, alt: attribs.alt || picture.alt, width: typed ?? picture.width });
}
