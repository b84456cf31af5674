import type { Db } from "../../db/tables.ts";
import { offeredTemplate } from "../custom-fields/templates.ts";
import { valuesLike } from "../custom-fields/values.ts";
import { editSite } from "../sites/edit.ts";
import { hasRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { findCurrent } from "./current.ts";
import { type Entry, type EntryKind, nameOf } from "./entry.ts";
import { fieldsFor } from "./fields.ts";
import { MAX_TITLE } from "./form.ts";
import { saveEntry } from "./save.ts";

const SUFFIX = " (copy)";

/** A draft with the entry's text and fields. Its address, date, translations and comments stay with the original. */
export function duplicateEntry(db: Db, site: Site, kind: EntryKind, id: number): Promise<Entry> {
  return editSite(db, site, "", async (tx, edit) => {
    const entry = await findCurrent(tx, site, kind, id);
    edit.describe(`Duplicated “${nameOf(entry)}”`);
    edit.onlyEntries([]);
    const { summary, body, section_id, category_ids, byline_id } = entry;
    const title = entry.title && [...entry.title].slice(0, MAX_TITLE[kind] - SUFFIX.length).join("") + SUFFIX;
    const fields = {
      ...Object.fromEntries(fieldsFor(kind).map(({ name }) => [name, entry[name]])),
      ...(kind === "post" && { section_id, category_ids }),
      // An author may only write under their own name.
      ...(kind === "post" && hasRole(site, "editor") && { byline_id }),
      ...(await valuesLike(tx, site, { section_id, fields: "{}" }, entry.fields)).sent,
      template: await offeredTemplate(tx, site, entry),
      ...{ title, summary, body, path: "", status: "draft" },
    };
    return saveEntry(tx, site, { kind, authorId: site.actor?.userId ?? null }, fields);
  });
}
