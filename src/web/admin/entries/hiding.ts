// With JavaScript the desk says what a page would replace while it is typed. Without, the form comes back once to say so.
import type { Save } from "../../../content/entries/entry.ts";
import { hiddenAt } from "../../../content/entries/hidden.ts";
import { ownAddress } from "../../../content/entries/paths.ts";
import { entryInForm } from "../../../content/previews/subjects.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import type { Fields } from "../../typed.ts";

export class WouldReplace extends Invalid {
  readonly address: string;

  constructor(address: string, hidden: string, field: string) {
    super(
      `Not saved yet: at ${address}, this page would replace ${hidden}. Press the button again to go ahead, or give the page another address.`,
      field,
    );
    this.address = address;
  }
}

/** Only a browser without JavaScript sends `warned_of`, with the address that needs no warning any more. */
export async function warnBeforeReplacing(db: Db, site: Site, save: Save, fields: Fields): Promise<void> {
  const isHome = ["take", "keep"].includes(String([fields.home].flat().at(-1)));
  if (save.kind !== "page" || !("warned_of" in fields) || fields.status !== "published" || isHome) return;
  const { entry } = await entryInForm(db, site, save, fields);
  const address = ownAddress(site, [], entry);
  const hidden = address !== fields.warned_of && (await hiddenAt(db, site, address, entry.id));
  if (hidden) throw new WouldReplace(address, hidden, entry.path ? "path" : "slug");
}
