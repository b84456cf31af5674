// Views by post and page. They are kept by its id, so they stay with it when its address changes.
import { entryAddress } from "../../content/addresses.ts";
import { stateOf } from "../../content/entries/entry.ts";
import { isOpenTo } from "../../content/sites/roles.ts";
import type { Site } from "../../content/sites/site.ts";
import { inSite } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";

/** By id, all the views that these entries have had. None while the site is not counted. */
export async function viewsOfEntries(
  db: Db,
  site: Site,
  entries: { id: number }[],
): Promise<Map<number, number> | undefined> {
  if (!site.stats) return undefined;
  const ids = [0, ...entries.map(({ id }) => id)];
  const open = db.selectFrom("entries").select("id").where(inSite(site.id)).where("id", "in", ids);
  const rows = await db
    .selectFrom("entry_views")
    .select(["entry_id", "views"])
    .where("entry_id", "in", open.where(isOpenTo(site)))
    .execute();
  return new Map(rows.map(({ entry_id, views }) => [entry_id, views]));
}

/**
 * The id of the entry behind each of these addresses, of which there may be a thousand. One that has
 * moved since it was read is found by the redirect that it left.
 */
export async function entriesReadAt(db: Db, site: Site, addresses: string[]): Promise<Map<string, number>> {
  const sections = await db
    .selectFrom("sections")
    .select(["id", "slug"])
    .where("site_id", "=", site.id)
    .execute();
  const found = new Map<string, number>();
  const isOpen = (address: string): boolean => !found.has(address);
  const wanted = new Set(addresses);
  if (site.home_page_id && wanted.has("/")) found.set("/", site.home_page_id);

  const withdrawn = new Map<string, number>();
  const lookUp = async (column: "slug" | "path", values: string[]): Promise<void> => {
    if (values.length === 0) return;
    const entries = await db
      .selectFrom("entries")
      .select(["id", "kind", "slug", "path", "section_id", "status", "published_at", "deleted_at"])
      .where("site_id", "=", site.id)
      .where(column, "in", values)
      .execute();
    // Pages last, since a page hides a post at its address.
    for (const entry of entries.sort((a, b) => Number(a.kind === "page") - Number(b.kind === "page"))) {
      const address = entryAddress(site, entry, sections.find(({ id }) => id === entry.section_id)?.slug);
      if (wanted.has(address)) (stateOf(entry) === "published" ? found : withdrawn).set(address, entry.id);
    }
  };
  await lookUp("slug", slugsIn(addresses, site.permalink, sections));
  await lookUp("path", addresses.filter(isOpen));
  for (const [source, id] of await movedFrom(db, site, addresses.filter(isOpen))) found.set(source, id);
  return new Map([...withdrawn, ...found]);
}

/** The slugs that a page or a post at one of these addresses would have. */
function slugsIn(addresses: string[], permalink: string, sections: { slug: string }[]): string[] {
  const posts = sections.map(({ slug }) => {
    const pattern = permalink.replaceAll(":section", slug).replace(":slug", "([^/]+)");
    return new RegExp(`^${pattern.replaceAll(":year", "\\d{4}").replace(/:month|:day/g, "\\d\\d")}$`);
  });
  const patterns = [/^\/([^/]+)\/?$/, ...posts];
  return [
    ...new Set(addresses.flatMap((address) => patterns.flatMap((one) => one.exec(address)?.[1] ?? []))),
  ];
}

async function movedFrom(db: Db, site: Site, sources: string[]): Promise<[string, number][]> {
  if (sources.length === 0) return [];
  const redirects = await db
    .selectFrom("redirects")
    .select(["source", "entry_id"])
    .where("site_id", "=", site.id)
    .where("source", "in", sources)
    .execute();
  return redirects.flatMap(({ source, entry_id }) =>
    entry_id ? [[source, entry_id] as [string, number]] : [],
  );
}
