import { z } from "zod";
import type { Db } from "../../db/tables.ts";
import { id, line, lines, many, orNone, parse, wholeNumber } from "../../fields.ts";
import { siteUrl } from "../addresses.ts";
import { formName, readSent, type Sent, valuesIn } from "../custom-fields/sent.ts";
import { parsersOf } from "../fields.ts";
import { readInstallation } from "../installation.ts";
import type { Site } from "../sites/site.ts";
import type { EntryKind } from "./entry.ts";
import { ENTRY_FIELDS } from "./fields.ts";
import { withoutSiteUrl } from "./typed-path.ts";

export const MAX_BODY = 2_000_000;
export const MAX_SUMMARY = 500;
export const MAX_TITLE = { post: 500, page: 200 };

const last = (value: unknown): unknown => [value].flat().at(-1);

/** A field that is left out keeps its value. */
function entryForm(kind: EntryKind) {
  return z
    .object({
      guid: line("The guid", 200),
      /** The version that the writer started from. Without it, the save is not checked. */
      version: orNone(wholeNumber("The version", 0, 2 ** 31 - 1)),
      title: line("The title", MAX_TITLE[kind]),
      slug: line("The slug", 1000),
      body: lines("The text", MAX_BODY),
      summary: line("The summary", MAX_SUMMARY),
      status: z.enum(["draft", "published"], "The status must be draft or published."),
      published_at: line("The date", 40),
      section_id: id("The section"),
      byline_id: orNone(id("The author")),
      category_ids: many(id("A category"), 200),
      /** Names, separated by commas. */
      new_categories: line("The list of new categories", 1000),
      translation_of: z.preprocess(last, orNone(id("The original"))),
      /** Translations to take out of the entry's group. */
      unlink_ids: many(id("A translation"), 200),
      /** The switch "Use as the home page" says what was done to it, so a tab that left it alone undoes nothing. */
      home: z.preprocess(last, z.enum(["take", "keep", "leave"], "Home must be take, keep or leave.")),
      page_type: z.literal(["0", 0], "The only page type is Normal (0).").transform(Number),
      template: line("The template", 100),
      ...parsersOf(ENTRY_FIELDS),
    })
    .partial();
}

const FORMS = { post: entryForm("post"), page: entryForm("page") };

export type EntryForm = z.output<typeof FORMS.post> & Sent;

/** A form's fields before they are checked: half a date is still worth keeping. */
export type Typed = Record<string, string | string[]>;

const MAX_TYPED = 10_000;
const TypedForm = z
  .object({
    ...Object.fromEntries(
      Object.keys(FORMS.post.shape).map((name) => [
        name,
        z.preprocess((value) => String(last(value)), lines(`The field ${name}`, MAX_TYPED)),
      ]),
    ),
    body: lines("The text", MAX_BODY),
    category_ids: many(z.preprocess(String, line("A category", 10)), 200),
    unlink_ids: many(z.preprocess(String, line("A translation", 10)), 200),
  })
  .partial();

/** Keeps an entry's own fields, and checks only their size. */
export function readTyped(input: unknown): Typed {
  const values = valuesIn(readSent(input, MAX_TYPED)).map(([name, value]) => [
    formName(name),
    `${value ?? ""}`,
  ]);
  return { ...parse(TypedForm, input), ...Object.fromEntries(values) };
}

/** Those of the typed fields that a save would accept, without the custom ones. */
export function validPart(kind: EntryKind, typed: Typed): EntryForm {
  const fields = Object.entries(typed).map(([name, value]) => FORMS[kind].safeParse({ [name]: value }).data);
  return Object.assign({}, ...fields);
}

/** `readEntryForm`, where the path may be a pasted link to the site. */
export async function readFormFor(db: Db, site: Site, kind: EntryKind, input: unknown): Promise<EntryForm> {
  const { path } = Object(input);
  if (typeof path !== "string" || /^(\/|$)/.test(path)) return readEntryForm(kind, input);
  const installation = await readInstallation(db);
  const urls = [siteUrl(installation, site), siteUrl(installation, { ...site, url: "" })];
  return readEntryForm(kind, { ...Object(input), path: withoutSiteUrl(path, urls) });
}

export function readEntryForm(kind: EntryKind, input: unknown): EntryForm {
  return { ...parse(FORMS[kind], input), ...readSent(input) };
}
