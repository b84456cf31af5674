import { editSite } from "../../src/content/sites/edit.ts";
import { writeValues } from "../../src/themes/custom-fields.ts";

export const field = (name, type, more = {}) => ({
  name,
  label: name.replace(/^./, (first) => first.toUpperCase()),
  type,
  ...more,
});

/** Declares a section's fields, or without one those of pages. */
export function declare({ db, site }, section, fields) {
  const json = JSON.stringify(fields);
  return editSite(db, site, "Changed the fields", (tx) =>
    section
      ? tx.updateTable("sections").set({ fields: json }).where("id", "=", section.id).execute()
      : tx.updateTable("sites").set({ page_fields: json }).where("id", "=", site.id).execute(),
  );
}

/** Unchecked, as values are once their field has changed its type. */
export function fill({ db, site }, { id }, values, columns = {}) {
  return editSite(db, site, "Filled in the fields", async (tx, edit) => {
    await tx
      .updateTable("entries")
      .set({ fields: writeValues(values), ...columns })
      .where("id", "=", id)
      .execute();
    edit.onlyEntries([id]);
  });
}
