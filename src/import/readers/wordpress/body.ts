import { type Element, isTag } from "domhandler";
import { escapeUTF8 } from "entities";
import { gallery } from "../../../markdown/from-html/cards.ts";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { type Conversion, hasClass, READY, tag } from "../../../markdown/from-html/dom.ts";
import { fieldsOf, listOf, parsedJson, textOf } from "../../input/fields.ts";
import { LIMITS } from "../../limits.ts";
import type { Post } from "./players.ts";
import { expandShortcodes } from "./shortcodes.ts";

/** A block with no HTML of its own: WordPress makes that on every request. */
const EMPTY_BLOCK = /<!-- wp:([\w/-]+) (?:(\{[^<>]*\}) )?\/-->/g;

interface Filling {
  post: Post;
  /** Characters left for reusable blocks, which could otherwise include each other without end. */
  room: number;
  leftOut: Set<string>;
}

export function bodyOf(content: string, post: Post & { footnotes?: string }): string {
  const isBlocks = content.includes("<!-- wp:");
  const filling = { post, room: LIMITS.body, leftOut: new Set<string>() };
  const filled = isBlocks ? withBlocksFilled(content, filling, []) : content;
  if (filling.leftOut.size > 0) {
    post.note(
      `Blocks that WordPress fills on each visit were left out: ${[...filling.leftOut].join(", ")}.`,
      "text",
    );
  }
  const html = expandShortcodes(filled, post).replace(/\$latex[ =]([^$<]+)\$/g, (_, tex: string) => {
    return tag(READY, {}, `$${tex.replace(/&(amp;)?(s|bg|fg)=.*/, "").trim()}$`);
  });
  // Text from the classic editor may sit between blocks, and still needs its paragraphs.
  const lineBreaks = !isBlocks || /(^|<!-- \/wp:\S+ -->)\s*[^<\s][^<]*\n\n/.test(content);
  return htmlToMarkdown(html + footnotesHtml(post.footnotes), {
    note: post.note,
    lineBreaks,
    embeds: true,
    special,
  });
}

function withBlocksFilled(content: string, filling: Filling, within: string[]): string {
  return content.replace(EMPTY_BLOCK, (_, name: string, json = "") => {
    const { ref, url, label } = fieldsOf(parsedJson(json));
    const id = textOf(ref);
    const reused = name === "block" && !within.includes(id) && filling.post.library.reusableBlocks.get(id);
    if (reused && reused.length < filling.room && within.length < 10) {
      filling.room -= reused.length;
      return withBlocksFilled(reused, filling, [...within, id]);
    }
    const href = textOf(url);
    if (/^https?:/.test(href)) return tag("p", {}, tag("a", { href }, textOf(label) || escapeUTF8(href)));
    if (name !== "footnotes") filling.leftOut.add(name);
    return "";
  });
}

/** A gallery is a list only for its styles, and a file's preview only repeats its links. */
function special(element: Element, conversion: Conversion): string | undefined {
  const parts = element.children.filter(isTag);
  if (element.name === "ul" && hasClass(element, /gallery/)) {
    return (gallery(element, conversion) ?? conversion.blocks(parts)).join("\n\n");
  }
  // Squarespace's script puts this in place.
  const embedded = element.attribs["data-html"];
  if (embedded && hasClass(element, /sqs-video-wrapper/))
    return htmlToMarkdown(embedded, { note: conversion.note });
  if (!hasClass(element, /wp-block-file(\s|$)/)) return undefined;
  return parts
    .filter(({ name }) => name === "a")
    .flatMap((link) => conversion.blocks([link]))
    .join(" · ");
}

/** The notes' text is in a custom field, apart from the references to them. */
function footnotesHtml(json = ""): string {
  const notes = listOf(parsedJson(json)).map(fieldsOf);
  const items = notes.map(({ id, content }) => tag("li", { id: textOf(id) }, textOf(content)));
  return items.length > 0 ? tag("ol", { class: "footnotes" }, items.join("")) : "";
}
