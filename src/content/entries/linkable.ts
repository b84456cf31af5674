import type { Db } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { encodeAddress, entryAddress } from "../addresses.ts";
import type { Site } from "../sites/site.ts";
import { type EntryKind, isPublic, shownTitle } from "./entry.ts";

const MOST = 6;

export interface Linkable {
  kind: EntryKind;
  title: string;
  /** From the site's root, so that a link outlasts a change of domain. */
  address: string;
}

/**
 * The newest posts and pages with every word of `typed` in their title, after one that has just that title.
 * Only what is live: a link to anything else would be broken, and a draft's address may still change.
 */
export async function findLinkable(db: Db, site: Site, typed: string, kind?: EntryKind): Promise<Linkable[]> {
  const words = typed.split(/\s+/).filter(Boolean).slice(0, 8);
  const rows = await db
    .selectFrom("entries")
    .leftJoin("sections", "sections.id", "entries.section_id")
    .select([
      "entries.id",
      "entries.kind",
      "entries.title",
      "entries.language",
      "entries.slug",
      "entries.path",
      "entries.published_at",
    ])
    .select("sections.slug as section")
    .where("entries.site_id", "=", site.id)
    .where(isPublic())
    .where("entries.kind", "in", kind ? [kind] : ["post", "page"])
    .where((row) => row.and(words.map((word) => mentions(["entries.title"], word))))
    .$if(words.length > 0, (found) =>
      found.orderBy(
        (row) => row(row.fn("lower", ["entries.title"]), "=", words.join(" ").toLowerCase()),
        "desc",
      ),
    )
    .orderBy("entries.listed_at", "desc")
    .orderBy("entries.id", "desc")
    .limit(MOST)
    .execute();
  return rows.map((row) => ({
    kind: row.kind,
    title: shownTitle(site, row) || row.slug,
    address: encodeAddress(entryAddress(site, row, row.section ?? undefined)),
  }));
}
