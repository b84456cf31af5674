import type { Db, Ref } from "../../db/tables.ts";
import {
  type CustomField,
  type FieldValue,
  readDeclared,
  readValues,
  valueParser,
} from "../../themes/custom-fields.ts";
import { sectionsOf } from "../sections/sections.ts";
import type { Scope } from "./declared.ts";
import { valuesIn } from "./sent.ts";

export interface Held {
  entry: { id: number; title: string };
  value: FieldValue;
}

/** The saved values of a section's posts or of the pages, by name. Drafts and the trash count. */
export async function heldValues(db: Db, site: Ref, { section_id }: Scope): Promise<Map<string, Held[]>> {
  const entries = await db
    .selectFrom("entries")
    .select(["id", "title", "fields"])
    .where("site_id", "=", site.id)
    .where((row) => (section_id === null ? row("kind", "=", "page") : row("section_id", "=", section_id)))
    .where("fields", "<>", "{}")
    .orderBy("id")
    .execute();
  const held = new Map<string, Held[]>();
  for (const entry of entries) {
    for (const [name, value] of Object.entries(readValues(entry.fields))) {
      const values = held.get(name) ?? [];
      values.push({ entry, value });
      held.set(name, values);
    }
  }
  return held;
}

/**
 * The names that an entry may take without a field for them, since they are no slips: those of another section,
 * which it may be leaving, and those that its neighbours, its history or its autosaved copies hold.
 */
export async function namesInUse(db: Db, site: Ref, entry: Scope & Partial<Ref>): Promise<Set<string>> {
  const own = async (table: "revisions" | "working_copies") => {
    const rows = db.selectFrom(table).select("fields").where("site_id", "=", site.id);
    return (await rows.where("entry_id", "=", entry.id ?? 0).execute()).map(({ fields }) =>
      JSON.parse(fields ?? "{}"),
    );
  };
  const sections = entry.section_id === null ? [] : await sectionsOf(db, site);
  return new Set([
    ...sections.flatMap(({ fields }) => readDeclared(fields).map(({ name }) => name)),
    ...(await heldValues(db, site, entry)).keys(),
    ...(await own("revisions")).flatMap(Object.keys),
    ...(await own("working_copies")).flatMap((typed) => valuesIn(typed).map(([name]) => name)),
  ]);
}

export function misfitsAmong(field: CustomField, held: Held[] = []): Held[] {
  const parser = valueParser(field);
  return held.filter(({ value }) => !parser.safeParse(value).success);
}
