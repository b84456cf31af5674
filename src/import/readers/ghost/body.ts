import type { Element } from "domhandler";
import { findOne } from "domutils";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { type Conversion, hasClass } from "../../../markdown/from-html/dom.ts";
import { lineOf } from "../../../markdown/from-html/text.ts";
import { callout, escapeText, fence, fold, link } from "../../../markdown/write.ts";
import { type Fields, fieldsOf, isFields, parsedJson, textOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import { markdownOf } from "./cards.ts";
import { lexicalHtml } from "./lexical.ts";
import { mobiledocHtml } from "./mobiledoc.ts";

/** Ghost writes a placeholder for its own address. Without it, links start at the root. */
export function withoutPlaceholder(value: unknown): string {
  return textOf(value).replace(/__GHOST_URL__\/?/g, "/");
}

export function bodyOf(post: Fields, note: Note): string {
  const html = textOf(post.html) || rendered(post, note);
  if (!html) return markdownOf(withoutPlaceholder(post.markdown), note) || escapeText(textOf(post.plaintext));
  return htmlToMarkdown(withoutPlaceholder(html), { note, special: renderedCard });
}

function rendered(post: Fields, note: Note): string {
  for (const [name, render] of [
    ["lexical", lexicalHtml],
    ["mobiledoc", mobiledocHtml],
  ] as const) {
    const document = isFields(post[name]) ? post[name] : parsedJson(textOf(post[name]));
    if (document) return render(fieldsOf(document), note);
    if (textOf(post[name])) note(`Its ${name} text is not valid JSON, and could not be read.`, "left-out");
  }
  return "";
}

/** These cards are mostly buttons and icons that need Ghost's own styles and scripts. */
function renderedCard(card: Element, conversion: Conversion): string | undefined {
  const kind = /\bkg-(\w+)-card\b/.exec(card.attribs.class ?? "")?.[1];
  if (!kind || !hasClass(card, /\bkg-card(\s|$)/)) return undefined;
  const part = (name: string) =>
    findOne((each) => hasClass(each, new RegExp(`kg-${kind}-${name}(\\s|$)`)), card.children);
  const named = (name: string) => findOne((each) => each.name === name, card.children);
  const text = (name: string) => lineOf(part(name)?.children ?? []);
  const blocks = (element: Element | null) => conversion.blocks(element?.children ?? []).join("\n\n");
  const href = named("a")?.attribs.href ?? "";
  const paragraphs = (...texts: string[]) => texts.filter(Boolean).join("\n\n");
  // Hand-written HTML may borrow a card's class without its parts, and must keep its text.
  const essential = {
    callout: "text",
    toggle: "content",
    bookmark: "title",
    file: "card-title",
    audio: "title",
    video: "container",
  }[kind];
  if (essential && !part(essential)) return undefined;
  switch (kind) {
    case "callout":
      return callout("note", `${text("emoji")} ${blocks(part("text"))}`);
    case "toggle":
      return fold(escapeText(text("heading-text")), blocks(part("content")));
    case "bookmark": {
      const credit = [...new Set([text("author"), text("publisher")])].filter(Boolean).join(" · ");
      const description = [text("description"), credit].filter(Boolean).join(" — ");
      const image = findOne(({ name }) => name === "img", part("thumbnail")?.children ?? [])?.attribs.src;
      const shown = fence("bookmark", { url: href, title: text("title"), description, image });
      return paragraphs(shown, blocks(named("figcaption")));
    }
    case "file":
      return paragraphs(
        link(escapeText(text("card-title") || text("card-filename") || href), href),
        blocks(part("card-caption")),
      );
    case "audio":
      return fence("music", {
        src: named("audio")?.attribs.src,
        title: text("title"),
        cover: named("img")?.attribs.src,
      });
    case "video": {
      const { src, style = "" } = named("video")?.attribs ?? {};
      const poster =
        card.attribs["data-kg-custom-thumbnail"] ||
        card.attribs["data-kg-thumbnail"] ||
        /url\('(.+?)'\)/.exec(style)?.[1];
      return fence("video", { src, poster, caption: lineOf(named("figcaption")?.children ?? []) });
    }
    case "signup":
      conversion.note("Its sign-up form was left out.", "detail");
      return "";
    default:
      return undefined;
  }
}
