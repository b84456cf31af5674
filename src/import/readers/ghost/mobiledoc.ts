import { escapeUTF8 } from "entities";
import { tag } from "../../../markdown/from-html/dom.ts";
import { type Fields, fieldsOf, listOf, rawText, textOf } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import { cardHtml } from "./cards.ts";

const SECTION = { text: 1, image: 2, list: 3, card: 10 };
const ATOM = 1;

export function mobiledocHtml(document: Fields, note: Note): string {
  const sections = listOf(document.sections).map((section) => {
    const [type, first, second] = listOf(section);
    const name = tagName(first).replace(/^(aside|pull-quote)$/, "blockquote");
    if (type === SECTION.text) return tag(name, {}, markersHtml(second, document));
    if (type === SECTION.image) return tag("p", {}, tag("img", { src: textOf(first) }));
    if (type === SECTION.list) {
      return tag(
        name,
        {},
        listOf(second)
          .map((item) => tag("li", {}, markersHtml(item, document)))
          .join(""),
      );
    }
    const [card, payload] = type === SECTION.card ? at(document.cards, first) : [`section ${textOf(type)}`];
    return cardHtml(textOf(card), fieldsOf(payload), note);
  });
  return sections.join("");
}

/** A marker opens some markups, holds text or an atom, and closes some of those still open. */
function markersHtml(markers: unknown, document: Fields): string {
  const open: string[] = [];
  let html = "";
  for (const [type, opened, closed, value] of listOf(markers).map(listOf)) {
    for (const [name, attributes] of listOf(opened).map((index) => at(document.markups, index))) {
      const pairs = listOf(attributes);
      html += tag(tagName(name), {
        href: pairs.includes("href") ? textOf(pairs[pairs.indexOf("href") + 1]) : "",
      });
      open.push(tagName(name));
    }
    const [atom, text] = type === ATOM ? at(document.atoms, value) : [undefined, value];
    html += atom === "soft-return" ? "<br>" : escapeUTF8(rawText(text));
    for (let left = Math.min(Number(closed), open.length); left > 0; left--) html += `</${open.pop()}>`;
  }
  return html;
}

function at(table: unknown, index: unknown): unknown[] {
  return listOf(listOf(table)[Number(index)]);
}

function tagName(value: unknown): string {
  return /^[a-z][\w-]*$/i.test(textOf(value)) ? textOf(value).toLowerCase() : "span";
}
