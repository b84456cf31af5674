import type { Node, Schema } from "@tiptap/pm/model";
import { meaning } from "./meaning.ts";
import { type Place, placesIn } from "./places.ts";
import { Reader } from "./reader.ts";
import { respeller } from "./respell.ts";
import { Writer } from "./writer.ts";

/** A top-level block as it was opened. */
interface Original {
  node: Node;
  source: string;
  /** The white space between the block before and this one. */
  gap: string;
  index: number;
  respell?: (edited: string) => string;
}

interface Piece {
  text: string;
  original?: Original;
  /** The text with the gap that kept it apart from `next`, since finding that gap takes a parse. */
  joined?: { next: Piece | undefined; text: string };
}

/**
 * A Markdown text opened as a document. Writing the document back gives the very same bytes for every
 * block that was not edited, and keeps the author's spelling in those that were.
 */
export class Manuscript {
  readonly doc: Node;
  readonly reader: Reader;
  readonly writer: Writer;
  private readonly originals: Original[];
  private readonly ending: string;
  private readonly newline: string;
  private readonly pieces = new WeakMap<Node, Piece>();

  constructor(
    schema: Schema,
    private readonly text: string,
  ) {
    this.reader = new Reader(schema);
    this.writer = new Writer(this.reader);
    this.newline = text.includes("\r\n") ? "\r\n" : "\n";
    let end = 0;
    this.originals = this.reader.open(text).map(({ node: read, from, to }, index) => {
      const source = text.slice(from, to);
      const node = read && this.survivesWriting(read) ? read : this.reader.raw(source);
      const original = { node, source, gap: text.slice(end, from), index };
      this.pieces.set(node, { text: source, original });
      end = to;
      return original;
    });
    this.ending = text.slice(end);
    this.doc = schema.topNodeType.createAndFill(
      null,
      this.originals.map(({ node }) => node),
    ) as Node;
  }

  write(doc: Node): string {
    const present = new Set(doc.children);
    const gone = this.originals.filter(({ node }) => !present.has(node));
    const pieces: Piece[] = [];
    for (const node of doc.children) {
      const expected = (pieces.at(-1)?.original?.index ?? -1) + 1;
      const piece = this.pieces.get(node) ?? this.rewrite(node, closest(node, gone, expected));
      this.pieces.set(node, piece);
      if (piece.text) pieces.push(piece);
    }
    if (pieces.length === 0) return this.originals.length === 0 ? this.text : "";
    const first = pieces[0]?.original;
    const opening = first?.index === 0 ? first.gap : "";
    return opening + pieces.map((piece, at) => this.join(piece, pieces[at + 1])).join("");
  }

  /** The place of `doc` whose position, or offset in the written text, is nearest to `wanted`. */
  placeNear(doc: Node, by: keyof Place, wanted: number): Place {
    const text = this.write(doc);
    let around = { block: doc, source: "", start: { position: 0, offset: 0 } };
    let end = 0;
    doc.forEach((block, position) => {
      const source = this.pieces.get(block)?.text ?? "";
      const start = { position, offset: Math.max(end, text.indexOf(source, end)) };
      end = start.offset + source.length;
      // An empty line has no Markdown, so no offset leads to it.
      if (start[by] <= wanted && (source || by === "position")) around = { block, source, start };
    });
    const distance = (place: Place) => Math.abs(place[by] - wanted);
    return placesIn(around.block, around.source, around.start).reduce((best, place) =>
      distance(place) < distance(best) ? place : best,
    );
  }

  private join(piece: Piece, next: Piece | undefined): string {
    if (!piece.joined || piece.joined.next !== next)
      piece.joined = { next, text: this.leadUpTo(piece, next) };
    return piece.joined.text;
  }

  /** A block that would change its meaning by being written is shown as its source instead. */
  private survivesWriting(node: Node): boolean {
    return this.meaningOf(this.writer.write(node)) === meaning([node]);
  }

  private meaningOf(text: string): string {
    return meaning(this.reader.read(text));
  }

  private rewrite(node: Node, original: Original | undefined): Piece {
    if (original?.node.eq(node)) return { text: original.source, original };
    const plain = this.writer.write(node);
    const withNewlines = (text: string) => text.replace(/\r?\n/g, this.newline);
    if (!original || !plain || node.attrs.kind === "raw") return { text: withNewlines(plain), original };
    original.respell ??= respeller(this.writer.write(original.node), original.source);
    const respelled = original.respell(plain);
    const safe = respelled === plain || this.meaningOf(respelled) === this.meaningOf(plain);
    return { text: withNewlines(safe ? respelled : plain), original };
  }

  /** A block and the gap after it: the author's own if it still keeps the next apart, else the first that does. */
  private leadUpTo({ text, original }: Piece, next: Piece | undefined): string {
    if (!next) return text + this.ending;
    const own = original && next.original?.index === original.index + 1 ? next.original.gap : null;
    if (own && text === original?.source && next.text === next.original?.source) return text + own;
    const blank = this.newline.repeat(2);
    const apart = [own ?? blank, blank, `${blank}<!-- -->${blank}`].find((gap) =>
      this.reader.startsBlock(text + gap, next.text),
    );
    // A fence that was left open at the end of the text would swallow what now follows it.
    return apart ? text + apart : this.writer.writeAll(this.reader.read(text)) + blank;
  }
}

/**
 * The vanished block that `node` was most likely made from: an equal one, else the one that shares most of
 * its start and end. Of two alike, the first from the `expected` index on.
 */
function closest(node: Node, gone: Original[], expected: number): Original | undefined {
  const text = node.textContent;
  const likeness = (other: Node) => {
    if (other.eq(node)) return 2 * text.length + 2;
    const old = other.textContent;
    const shortest = Math.min(text.length, old.length);
    let [start, end] = [0, 0];
    while (start < shortest && text[start] === old[start]) start += 1;
    while (end < shortest && text.at(-1 - end) === old.at(-1 - end)) end += 1;
    return start + end + Number(other.type === node.type);
  };
  const nearness = (index: number) => (index < expected ? 0 : 1 / (2 + index - expected));
  const scores = gone.map((original) => likeness(original.node) + nearness(original.index));
  return gone[scores.indexOf(Math.max(1, ...scores))];
}
