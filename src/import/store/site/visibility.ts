// An import never lets more people read a site, or what an export holds.
import { hasPassphrase } from "../../../content/sites/privacy.ts";
import { siteById } from "../../../content/sites/site.ts";
import type { Ref, Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import type { Note } from "../../warnings.ts";

/** A blank site takes the stricter of its own and the export's. No export holds a passphrase. */
export async function takeVisibility(
  tx: Tx,
  site: Ref,
  { visibility }: Record<string, unknown>,
  isBlank: boolean,
  warn: Note,
): Promise<void> {
  const own = (await siteById(tx, site.id)).visibility;
  if (own === "private" || (visibility !== "private" && visibility !== "hidden")) return;
  if (isBlank) await tx.updateTable("sites").set({ visibility }).where("id", "=", site.id).execute();
  if (visibility === "hidden") return;
  if (!isBlank) {
    throw new Invalid(
      "The exported site was private, and this one is not. Make this site private in Settings first, or import into an empty site.",
    );
  }
  const readers = (await hasPassphrase(tx, site))
    ? "Readers need the passphrase that this site had before."
    : "An export holds no passphrase, so only members can read it until you choose one in Settings.";
  warn(`The exported site was private, so this one is private too. ${readers}`);
}
