// A published page mixes what its writer typed with what the theme adds. These tell the two apart.

import { entryAddress, filePath } from "../content/addresses.ts";
import { type EntryKind, isPublic, nameOf, readBodies } from "../content/entries/entry.ts";
import { sectionsOf } from "../content/sections/sections.ts";
import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import type { SiteBuilders } from "../publish/pool.ts";

export interface EntryRef {
  id: number;
  kind: EntryKind;
  title: string;
}

/** The public entries, by the file that each is published in. */
export async function entriesByFile(db: Db, site: Site): Promise<Map<string, EntryRef>> {
  const sections = new Map((await sectionsOf(db, site)).map(({ id, slug }) => [id, slug]));
  const entries = await db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "section_id", "published_at"])
    .where("site_id", "=", site.id)
    .where(isPublic())
    .execute();
  return new Map(
    entries.map((entry) => [
      filePath(entryAddress(site, entry, sections.get(entry.section_id ?? 0))),
      { id: entry.id, kind: entry.kind, title: nameOf(entry) },
    ]),
  );
}

/** The destination of every link and image in an entry's text. */
export async function typedLinks(
  db: Db,
  builders: SiteBuilders,
  site: Site,
  entry: EntryRef,
): Promise<string[]> {
  const [stored] = await readBodies(db, site.id, [entry.id]);
  return builders.run("scanText", stored?.body ?? "");
}
