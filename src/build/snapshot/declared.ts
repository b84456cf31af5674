import { type CustomField, readDeclared, withThemeFields } from "../../themes/custom-fields.ts";
import type { Manifest } from "../../themes/manifest.ts";
import type { PlacedEntry } from "./entries.ts";
import type { Snapshot } from "./site.ts";

/** What decides which custom fields an entry has. */
export type Holder = Pick<PlacedEntry, "kind" | "section_id">;

export function declaredFor(
  { site, sections }: Pick<Snapshot, "site" | "sections">,
  manifest: Manifest,
  { kind, section_id }: Holder,
): CustomField[] {
  const own = kind === "page" ? site.page_fields : sections.find(({ id }) => id === section_id)?.fields;
  return withThemeFields(readDeclared(own ?? "[]"), manifest.fields?.[kind]);
}
