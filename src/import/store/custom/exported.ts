// The custom fields of Pressrun's own export.
import { readValues, withThemeFields, writeValues } from "../../../themes/custom-fields.ts";
import type { Belongings, Entry } from "../../items.ts";
import { type Layout, withinExport } from "../media/relink.ts";
import { declaredBy, PAGES } from "./declare.ts";

/** An entry's values, with its pictures and links led to where merging into another site has put them. */
export function relinkedValues(layout: Layout, belongings: Belongings, { kind, exact }: Entry): string {
  const values = readValues(exact?.columns.fields ?? "{}");
  if (Object.keys(values).length === 0) return "{}";
  const own = declaredBy(belongings).get(
    kind === "page" ? PAGES : (exact?.section ?? belongings.main_section),
  );
  for (const { name, type } of withThemeFields(own ?? [], belongings.themeFields?.[kind])) {
    const value = values[name];
    if (typeof value !== "string") continue;
    if (type === "picture") values[name] = layout.library.newNameOf(value);
    if (type === "link") values[name] = withinExport(layout, value) ?? value;
  }
  return writeValues(values);
}
