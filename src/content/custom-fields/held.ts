import type { Db, Ref } from "../../db/tables.ts";
import { type CustomField, type FieldValue, readValues, valueParser } from "../../themes/custom-fields.ts";
import type { Scope } from "./declared.ts";

/** The saved values of a section's posts or of the pages, by name. Drafts and the trash count. */
export async function heldValues(
  db: Db,
  site: Ref,
  { section_id }: Scope,
): Promise<Map<string, FieldValue[]>> {
  const rows = await db
    .selectFrom("entries")
    .select("fields")
    .where("site_id", "=", site.id)
    .where((row) => (section_id === null ? row("kind", "=", "page") : row("section_id", "=", section_id)))
    .where("fields", "<>", "{}")
    .orderBy("id")
    .execute();
  const held = new Map<string, FieldValue[]>();
  for (const row of rows) {
    for (const [name, value] of Object.entries(readValues(row.fields))) {
      const values = held.get(name) ?? [];
      values.push(value);
      held.set(name, values);
    }
  }
  return held;
}

export function misfitsAmong(field: CustomField, values: FieldValue[] = []): number {
  const parser = valueParser(field);
  return values.filter((value) => !parser.safeParse(value).success).length;
}
