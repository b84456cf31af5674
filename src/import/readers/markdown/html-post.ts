import { escapeUTF8 } from "entities";
import { htmlToMarkdown } from "../../../markdown/from-html/convert.ts";
import { READY, tag } from "../../../markdown/from-html/dom.ts";
import type { Note } from "../../warnings.ts";

/** A post written in HTML, whose highlight tags have already become fences. */
export function htmlPost(html: string, note: Note): string {
  const ready = html.replace(/^(`{3,}).*\n[\s\S]*?\n\1$/gm, (fence) =>
    tag(`${READY}-block`, {}, escapeUTF8(fence)),
  );
  return htmlToMarkdown(ready, { note });
}
