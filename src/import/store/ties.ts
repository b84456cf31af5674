// What a source names by key or guid: the original of each translation, and the home page of Pressrun's own export.
// Entries have ids only once all are stored, so these are tied in the import's last transaction.
import { setHomePage } from "../../content/entries/home-page.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Tx } from "../../db/tables.ts";
import { naming } from "../readers/pressrun/files.ts";
import { noteIn } from "../report.ts";
import type { Import } from "./context.ts";
import type { Layout } from "./media/relink.ts";
import type { Arrangement } from "./site/belongings.ts";
import { type Survey, subjectOf } from "./survey.ts";

/** Warns now of what cannot be tied, as a dry run must too, and gives the change that ties the rest. */
export function tieHomePage(
  importing: Import,
  { survey: { outlines }, places }: Layout,
  { belongings: { home }, isBlank }: Arrangement,
): (tx: Tx) => Promise<void> {
  const { site, report } = importing;
  const page = outlines.find(
    ({ guid, isNew, isLive }) => (isNew || (isBlank && isLive)) && guid === home?.guid,
  );
  const address = places.byKey.get(page?.key ?? "")?.address;
  if (page && !isBlank) {
    const message = `It was the export’s home page. This site is not empty, so it keeps its own, and this page is at ${address}.`;
    noteIn(report, subjectOf(page))(message, "site");
  }

  return async (tx) => {
    const id = isBlank && page && (await entriesByGuid(tx, site)).get(page.guid)?.id;
    if (!id) return;
    await naming("The export’s home page", () => setHomePage(tx, site, id));
    // Choosing a home page redirects its own address, which the exported site may not have done.
    if (!home?.oldAddresses.includes(address ?? ""))
      await tx
        .deleteFrom("redirects")
        .where("entry_id", "=", id)
        .where("source", "=", address ?? "")
        .execute();
  };
}

/** As `tieHomePage`. */
export function tieTranslations(importing: Import, survey: Survey): (tx: Tx) => Promise<void> {
  const originals = originalsAmong(importing, survey);
  return async (tx) => {
    if (originals.size === 0) return;
    const stored = await entriesByGuid(tx, importing.site);
    for (const [guid, originalGuid] of originals) {
      const [entry, original] = [stored.get(guid), stored.get(originalGuid)];
      if (!entry || original?.kind !== entry.kind) continue;
      // One that the site already had may have become a translation since.
      const translation_of = original.translation_of ?? original.id;
      await tx.updateTable("entries").set({ translation_of }).where("id", "=", entry.id).execute();
    }
  };
}

/** By guid. A translation of a translation gets that one's original, as it does in the editor. */
function originalsAmong({ report }: Import, { outlines, belongings }: Survey): Map<string, string> {
  const byName = new Map(outlines.map((outline) => [belongings ? outline.guid : outline.key, outline]));
  const originals = new Map<string, string>();
  for (const entry of outlines.filter(({ isNew, translationOf }) => isNew && translationOf)) {
    const named = byName.get(entry.translationOf ?? "");
    const original = named?.translationOf ? byName.get(named.translationOf) : named;
    if (original?.kind === entry.kind && !original.translationOf) originals.set(entry.guid, original.guid);
    else {
      const message = `The export has no ${entry.kind} that is its original, so it is not linked as a translation.`;
      noteIn(report, subjectOf(entry))(message, "detail");
    }
  }
  return originals;
}

async function entriesByGuid(tx: Tx, site: Site) {
  const rows = await tx
    .selectFrom("entries")
    .select(["id", "guid", "kind", "translation_of"])
    .where("site_id", "=", site.id)
    .execute();
  return new Map(rows.map((row) => [row.guid, row]));
}
