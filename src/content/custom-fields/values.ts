// What becomes of the values that are sent for an entry. One that is not sent stays, declared or not.
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { isWebUrl } from "../../fields.ts";
import {
  type CustomField,
  FIELD_LIMITS,
  type FieldValue,
  fittedValue,
  readValues,
  valueParser,
  writeValues,
} from "../../themes/custom-fields.ts";
import { requireImage } from "../pictures.ts";
import type { Site } from "../sites/site.ts";
import { fieldsIn, type Scope } from "./declared.ts";
import { namesInUse } from "./held.ts";
import { formName, inForm, isUntouched, type Sent, tooMany, valuesIn } from "./sent.ts";

/** An entry with the values that it had, in the section that it is going to. */
type Holder = Scope & { id?: number; fields: string };

/** A value that stays is not checked again: its field may have changed, or its picture left the library. */
function changesTo(json: string, sent: Sent): [string, FieldValue | null][] {
  const stored = readValues(json);
  return valuesIn(sent).filter(([name, value]) => !isUntouched(stored[name], value));
}

function withChanges(json: string, changes: [string, FieldValue | null][]): string {
  return changes.length > 0 ? writeValues({ ...readValues(json), ...Object.fromEntries(changes) }) : json;
}

/** For showing what was typed, where no field is asked whether it would take it. */
export function withUnchecked(json: string, sent: Sent): string {
  return withChanges(json, changesTo(json, sent));
}

/** The entry's `fields` with those of the sent values that pass, and why the others do not. */
export async function tryValues(
  db: Db,
  site: Site,
  entry: Holder,
  sent: Sent,
): Promise<{ fields: string; refusals: Invalid[] }> {
  const changes = changesTo(entry.fields, sent);
  const declared = changes.length > 0 ? await fieldsIn(db, site, entry) : [];
  const passed: typeof changes = [];
  const refusals: Invalid[] = [];
  const stored = readValues(entry.fields);
  let inUse: Set<string> | undefined;
  for (const [name, value] of changes) {
    const field = declared.find((one) => one.name === name);
    try {
      if (!field && !Object.hasOwn(stored, name)) {
        inUse ??= await namesInUse(db, site, entry);
        if (!inUse.has(name)) throw unknownName(name, declared);
      }
      passed.push([name, field ? await checked(db, site, field, value) : value]);
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      refusals.push(error);
    }
  }
  return { fields: withChanges(entry.fields, passed), refusals };
}

function unknownName(name: string, declared: CustomField[]): Invalid {
  const names = declared.map((field) => field.name).join(", ");
  const advice = names ? `Use one of: ${names}.` : "Add it under Custom fields first.";
  return new Invalid(`There is no custom field named “${name}”. ${advice}`, formName(name));
}

async function checked(db: Db, site: Site, field: CustomField, sent: unknown): Promise<FieldValue | null> {
  const { data: value = null, error } = valueParser(field).safeParse(sent);
  if (error) throw new Invalid(error.issues[0]?.message ?? "", formName(field.name));
  if (field.type === "picture" && value && !isWebUrl(String(value)))
    await requireImage(db, site, String(value), formName(field.name));
  return value;
}

/** The entry's `fields` as a save leaves them. */
export async function savedValues(db: Db, site: Site, entry: Holder, sent: Sent): Promise<string> {
  const { fields, refusals } = await tryValues(db, site, entry, sent);
  if (refusals[0]) throw refusals[0];
  const isOver =
    fields.length > FIELD_LIMITS.json || Object.keys(readValues(fields)).length > FIELD_LIMITS.values;
  if (isOver && fields.length > entry.fields.length) throw tooMany();
  return fields;
}

/** What to send so that the entry gets the values of a revision or another entry, less those that no longer pass. */
export async function valuesLike(
  db: Db,
  site: Site,
  entry: Holder,
  model: string,
): Promise<{ sent: Sent; refusals: Invalid[] }> {
  const emptied = Object.keys(inForm(entry.fields)).map((name) => [name, null]);
  const sent: Sent = { ...Object.fromEntries(emptied), ...inForm(model) };
  const { refusals } = await tryValues(db, site, entry, sent);
  const passing = Object.entries(sent).filter(([name]) => !refusals.some(({ field }) => field === name));
  return { sent: Object.fromEntries(passing), refusals };
}

/** For programs, which trust a field's type: a value that does not fit its field is left out. */
export async function withFittingValues<Entry extends Holder>(
  db: Db,
  site: Site,
  entry: Entry,
): Promise<Entry> {
  const values = readValues(entry.fields);
  if (Object.keys(values).length === 0) return entry;
  const declared = await fieldsIn(db, site, entry);
  const fitted = declared.map((field) => [field.name, fittedValue(field, values[field.name])]);
  return { ...entry, fields: writeValues({ ...values, ...Object.fromEntries(fitted) }) };
}
