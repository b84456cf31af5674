// What an entry's field and a site's setting have in common. They are declared in the `fields.ts` of
// `entries/` and `sites/`, and CONTRIBUTING.md says how to add one.
import type { z } from "zod";
import { type Flag, isWebUrl, line, lines, yesNo } from "../fields.ts";

export interface Field<Value = unknown> {
  /** A switch is stored as a `Flag`, and a picture as a name in the site's media library, or empty. */
  type: "switch" | "picture" | "text" | "number";
  label: string;
  /** Reads what a form, the API, the command line or an export sends. */
  parser: z.ZodType<Value>;
  /** The most characters, for the API's description. */
  max?: number;
  /** The largest file that a picture may be, if the library's limit is too generous. */
  maxMb?: number;
  /** The picture may be on another host, and is then stored as its URL. */
  mayBeUrl?: true;
  /** Shown under the control. */
  help?: string;
  /** For the reference and the API's description. Without it, the reference has `help`, or else the label. */
  about?: string;
  /** More for the partial that draws the control, such as the `rows` of views/partials/field.eta. */
  control?: object;
  /** The view draws this one by its name, and leaves it out where it draws the rest. */
  byHand?: true;
  /** What themes call it. Without a name, they read it only through a getter in `build/variables/`. */
  variable?: string;
}

export function onOff(label: string): Field<Flag> {
  return { type: "switch", label, parser: yesNo(label) };
}

export function picture(label: string): Field<string> {
  return { type: "picture", label, parser: line(`The ${nounOf({ label })}`, 255) };
}

/** The picture for shared links, of an entry or of the site. */
export const SHARING_IMAGE: Field<string> = {
  ...picture("Sharing image"),
  parser: line("The sharing image", 2000).refine(
    (image) => !/^\w+:/.test(image) || (/^https:/i.test(image) && isWebUrl(image)),
    "The sharing image must be in the media library, or at an address that starts with https://.",
  ),
  mayBeUrl: true,
};

export function isElsewhere({ mayBeUrl }: Pick<Field, "mayBeUrl">, picture: unknown): boolean {
  return mayBeUrl === true && isWebUrl(String(picture));
}

export function textLine(label: string, max: number): Field<string> {
  const parser = line(`The ${nounOf({ label })}`, max);
  return { type: "text", label, parser, max, control: { attrs: { maxlength: max } } };
}

export function textLines(label: string, max: number, rows: number): Field<string> {
  return { type: "text", label, parser: lines(`The ${nounOf({ label })}`, max), max, control: { rows } };
}

/** The label as it stands inside a sentence: "cover image", but "URL". */
export function nounOf({ label }: Pick<Field, "label">): string {
  return label.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
}

/** A table's rows in order, each with its name. */
export function listed<Name extends string, Row>(table: Record<Name, Row>): (Row & { name: Name })[] {
  return Object.entries<Row>(table).map(([name, row]) => ({ ...row, name: name as Name }));
}

/** An object with a value for each of the fields. */
export function byName<Row extends { name: string }, Value>(
  fields: Row[],
  value: (field: Row) => Value,
): Record<Row["name"], Value> {
  return Object.fromEntries(fields.map((field) => [field.name, value(field)])) as Record<Row["name"], Value>;
}

/** A table's parsers, as the shape of a form. */
export function parsersOf<Table extends Record<string, Field>>(table: Table) {
  return byName(listed(table), ({ parser }) => parser) as { [Name in keyof Table]: Table[Name]["parser"] };
}

/** A stored value as JSON, front matter and themes have it: a switch is true or false. */
export function plainValue({ type }: Field, stored: unknown): unknown {
  return type === "switch" ? stored === 1 : stored;
}
