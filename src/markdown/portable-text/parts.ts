// What reading and writing Portable Text share. `schema.ts` says which fields each type has.
import { Invalid } from "../../errors.ts";
import { taskLists } from "../blocks/task.ts";
import { createOutlineParser } from "../outline.ts";

/** A block, a span, or any other object of the format. */
export interface Part {
  _type: string;
  _key?: string;
  /** Where a client sent it, for refusals. */
  at?: string;
  style?: string;
  anchor?: string;
  classes?: string[];
  children?: Part[];
  markDefs?: Part[];
  text?: string;
  marks?: string[];
  listItem?: string;
  level?: number;
  checked?: boolean;
  start?: number;
  loose?: boolean;
  kind?: string;
  items?: Part[];
  content?: Part[];
  heading?: Part[];
  tone?: string;
  label?: string;
  src?: string;
  alt?: string;
  title?: string;
  href?: string;
  width?: string;
  images?: Part[];
  code?: string;
  language?: string;
  info?: string;
  source?: string;
  display?: boolean;
  html?: string;
  markdown?: string;
  headerRows?: number;
  alignment?: (string | null)[];
  rows?: Part[];
  cells?: Part[];
  value?: Part[];
}

export const FIELD = "body_portable_text";
/** Lists, quotes, callouts, solutions and footnotes inside one another. */
export const DEEPEST = 20;
export const TOO_DEEP = `is nested more than ${DEEPEST} deep`;

/** Each decorator's tag. Of two that cover the same text, the first goes outside. */
export const DECORATORS = new Map(
  Object.entries({
    em: "em",
    strong: "strong",
    "strike-through": "s",
    underline: "u",
    highlight: "mark",
    sup: "sup",
    sub: "sub",
    kbd: "kbd",
    code: "code",
  }),
);

export const parser = createOutlineParser().use(taskLists);

/** Markdown that has no faithful form in Portable Text. Its block stays Markdown. */
export class Unsupported extends Error {}

export function refuse(at: string | undefined, reason: string): never {
  throw new Invalid(`“${at ?? FIELD}” ${reason}.`, FIELD);
}

/** Without the fields that are empty. */
export function filled<Fields extends object>(fields: Fields): Partial<Fields> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value)) as Partial<Fields>;
}

/** Counts characters as they are made, since a long address that is used often can multiply a text. */
export class Allowance {
  private left: number;
  private readonly exceed: () => never;

  constructor(most: number, exceed: () => never) {
    this.left = most;
    this.exceed = exceed;
  }

  get isSpent(): boolean {
    return this.left < 0;
  }

  spend(size: number): void {
    this.left -= size;
    if (this.isSpent) this.exceed();
  }
}
