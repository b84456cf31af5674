import { escapeUTF8 } from "entities";
import { codeHtml, figureHtml, READY, tag } from "../../../markdown/from-html/dom.ts";
import { type Fields, fieldsOf, firstText, listOf, rawText, textOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";

/** A card's HTML, near enough to Ghost's own. Mobiledoc and Lexical store the same fields. */
export function cardHtml(name: string, card: Fields, note: Note): string {
  const html = (...keys: string[]) => firstText(...keys.map((key) => card[key]));
  const text = (...keys: string[]) => escapeUTF8(html(...keys));
  const linked = (href: string, label: string) =>
    href ? tag("a", { href }, label || escapeUTF8(href)) : label;
  const captioned = (content: string) => figureHtml(content, html("caption"));
  const blocks = (...parts: string[]) => parts.map((part) => tag("div", {}, part)).join("");
  const picture = (src: string) => src && tag("img", { src, alt: html("alt") });
  const rendered = (parts: Record<string, string>) => {
    const inner = Object.entries(parts).map(([part, content]) =>
      tag("div", { class: `kg-${name}-${part}` }, content),
    );
    return tag("div", { class: `kg-card kg-${name}-card` }, inner.join(""));
  };
  switch (name.replace(/^card-/, "")) {
    case "markdown":
      return tag(`${READY}-block`, {}, text("markdown"));
    case "html":
      return blocks(html("html"));
    case "hr":
    case "horizontalrule":
      return "<hr>";
    case "paywall":
      return "<!--members-only-->";
    case "code":
    case "codeblock":
      return captioned(codeHtml(rawText(card.code), html("language")));
    case "image":
      return captioned(linked(html("href"), picture(html("src"))));
    case "gallery":
      return captioned(
        listOf(card.images)
          .map((image) => cardHtml("image", fieldsOf(image), note))
          .join(""),
      );
    case "embed":
      return captioned(html("html") || linked(html("url"), ""));
    case "bookmark": {
      const { title, description, author, publisher } = fieldsOf(card.metadata);
      const [label = "", ...details] = [title, description, author, publisher].map((each) =>
        escapeUTF8(textOf(each)),
      );
      return tag("blockquote", {}, blocks(linked(html("url"), label), ...details)) + blocks(html("caption"));
    }
    case "callout":
      return rendered({ emoji: text("calloutEmoji"), text: html("calloutText") });
    case "toggle":
      return rendered({ "heading-text": html("heading"), content: html("content") });
    case "button":
      return blocks(linked(html("buttonUrl"), text("buttonText")));
    case "audio":
      return rendered({
        title: text("title"),
        player: picture(html("thumbnailSrc")) + tag("audio", { src: html("src") }, ""),
      });
    case "video":
      return captioned(
        tag("video", { src: html("src"), poster: html("customThumbnailSrc", "thumbnailSrc") }, ""),
      );
    case "file":
      return blocks(linked(html("src"), text("fileTitle", "fileName")), text("fileCaption"));
    case "header":
    case "product":
    case "call-to-action":
      return blocks(
        picture(html("backgroundImageSrc", "productImageSrc", "imageUrl")),
        tag("h2", {}, html("header", "productTitle")),
        html("sponsorLabel"),
        html("subheader", "productDescription", "textValue"),
        linked(html("buttonUrl", "productUrl"), text("buttonText", "productButton")),
      );
    default:
      note(
        `Its “${name}” card was left out${name.startsWith("email") ? ", as it was only for e-mail" : ""}.`,
      );
      return "";
  }
}
