// Which fields a section's posts have, or the site's pages.
import { z } from "zod";
import type { Db, Ref } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { line, lines, parse, requiredLine, yesNo } from "../../fields.ts";
import {
  type CustomField,
  Declarations,
  FIELD_LIMITS,
  FIELD_NAME,
  FIELD_TYPES,
  readDeclared,
  withThemeFields,
} from "../../themes/custom-fields.ts";
import type { Manifest } from "../../themes/manifest.ts";
import { findSection } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import { type Site, siteById } from "../sites/site.ts";
import { firstFreeSlug, slugify } from "../slugs.ts";
import { manifestOf, themeRef } from "../themes/files.ts";

/** Whose fields: a section's posts', or with null the pages'. An entry is one too. */
export interface Scope {
  section_id: number | null;
}

export async function ownFields(db: Db, site: Ref, { section_id }: Scope): Promise<CustomField[]> {
  if (section_id === null) return readDeclared((await siteById(db, site.id)).page_fields);
  return readDeclared((await findSection(db, site, section_id)).fields);
}

export function themeFields(manifest: Manifest, { section_id }: Scope): CustomField[] {
  return manifest.fields?.[section_id === null ? "page" : "post"] ?? [];
}

export async function fieldsIn(db: Db, site: Site, scope: Scope): Promise<CustomField[]> {
  const manifest = await manifestOf(db, themeRef(site));
  return withThemeFields(await ownFields(db, site, scope), themeFields(manifest, scope));
}

/** No entry is touched, so a field that is declared again finds its values. */
function editFields<T>(
  db: Db,
  site: Site,
  scope: Scope,
  change: (fields: CustomField[]) => T | Promise<T>,
): Promise<T> {
  return editSite(db, site, "Changed the custom fields", async (tx) => {
    const fields = await ownFields(tx, site, scope);
    const result = await change(fields);
    const json = JSON.stringify(fields);
    if (scope.section_id === null)
      await tx.updateTable("sites").set({ page_fields: json }).where("id", "=", site.id).execute();
    else {
      const own = tx.updateTable("sections").where("site_id", "=", site.id);
      await own.set({ fields: json }).where("id", "=", scope.section_id).execute();
    }
    return result;
  });
}

/** Replaces the whole list. `name` is what the sender calls it. */
export async function declareFields(
  db: Db,
  site: Site,
  scope: Scope,
  name: string,
  input: unknown,
): Promise<void> {
  const { data = [], error } = Declarations.safeParse(input);
  const issue = error?.issues[0];
  if (issue) throw new Invalid(`${[name, ...issue.path].join(".")} ${issue.message}.`, name);
  await editFields(db, site, scope, (fields) => fields.splice(0, fields.length, ...data));
}

const oneLine = (text: string): string => text.replace(/\p{Cc}+/gu, " ").trim();

const FieldForm = z.object({
  /** The name of the field that is being edited. Empty for a new one. */
  editing: line("The field", FIELD_LIMITS.name).default(""),
  name: line("The name", FIELD_LIMITS.name)
    .refine(
      (name) => name === "" || FIELD_NAME.test(name),
      "The name must start with a letter, and have only the letters a to z, digits, - and _.",
    )
    .default(""),
  label: z.preprocess(
    (label) => (typeof label === "string" ? oneLine(label) : label),
    requiredLine("The label", FIELD_LIMITS.label),
  ),
  type: z.enum(FIELD_TYPES, `The type must be one of: ${FIELD_TYPES.join(", ")}.`),
  choices: lines("The list of choices", 2 * FIELD_LIMITS.choices * FIELD_LIMITS.choice).default(""),
  help: line("The hint", FIELD_LIMITS.help).default(""),
  shown: yesNo("“Show to readers”").default(1),
});

function choicesIn(text: string): string[] {
  const choices = [...new Set(text.split("\n").map(oneLine).filter(Boolean))];
  if (choices.length === 0) throw new Invalid("Write the choices, one on each line.", "choices");
  if (choices.length > FIELD_LIMITS.choices)
    throw new Invalid(`A field has ${FIELD_LIMITS.choices} choices at most.`, "choices");
  if (choices.some(({ length }) => length > FIELD_LIMITS.choice))
    throw new Invalid(`A choice is too long: ${FIELD_LIMITS.choice} characters at most.`, "choices");
  return choices;
}

/** Adds or changes one field. Its name never changes, since entries and themes know it by that. */
export async function saveField(db: Db, site: Site, scope: Scope, input: unknown): Promise<CustomField> {
  const { editing, name, label, type, choices, help, shown } = parse(FieldForm, input);
  const rest = {
    label,
    type,
    ...(type === "choice" && { choices: choicesIn(choices) }),
    ...(help && { help }),
    ...(!shown && { shown: false }),
  };
  return editFields(db, site, scope, async (fields) => {
    const twins = fields.filter((field) => field.label.toLowerCase() === label.toLowerCase());
    // Twins that a program or an import made can still be edited.
    if (twins[0] && !twins.some((twin) => twin.name === editing))
      throw new Invalid(
        `There is already a field labelled “${twins[0].label}”. Choose another label.`,
        "label",
      );
    const field = { name: editing || (await newName(fields, name, label)), ...rest };
    fields[editing ? placeOf(fields, editing) : fields.length] = field;
    return field;
  });
}

async function newName(fields: CustomField[], typed: string, label: string): Promise<string> {
  if (fields.length >= FIELD_LIMITS.fields)
    throw new Invalid(`There is room for ${FIELD_LIMITS.fields} fields. Delete one first.`);
  const named = (name: string) => fields.find((field) => field.name === name);
  const other = named(typed);
  if (other) throw new Invalid(`“${other.label}” already has the name ${typed}. Choose another.`, "name");
  if (typed) return typed;
  const base = (await slugify(label, "ascii")).slice(0, 40).replace(/^(?![a-z])/, "field-");
  const asName = (slug: string): string => slug.replace(/[^a-z\d]+/g, "_").replace(/_$/, "");
  return asName(await firstFreeSlug(base, async (slug) => !named(asName(slug))));
}

export function removeField(db: Db, site: Site, scope: Scope, name: string): Promise<unknown> {
  return editFields(db, site, scope, (fields) => fields.splice(placeOf(fields, name), 1));
}

export function moveField(db: Db, site: Site, scope: Scope, name: string, step: -1 | 1): Promise<unknown> {
  return editFields(db, site, scope, (fields) => {
    const from = placeOf(fields, name);
    fields.splice(Math.max(from + step, 0), 0, ...fields.splice(from, 1));
  });
}

export function placeOf(fields: CustomField[], name: string): number {
  const place = fields.findIndex((field) => field.name === name);
  if (place < 0) throw new NotFound("There is no such field. Someone may have deleted it.");
  return place;
}
