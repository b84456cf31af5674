import { sectionsOf } from "../../../content/sections/sections.ts";
import { siteById } from "../../../content/sites/site.ts";
import type { Db, Ref, Tx } from "../../../db/tables.ts";
import {
  type CustomField,
  FIELD_LIMITS,
  readDeclared,
  withThemeFields,
} from "../../../themes/custom-fields.ts";
import type { Belongings } from "../../items.ts";
import { named } from "../../report.ts";
import type { Note } from "../../warnings.ts";

/** Custom fields by a section's slug, and those of pages under `PAGES`. */
export type Declared = Map<string, CustomField[]>;
export const PAGES = "";

export async function declaredIn(db: Db, site: Ref): Promise<Declared> {
  const declared: Declared = new Map([[PAGES, readDeclared((await siteById(db, site.id)).page_fields)]]);
  for (const { slug, fields } of await sectionsOf(db, site)) declared.set(slug, readDeclared(fields));
  return declared;
}

export function declaredBy({ page_fields, sections }: Belongings): Declared {
  return new Map([[PAGES, page_fields], ...sections.map(({ slug, fields }) => [slug, fields] as const)]);
}

/** A field that the site has stays as it is. */
export async function declare(tx: Tx, site: Ref, added: Declared, warn: Note): Promise<void> {
  for (const [holder, own] of await declaredIn(tx, site)) {
    const hidden = (added.get(holder) ?? []).filter(({ shown }) => shown === false).map(({ name }) => name);
    for (const { label } of own.filter(({ name, shown }) => shown !== false && hidden.includes(name)))
      warn(`The source keeps the field “${label}” from readers, but this site shows it.`, "public");
    const all = withThemeFields(own, added.get(holder));
    const leftOut = named(all.splice(FIELD_LIMITS.fields).map(({ label }) => `“${label}”`));
    const rule = `${holder === PAGES ? "Pages have" : "A section has"} ${FIELD_LIMITS.fields} custom fields at most`;
    if (leftOut) warn(`${rule}, so the editor does not offer ${leftOut}. Their values are kept.`, "detail");
    if (all.length === own.length) continue;
    const fields = JSON.stringify(all);
    await (holder === PAGES
      ? tx.updateTable("sites").set({ page_fields: fields }).where("id", "=", site.id)
      : tx.updateTable("sections").set({ fields }).where("site_id", "=", site.id).where("slug", "=", holder)
    ).execute();
  }
}
