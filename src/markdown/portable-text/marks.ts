// Portable Text lists each span's marks, while Markdown opens and closes them.
import { type Allowance, DECORATORS, type Part, refuse } from "./parts.ts";

export interface Writing {
  /** Of characters, and of line breaks, which cost far more. */
  allowance: Allowance;
  breaks: Allowance;
  /** The labels of the footnotes that are cited, and where. */
  cited: Map<string, string>;
}

/** A mark that opens (1) or closes (-1), or what stands between (0): a span, a `break` or an object. */
export interface Step {
  part: Part;
  nesting: number;
}

interface Piece {
  part: Part;
  marks: Part[];
}

const decorators = new Map([...DECORATORS.keys()].map((_type) => [_type, { _type } as Part]));
const ORDER = ["em", "strong", "link", ...[...DECORATORS.keys()].slice(2)];
const isCode = ({ _type }: Part): boolean => _type === "code";
const isEmphasis = ({ _type }: Part): boolean => /^(em|strong|strike-through)$/.test(_type);
const isSpace = ({ part, marks }: Piece): boolean => /^[ \t]/.test(part.text ?? "") && !marks.some(isCode);
const isBlank = (piece: Piece): boolean => piece.part._type === "break" || isSpace(piece);

/** The mark that reaches furthest goes outermost, but code is always innermost. Empty for a blank block. */
export function nestMarks(block: Part, writing: Writing, isParagraph: boolean): Step[] {
  const pieces = tidied(piecesOf(block, writing), isParagraph);
  const ends: Map<Part, number>[] = [];
  for (let at = pieces.length - 1; at >= 0; at--)
    ends[at] = new Map(
      pieces[at]?.marks.map((mark) => [mark, isCode(mark) ? -1 : (ends[at + 1]?.get(mark) ?? at)]),
    );

  const steps: Step[] = [];
  const open: Part[] = [];
  const closeFrom = (index: number) =>
    steps.push(
      ...open
        .splice(index)
        .reverse()
        .map((part) => ({ part, nesting: -1 })),
    );
  for (const [at, { part, marks }] of pieces.entries()) {
    const hasNew = marks.some((mark) => !open.includes(mark));
    const ended = open.findIndex((mark) => !marks.includes(mark) || (hasNew && isCode(mark)));
    if (ended >= 0) closeFrom(ended);
    const end = (mark: Part) => ends[at]?.get(mark) ?? at;
    const opening = marks.filter((mark) => !open.includes(mark));
    for (const mark of opening.sort(
      (a, b) => end(b) - end(a) || ORDER.indexOf(a._type) - ORDER.indexOf(b._type),
    )) {
      writing.allowance.spend((mark.href?.length ?? 0) + (mark.title?.length ?? 0));
      open.push(mark);
      steps.push({ part: mark, nesting: 1 });
    }
    const last = steps.at(-1)?.part;
    if (part._type === "span" && last?._type === "span") last.text += part.text ?? "";
    else steps.push({ part: { ...part }, nesting: 0 });
  }
  closeFrom(0);
  return steps;
}

/** Each child with its marks looked up, and each span cut at its line breaks and outer spaces. */
function piecesOf(
  { at, children = [], markDefs = [] }: Part,
  { allowance, breaks, cited }: Writing,
): Piece[] {
  const links = new Map(markDefs.map((link) => [link._key, link]));
  return children.flatMap((child, index): Piece[] => {
    const where = `${at}.children[${index}]`;
    const marks = [...new Set(child.marks)].map(
      (name) =>
        links.get(name) ??
        decorators.get(name) ??
        refuse(
          `${where}.marks`,
          `has “${name.slice(0, 60)}”, which is neither a key in markDefs nor one of: ${[...DECORATORS.keys()].join(", ")}`,
        ),
    );
    if (marks.filter(({ _type }) => _type === "link").length > 1)
      refuse(`${where}.marks`, "has more than one link");
    const outer = marks.filter((mark) => !isCode(mark));
    if (child.label) cited.set(child.label, where);
    if (child._type !== "span") return [{ part: child, marks: outer }];

    allowance.spend(child.text?.length ?? 0);
    const lines = (child.text ?? "").split("\n");
    breaks.spend(lines.length - 1);
    return lines.flatMap((line, number) => [
      ...(number > 0 ? [{ part: { _type: "break" }, marks: outer }] : []),
      ...(marks.some(isCode) ? [line] : cutAtEdges(line))
        .filter(Boolean)
        .map((text) => ({ part: { _type: "span", text }, marks })),
    ]);
  });
}

function cutAtEdges(line: string): string[] {
  const start = line.search(/[^ \t]|$/);
  let end = line.length;
  while (end > start && " \t".includes(line.charAt(end - 1))) end--;
  return [line.slice(0, start), line.slice(start, end), line.slice(end)];
}

/** Drops spaces at the ends of lines, but not within a heading, whose id they shape. Emphasis cannot begin or end with one. */
function tidied(pieces: Piece[], isParagraph: boolean): Piece[] {
  if (pieces.every(isBlank)) return [];
  const sweep = (row: Piece[]): Piece[] => {
    let solid: Piece | undefined;
    let isLineStart = true;
    return row.flatMap((piece) => {
      if (!isSpace(piece)) isLineStart = isParagraph && piece.part._type === "break";
      else if (isLineStart) return [];
      if (!isBlank(piece)) solid = piece;
      return {
        ...piece,
        marks: piece.marks.filter((mark) => !isEmphasis(mark) || solid?.marks.includes(mark)),
      };
    });
  };
  return sweep(sweep(pieces).reverse()).reverse();
}
