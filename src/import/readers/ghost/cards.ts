import { escapeUTF8 } from "entities";
import { codeHtml, figureHtml, READY, tag } from "../../../markdown/from-html/dom.ts";
import { type Fields, fieldsOf, firstText, listOf, rawText, textOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import { withoutDeadHtml } from "../dead-html.ts";
import { withTodaysSyntax } from "../old-markdown.ts";

/** Ghost, too, takes `##Heading` for a heading. */
export function markdownOf(written: string, note: Note): string {
  return withoutDeadHtml(withTodaysSyntax(written), note);
}

/** A card's HTML, near enough to Ghost's own. Mobiledoc and Lexical store the same fields. */
export function cardHtml(name: string, card: Fields, note: Note): string {
  const html = (...keys: string[]) => firstText(...keys.map((key) => card[key]));
  const text = (...keys: string[]) => escapeUTF8(html(...keys));
  const linked = (href: string, label: string) =>
    href ? tag("a", { href }, label || escapeUTF8(href)) : label;
  const button = (href: string, label: string) =>
    tag("div", { class: "kg-button-card" }, linked(href, label));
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
      return tag(`${READY}-block`, {}, escapeUTF8(markdownOf(html("markdown"), note)));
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
    case "image": {
      const width = { class: `kg-width-${html("cardWidth")}` };
      return tag("div", width, captioned(linked(html("href"), picture(html("src")))));
    }
    case "gallery": {
      const pictures = listOf(card.images).map((image) => cardHtml("image", fieldsOf(image), note));
      const caption = html("caption") && tag("figcaption", {}, html("caption"));
      return tag("figure", { class: "kg-gallery-card" }, pictures.join("") + caption);
    }
    case "embed":
      return captioned(html("html") || linked(html("url"), ""));
    case "bookmark": {
      const { title, description, author, publisher, thumbnail } = fieldsOf(card.metadata);
      const texts = Object.entries({ title, description, author, publisher }).map(([part, value]) => [
        part,
        escapeUTF8(textOf(value)),
      ]);
      const parts = { ...Object.fromEntries(texts), thumbnail: picture(textOf(thumbnail)) };
      return rendered({ ...parts, container: linked(html("url"), "") }) + blocks(html("caption"));
    }
    case "callout":
      return rendered({ emoji: text("calloutEmoji"), text: html("calloutText") });
    case "toggle":
      return rendered({ "heading-text": html("heading"), content: html("content") });
    case "button":
      return button(html("buttonUrl"), text("buttonText"));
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
        button(html("buttonUrl", "productUrl"), text("buttonText", "productButton")),
      );
    default:
      note(
        `Its “${name}” card was left out${name.startsWith("email") ? ", as it was only for e-mail" : ""}.`,
        "left-out",
      );
      return "";
  }
}
