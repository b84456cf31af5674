import type { Node, Schema } from "@tiptap/pm/model";
import type { Env } from "markdown-it";
import {
  type Branch,
  createOutlineParser,
  locate,
  nest,
  startsBlock,
} from "../../../src/markdown/outline.ts";
import { readBlocks, readInline, Unsupported } from "./read-tokens.ts";

const parser = createOutlineParser();

/** A top-level block and where it stands in the text. Without a node, it has no visual form. */
export interface Found {
  node: Node | null;
  from: number;
  to: number;
}

/** Reads Markdown into nodes. Fragments are read with the links and footnotes that the opened text defines. */
export class Reader {
  private references: Env["references"] = {};
  private footnotes: Record<string, number> = {};

  constructor(private readonly schema: Schema) {}

  open(text: string): Found[] {
    const env = this.env();
    const branches = nest(parser.parse(text, env));
    this.references = env.references;
    this.footnotes = env.footnotes.refs;
    return this.locate(text, branches);
  }

  read(text: string): Node[] {
    const found = this.locate(text, nest(parser.parse(text, this.env())));
    return found.map(({ node, from, to }) => node ?? this.raw(text.slice(from, to)));
  }

  /** The content of `text` if it is one paragraph or heading, as `type` says. */
  readLine(text: string, type: string): Node[] | null {
    const [block, another] = nest(parser.parse(text, this.env()));
    if (block?.token.type !== `${type}_open` || another) return null;
    return this.attempt(() => readInline(this.schema, block.children[0]?.token));
  }

  /** Text for the middle of a line, with the spaces at its ends. */
  readPhrase(text: string): Node[] {
    const [inline] = parser.parseInline(text.replace(/^[\r\n]+|[\r\n]+$/g, ""), this.env());
    return this.attempt(() => readInline(this.schema, inline)) ?? [this.schema.text(text)];
  }

  raw(source: string): Node {
    return this.schema.node("codeBlock", { kind: "raw" }, this.schema.text(source.replace(/\r\n?/g, "\n")));
  }

  defineFootnote(label: string): void {
    this.footnotes[`:${label}`] = -1;
  }

  /** Whether `text` opens a block of its own when it follows `before`. */
  startsBlock(before: string, text: string): boolean {
    return startsBlock(parser, before, text);
  }

  private env() {
    const refs = Object.fromEntries(Object.keys(this.footnotes).map((label) => [label, -1]));
    return { references: { ...this.references }, footnotes: { refs } };
  }

  private locate(text: string, branches: Branch[]): Found[] {
    return locate(text, branches).map(({ branch, from, to }) => ({
      from,
      to,
      node: this.attempt(() => readBlocks(this.schema, [branch])[0] ?? null),
    }));
  }

  private attempt<Result>(read: () => Result): Result | null {
    try {
      return read();
    } catch (error) {
      if (error instanceof Unsupported) return null;
      throw error;
    }
  }
}
