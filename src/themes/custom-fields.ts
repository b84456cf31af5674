// What a custom field is. A section, a site's pages and a theme declare them alike, and an entry holds the values.
import { z } from "zod";
import { isWebUrl, line, yesNo } from "../fields.ts";

export const FIELD_TYPES = ["text", "number", "date", "boolean", "link", "picture", "choice"] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const FIELD_LIMITS = {
  /** In one declaration. */
  fields: 50,
  name: 50,
  label: 200,
  help: 500,
  choices: 100,
  choice: 200,
  /** The characters of one value. */
  text: 2000,
  /** An entry's values, declared or not, and the characters of their JSON. A build holds them all in memory. */
  values: 200,
  json: 20_000,
};

export const FIELD_NAME = new RegExp(`^[a-z][\\w-]{0,${FIELD_LIMITS.name - 1}}$`, "i");

export interface CustomField {
  /** Themes read `page.Params.NAME`. */
  name: string;
  label: string;
  type: FieldType;
  /** For a choice alone. */
  choices?: string[];
  help?: string;
  /** False keeps it out of `page.Fields`, which the built-in themes list. An import declares its fields so. */
  shown?: boolean;
}

/** A date is YYYY-MM-DD. A picture is a name in the site's library, or a URL. An empty field has no value. */
export type FieldValue = string | number | boolean;
export type FieldValues = Record<string, FieldValue>;

const text = (max: number): z.ZodString =>
  z.string("must be text in quotes").trim().max(max, `may have ${max} characters at most`);
const words = (max: number): z.ZodString =>
  text(max)
    .min(1, "cannot be empty")
    .regex(/^\P{Cc}*$/u, "must be one line");

/** Its messages follow the name of what is wrong: "label cannot be empty". */
const Declaration = z
  .strictObject({
    name: text(FIELD_LIMITS.name).regex(
      FIELD_NAME,
      "must be letters, digits, - and _, starting with a letter",
    ),
    label: words(FIELD_LIMITS.label),
    type: z.enum(FIELD_TYPES, `must be one of ${FIELD_TYPES.join(", ")}`),
    choices: z
      .array(words(FIELD_LIMITS.choice), "must be a list of texts")
      .max(FIELD_LIMITS.choices, `may be ${FIELD_LIMITS.choices} at most`)
      .refine((choices) => new Set(choices).size === choices.length, "must differ from each other")
      .optional(),
    help: text(FIELD_LIMITS.help).optional(),
    shown: z.boolean("must be true or false").optional(),
  })
  .refine(({ type, choices }) => type !== "choice" || choices?.length, {
    path: ["choices"],
    error: "cannot be empty",
  })
  .refine(({ type, choices }) => type === "choice" || !choices, {
    path: ["choices"],
    error: "are only for a choice",
  }) satisfies z.ZodType<CustomField>;

export const Declarations = z
  .array(Declaration, "must be a list")
  .max(FIELD_LIMITS.fields, `may be ${FIELD_LIMITS.fields} at most`)
  .superRefine((fields, context) => {
    const again = fields.findIndex(({ name }, at) => fields.findIndex((other) => other.name === name) < at);
    if (again >= 0)
      context.addIssue({
        code: "custom",
        path: [again, "name"],
        message: "is already that of another field",
      });
  });

/** Making a parser takes far longer than using one, and a build reads every entry's values. */
const parsers = new WeakMap<CustomField, z.ZodType<FieldValue | null>>();

/** Reads what a form, the API or front matter gives for a field. Null is no value. */
export function valueParser(field: CustomField): z.ZodType<FieldValue | null> {
  const parser = parsers.get(field) ?? z.preprocess(nullIfBlank, PARSERS[field.type](field).nullable());
  parsers.set(field, parser);
  return parser;
}

const nullIfBlank = (typed: unknown): unknown => (typeof typed === "string" && !typed.trim() ? null : typed);

const oneLine = ({ label }: CustomField): z.ZodType<string> =>
  z.preprocess(
    (typed) => (typeof typed === "number" || typeof typed === "boolean" ? String(typed) : typed),
    line(label, FIELD_LIMITS.text),
  );

const PARSERS: Record<FieldType, (field: CustomField) => z.ZodType<FieldValue>> = {
  text: oneLine,
  number(field) {
    const error = `${field.label} must be a number, such as 2024 or 4.5.`;
    return oneLine(field)
      .refine((typed) => /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(typed), error)
      .transform(Number)
      .refine(
        (number) => Math.abs(number) <= Number.MAX_SAFE_INTEGER,
        `${field.label} is too large a number.`,
      );
  },
  date: ({ label }) => z.iso.date(`${label} must be a date, such as 2024-05-31.`),
  boolean: ({ label }) => yesNo(label).transform(Boolean),
  link: (field) =>
    oneLine(field).refine(isLink, `${field.label} must be a link, such as https://example.org/ or /about/.`),
  picture: (field) =>
    oneLine(field).refine(
      (image) => !/^\w+:/.test(image) || isWebUrl(image),
      `${field.label} must be in the media library, or at an address that starts with https://.`,
    ),
  choice: (field) =>
    oneLine(field).refine(
      (choice) => field.choices?.includes(choice),
      `${field.label} must be one of: ${field.choices?.join(", ")}.`,
    ),
};

function isLink(link: string): boolean {
  return isWebUrl(link) || /^(\/(?![/\\])|mailto:|tel:)\S*$/i.test(link);
}

/**
 * A stored value as its field's type has it, or null if it does not fit. The type may have changed since the value
 * was saved, so whoever shows one asks here: a text that became a link must not be `javascript:`.
 */
export function fittedValue(field: CustomField, stored: FieldValue | undefined): FieldValue | null {
  return stored === undefined ? null : (valueParser(field).safeParse(stored).data ?? null);
}

/** Reads `sections.fields` or `sites.page_fields`. */
export function readDeclared(json: string): CustomField[] {
  return JSON.parse(json);
}

/** Reads `entries.fields`. It has no prototype, so that `constructor` is a name like any other. */
export function readValues(json: string): FieldValues {
  return Object.assign(Object.create(null), JSON.parse(json));
}

/** For `entries.fields`. The same values always give the same text. */
export function writeValues(values: Record<string, FieldValue | null | undefined>): string {
  const kept = Object.entries(values).filter(([, value]) => (value ?? "") !== "");
  return JSON.stringify(Object.fromEntries(kept.sort(([a], [b]) => (a < b ? -1 : 1))));
}

/** A section's or the site's own fields, and then the theme's. Of two with one name, their own counts. */
export function withThemeFields(own: CustomField[], themes: CustomField[] = []): CustomField[] {
  return [...own, ...themes.filter(({ name }) => !own.some((field) => field.name === name))];
}
