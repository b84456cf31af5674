// From what the editor's controls send to the fields of an entry.
import type { FastifyRequest } from "fastify";
import { readChoice } from "../../../content/catalogue/choices.ts";
import type { Save } from "../../../content/entries/entry.ts";
import { categoriesAmong } from "../../../content/entries/filing.ts";
import { MAX_BODY } from "../../../content/entries/form.ts";
import { findOriginal, originalNamed } from "../../../content/entries/linked.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { fieldsOf } from "../../forms.ts";
import type { Fields } from "../../typed.ts";

/** The longest text, if every character takes twelve bytes of percent-encoding, and the other fields. */
export const ENTRY_BODY_LIMIT = 12 * MAX_BODY + 2 ** 20;

/** Stands for an author who has left and has no name. */
export const FORMER_MEMBER = "A former member";
/** More than a post may have, so that too many are still refused. */
const MAX_IDS = 500;

/** These checkboxes send nothing when none is ticked. */
export function withUnticked(fields: Fields): Fields {
  return { category_ids: [], show_in_nav: "false", ...fields };
}

/** The values of a field that could be ids. */
export function idsIn(values: unknown): number[] {
  const texts = [values].flat().slice(0, MAX_IDS).map(String);
  return texts.filter((text) => /^\d{1,9}$/.test(text)).map(Number);
}

/** A category may be deleted while the editor shows it ticked. That refuses a script's save, but not a writer's. */
export async function editorFields(
  db: Db,
  request: FastifyRequest,
): Promise<{ fields: Fields; hasLostCategory: boolean }> {
  const fields = withUnticked(fieldsOf(request));
  const ticked = [fields.category_ids].flat().filter(Boolean).map(String);
  if (!("copy" in fields) || ticked.length === 0) return { fields, hasLostCategory: false };
  const known = new Set((await categoriesAmong(db, request.site, idsIn(ticked))).map(({ id }) => String(id)));
  const category_ids = ticked.filter((id) => known.has(id));
  return { fields: { ...fields, category_ids }, hasLostCategory: category_ids.length < ticked.length };
}

/** Turns the names in the pickers into ids. An autosave leaves out one that is `halfTyped`, where a save refuses it. */
export async function withPicked(
  db: Db,
  site: Site,
  save: Save,
  fields: Fields,
  halfTyped: "refuse" | "skip" = "refuse",
): Promise<Fields> {
  const picked = { ...fields };
  for (const [name, read] of Object.entries({ byline_id: pickedAuthor, translation_of: pickedOriginal })) {
    if (!(`${name}_name` in fields)) continue;
    const value = await read(db, site, fields, save).catch((error: unknown) => {
      if (halfTyped === "refuse" || !(error instanceof Invalid)) throw error;
    });
    if (value === undefined) delete picked[name];
    else picked[name] = String(value);
  }
  return picked;
}

async function pickedAuthor(db: Db, site: Site, fields: Fields): Promise<unknown> {
  if (fields.byline_id_name === FORMER_MEMBER) return fields.byline_id;
  return (await readChoice(db, site, "authors", fields, "byline_id"))?.id ?? "";
}

/** This picker starts empty, and then changes nothing. So a tab that is out of date undoes no link. */
async function pickedOriginal(db: Db, site: Site, fields: Fields, save: Save): Promise<unknown> {
  const typed = String(fields.translation_of_name).trim().slice(0, 1000);
  if (!typed) return undefined;
  const chosen = await findOriginal(db, site, save.kind, idsIn(fields.translation_of)[0] ?? 0);
  return (chosen?.name === typed ? chosen : await originalNamed(db, site, save, typed)).id;
}
