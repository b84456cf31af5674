import type { Db, Ref } from "../../db/tables.ts";
import { type CustomField, type FieldValue, readValues, valueParser } from "../../themes/custom-fields.ts";
import type { Scope } from "./declared.ts";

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

export function misfitsAmong(field: CustomField, held: Held[] = []): Held[] {
  const parser = valueParser(field);
  return held.filter(({ value }) => !parser.safeParse(value).success);
}
