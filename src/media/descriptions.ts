// The alt text of several files, as typed in the library's list.
import { z } from "zod";
import { counted } from "../amounts.ts";
import { editSite } from "../content/sites/edit.ts";
import type { SiteView } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { Conflict, Invalid } from "../errors.ts";
import { line, parse } from "../fields.ts";
import { filesAmong, MAX_ALT, setAlt } from "./library.ts";

const MAX_AT_ONCE = 100;

/** The files whose field `alt_ID` differs from `was_ID`, which is what the list showed. */
export function describedIn(fields: Record<string, unknown>): number[] {
  const ids = Object.keys(fields).flatMap((name) => /^alt_([1-9]\d{0,8})$/.exec(name)?.[1] ?? []);
  return ids.filter((id) => fields[`alt_${id}`] !== fields[`was_${id}`]).map(Number);
}

/** Saves all or none, and says how many. None is saved over a text that its writer has not seen. */
export async function describeFiles(
  db: Db,
  site: SiteView,
  fields: Record<string, unknown>,
): Promise<number> {
  const ids = describedIn(fields);
  if (ids.length === 0) return 0;
  if (ids.length > MAX_AT_ONCE) throw new Invalid(`That is too many descriptions: ${MAX_AT_ONCE} at most.`);
  await editSite(db, site, `Changed the alt text of ${counted(ids.length, "file")}`, async (tx, edit) => {
    // `setAlt` refuses a file that is out of the actor's reach.
    edit.unseen();
    const files = await filesAmong(tx, site, ids);
    if (files.length < ids.length)
      throw new Conflict("Not saved: a file that you described has been deleted.");
    for (const file of files) {
      const { id } = file;
      const [field, was] = [`alt_${id}`, fields[`was_${id}`]];
      const alt = parse(z.object({ [field]: line(`The description of ${file.name}`, MAX_ALT) }), fields)[
        field
      ];
      await setAlt(tx, site, id, { alt });
      if (was !== undefined && was !== file.alt && alt !== file.alt) {
        throw new Conflict(
          `Not saved: the description of ${file.name} is now ${file.alt ? `“${file.alt}”` : "empty"}, since it was changed somewhere else. Save again to replace that.`,
        );
      }
      if (ids.length === 1) edit.describe(`Changed the alt text of ${file.name}`);
    }
  });
  return ids.length;
}
