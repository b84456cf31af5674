// A whole text as Portable Text, and back.
import { hash } from "node:crypto";
import { Invalid } from "../../errors.ts";
import { isDefinition, locate, nest } from "../outline.ts";
import { flatten } from "./flat.ts";
import { Allowance, FIELD, type Part, parser, refuse, Unsupported } from "./parts.ts";
import { readBlock } from "./read-blocks.ts";
import { Block } from "./schema.ts";
import { Writer } from "./write-blocks.ts";

/** About 50,000 blocks and spans. The rest of a text that has more stays Markdown. */
const MOST_READ = 4_000_000;

/** A top-level block of a text. A run of link definitions has no part. */
interface Original {
  part?: Part;
  /** How the part is written, which is the same for all parts that say the same. */
  spelling?: string;
  from: number;
  to: number;
}

export function toPortableText(markdown: string): Part[] {
  const seen = new Map<string, number>();
  return flatten(open(markdown).flatMap(({ part }) => part ?? [])).map((block) => {
    // By content, so that an edit changes no other block's key.
    const digest = hash("sha1", JSON.stringify(block)).slice(0, 12);
    const twins = seen.get(digest) ?? 0;
    seen.set(digest, twins + 1);
    return withKeys(block, twins ? `${digest}x${twins}` : digest);
  });
}

/**
 * The Markdown of blocks that `schema.ts` has checked, in at most `most` characters.
 * Each block that `stored` has too keeps its bytes.
 */
export function toMarkdown(blocks: Part[], most: number, stored = ""): string {
  const writer = new Writer(most);
  const texts = writer.all(blocks, FIELD);
  const originals = open(stored);
  const spellings = spellingsOf(originals);
  if (same(texts, spellings)) return stored;

  const fresh = texts.join("\n\n");
  requireNotes(fresh, writer.cited);
  const kept = keepingSources(texts, originals, stored);
  // A block's own spelling can run into a new neighbour, as two lists or an open fence do.
  const isSound = kept && kept.length <= most && same(spellingsOf(open(kept)), spellingsOf(open(fresh)));
  if (isSound) return kept;
  return fresh.length > most ? writer.tooLong() : fresh;
}

const spellingsOf = (originals: Original[]): string[] => originals.flatMap(({ spelling }) => spelling || []);
const same = (a: string[], b: string[]): boolean =>
  a.length === b.length && a.every((text, at) => text === b[at]);

function open(text: string): Original[] {
  const allowance = new Allowance(MOST_READ, () => {
    throw new Unsupported();
  });
  const writer = new Writer(MOST_READ);
  const originals: Original[] = [];
  let before = "";
  for (const { branch, from, to } of locate(text, nest(parser.parse(text, {})))) {
    if (isDefinition(branch)) {
      originals.push({ from, to });
      continue;
    }
    let part: Part;
    try {
      part = readBlock(branch, allowance);
      // What is read must be fit to send back.
      const checked = Block.safeParse(part);
      if (!checked.success) throw new Unsupported();
      before = writer.one(checked.data as Part, before);
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof Invalid)) throw error;
      const source = text.slice(from, allowance.isSpent ? undefined : to);
      part = { _type: "markdown", markdown: source.replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD") };
      before = writer.one(part, before);
    }
    originals.push({
      part: before ? part : undefined,
      spelling: before,
      from,
      to: allowance.isSpent ? text.length : to,
    });
    if (allowance.isSpent) break;
  }
  return originals;
}

function withKeys(block: Part, key: string): Part {
  let count = 0;
  const keyed = (part: Part): Part => {
    const _key = part._key ?? (count++ ? `${key}-${count - 1}` : key);
    const fields = Object.entries(part).map(([name, value]) => [
      name,
      value?.[0]?._type ? value.map(keyed) : value,
    ]);
    return { _type: part._type, _key, ...Object.fromEntries(fields) };
  };
  return keyed(block);
}

function requireNotes(markdown: string, cited: Map<string, string>): void {
  if (cited.size === 0) return;
  const env: { footnotes?: { refs?: object } } = {};
  parser.block.parse(markdown, parser, env, []);
  for (const [label, at] of cited)
    if (!Object.hasOwn(env.footnotes?.refs ?? {}, `:${label}`))
      refuse(at, `cites “${label.slice(0, 60)}”, but no footnote has that label`);
}

/** `texts`, each as `stored` spells it if it is there, with the link definitions that those may need. */
function keepingSources(texts: string[], originals: Original[], stored: string): string | undefined {
  const unused = new Map<string | undefined, number[]>();
  for (let index = originals.length - 1; index >= 0; index--) {
    const { spelling } = originals[index] as Original;
    const indexes = unused.get(spelling) ?? [];
    indexes.push(index);
    unused.set(spelling, indexes);
  }
  const definitions = unused.get(undefined) ?? [];
  const pieces: (string | number)[] = [];
  for (const text of texts) {
    const index = unused.get(text)?.pop();
    while (index !== undefined && (definitions.at(-1) ?? index) < index)
      pieces.push(definitions.pop() as number);
    pieces.push(index ?? text);
    if (index !== undefined && definitions.at(-1) === index + 1) pieces.push(definitions.pop() as number);
  }
  if (pieces.every((piece) => typeof piece === "string")) return undefined;

  const newline = stored.includes("\r\n") ? "\r\n" : "\n";
  const joined = [...pieces, ...definitions.reverse()].map((piece, at, all) => {
    const gap = at > 0 ? newline + newline : "";
    if (typeof piece === "string") return gap + piece.replaceAll("\n", newline);
    const { from, to } = originals[piece] as Original;
    const followsAsBefore = (all[at - 1] ?? -1) === piece - 1;
    return followsAsBefore ? stored.slice(originals[piece - 1]?.to ?? 0, to) : gap + stored.slice(from, to);
  });
  return joined.join("") + stored.slice(originals.at(-1)?.to);
}
