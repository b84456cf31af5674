// Where a place in the document is in its Markdown, for carrying the cursor from one mode to the other.
import type { Node } from "@tiptap/pm/model";

export interface Place {
  /** In the document. */
  position: number;
  /** In the Markdown. */
  offset: number;
}

/** Markup with letters in it, which could be taken for the writer's: addresses, tags, and a fence's line. */
const WORDY_MARKUP = /(?<=\])\([^()\n]*\)|<\/?[a-z]+>|^ *(```|~~~).*\n/gm;

/** The start of a top-level block, and both sides of each of its characters, found in turn in its `source`. */
export function placesIn(block: Node, source: string, start: Place): Place[] {
  const spaced = (text: string) => text.replace(/\s/g, " ");
  const isKeptAsWritten = block.textContent === source;
  const words = spaced(
    isKeptAsWritten ? source : source.replace(WORDY_MARKUP, ({ length }) => "\0".repeat(length)),
  );
  const places = [start];
  let next = 0;
  block.descendants(({ text = "" }, at) => {
    for (const [index, character] of spaced(text).split("").entries()) {
      const found = words.indexOf(character, next);
      if (found < 0) continue;
      next = found + 1;
      const [position, offset] = [start.position + 1 + at + index, start.offset + found];
      places.push({ position, offset }, { position: position + 1, offset: offset + 1 });
    }
  });
  return places;
}
