// Markdown nests its lists and quotes, while standard Portable Text has a run of blocks for each.
import { filled, type Part } from "./parts.ts";

const isParagraph = (part?: Part): boolean => part?._type === "block" && part.style === "normal";
const isNumbered = (kind?: string): boolean => kind === "number";

/** Within these, the format's own tools take the style `blockquote` for a plain paragraph. */
const isQuote = (type?: string): boolean => type === "blockquote" || type === "callout";

/** Two such runs would be taken for one. */
function joins(before: Part | undefined, part: Part): boolean {
  return before?._type === part._type && isNumbered(before.kind) === isNumbered(part.kind);
}

/** Lists and quotes as standard blocks, where those can say the same. */
export function flatten(parts: Part[], isQuoted = false): Part[] {
  return parts.flatMap((part, index) => {
    const run = joins(parts[index - 1], part)
      ? undefined
      : (itemBlocks(part, 1) ?? (isQuoted ? undefined : quoteBlocks(part)));
    return run ?? flattenWithin(part);
  });
}

function flattenWithin(part: Part): Part {
  if (Array.isArray(part.items)) return { ...part, items: part.items.map(flattenWithin) };
  return Array.isArray(part.content)
    ? { ...part, content: flatten(part.content, isQuote(part._type)) }
    : part;
}

function quoteBlocks({ _type, content = [] }: Part): Part[] | undefined {
  if (_type !== "blockquote" || content.length === 0 || !content.every(isParagraph)) return undefined;
  return content.map((block) => ({ ...block, style: "blockquote" }));
}

function itemBlocks({ _type, kind, items = [], start, loose }: Part, level: number): Part[] | undefined {
  if (_type !== "list") return undefined;
  const blocks: Part[][] = [];
  for (const [index, { checked, content: [text, inner, more] = [] }] of items.entries()) {
    const below = inner ? itemBlocks(inner, level + 1) : [];
    if (!text || !isParagraph(text) || !below || more) return undefined;
    const listItem = isNumbered(kind) ? kind : checked === undefined ? "bullet" : "task";
    const own = { ...(checked !== undefined && { checked }), ...filled({ loose }) };
    blocks.push(
      [{ ...text, listItem, level, ...own, ...(index === 0 && start !== undefined && { start }) }],
      below,
    );
  }
  return blocks.flat();
}

/** The reverse of `flatten`. Each part learns where in `at` it was sent. */
export function group(sent: Part[], at: string, parent?: string): Part[] {
  const parts: Part[] = [];
  let open: { level: number; list: Part }[] = [];
  let quote: Part | undefined;
  for (const [index, one] of sent.entries()) {
    const part = { at: `${at}[${index}]`, ...one };
    if (part.style === "blockquote" && isQuote(parent)) part.style = "normal";
    const { listItem: kind, level = 1, checked, start, loose, ...block } = part;
    const isQuoted = part._type === "block" && part.style === "blockquote";
    if (kind || !isQuoted) quote = undefined;
    if (kind) {
      // A level that was skipped has no item to hang from, so it is left out.
      const closed = open.findIndex((outer) => outer.level >= level);
      const [sibling] = closed < 0 ? [] : open.splice(closed);
      const fresh: Part = {
        _type: "list",
        at: part.at,
        kind: isNumbered(kind) ? kind : "bullet",
        start,
        items: [],
      };
      const list = sibling && joins(sibling.list, fresh) ? sibling.list : fresh;
      if (list === fresh) (open.at(-1)?.list.items?.at(-1)?.content ?? parts).push(list);
      list.loose ||= loose;
      list.items?.push({
        _type: "list-item",
        checked: checked ?? (kind === "task" ? false : undefined),
        content: [block],
      });
      open.push({ level, list });
      continue;
    }
    open = [];
    if (!isQuoted) parts.push(part);
    else {
      if (!quote) {
        quote = { _type: "blockquote", at: part.at, content: [] };
        parts.push(quote);
      }
      quote.content?.push({ ...part, style: "normal" });
    }
  }
  return parts;
}
