// What a merged category or author became. The redirect from its old address remembers that.
import type { Db } from "../../db/tables.ts";
import { authorAddress, categoryAddress } from "../addresses.ts";
import type { Site } from "../sites/site.ts";
import { slugify } from "../slugs.ts";
import { type Category, slugOfName } from "./categories.ts";

function redirectFrom(db: Db, site: Site, source: string) {
  return db.selectFrom("redirects").where("site_id", "=", site.id).where("source", "=", source);
}

export async function heirOfAuthor(db: Db, site: Site, name: string): Promise<number | undefined> {
  const source = authorAddress(await slugify(name, site.slug_style));
  return (
    (await redirectFrom(db, site, source).select("byline_id").executeTakeFirst())?.byline_id ?? undefined
  );
}

export async function heirOfCategory(
  db: Db,
  site: Site,
  { name, slug }: { name: string; slug?: string },
): Promise<Category | undefined> {
  const main = site.main_section;
  const source = categoryAddress(main, await slugOfName(site, slug || name), main);
  return db
    .selectFrom("categories")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "in", redirectFrom(db, site, source).select("category_id"))
    .executeTakeFirst();
}
