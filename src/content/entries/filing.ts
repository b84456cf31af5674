// The few categories that a post's settings show and suggest, however many the site has.

import { inSite } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { nameKey } from "../catalogue/categories.ts";
import { type Choice, suggestChoices } from "../catalogue/choices.ts";
import { hasRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";

const OFFERED = 12;
const RECENT_POSTS = 30;

/** The `chosen` ones, and then those of the latest posts. A site with only a few gets them all. */
export async function offeredCategories(db: Db, site: Site, chosen: number[]): Promise<Choice[]> {
  const latest = db
    .selectFrom("entries")
    .select("id")
    .where((row) => row.and({ site_id: site.id, kind: "post" }))
    .where("deleted_at", "is", null)
    .orderBy("listed_at", "desc")
    .orderBy("id", "desc")
    .limit(RECENT_POSTS);
  const used = await db
    .selectFrom("entry_categories")
    .select("category_id as id")
    .where("entry_id", "in", latest)
    .groupBy("category_id")
    .orderBy(({ fn }) => fn.countAll(), "desc")
    .orderBy("category_id")
    .limit(OFFERED)
    .execute();
  const first = await db
    .selectFrom("categories")
    .select("id")
    .where("site_id", "=", site.id)
    .orderBy("slug")
    .limit(OFFERED)
    .execute();
  const others = [...new Set([...used, ...first].map(({ id }) => id))].slice(0, OFFERED);
  const { compare } = new Intl.Collator(site.language);
  const isChosen = ({ id }: Choice): number => Number(chosen.includes(id));
  const offered = await categoriesAmong(db, site, [...chosen, ...others]);
  return offered.sort((a, b) => isChosen(b) - isChosen(a) || compare(a.name, b.name));
}

export function categoriesAmong(db: Db, site: Site, ids: number[]): Promise<Choice[]> {
  return db
    .selectFrom("categories")
    .select(["id", "name", "slug"])
    .where(inSite(site.id))
    .where("id", "in", [0, ...ids])
    .orderBy("id")
    .execute();
}

/** The first is always what was typed, so that Enter does the same whether or not these have arrived. */
export async function suggestFiling(
  db: Db,
  site: Site,
  typed: string,
): Promise<(Choice & { adds?: string })[]> {
  const found = await suggestChoices(db, site, "categories", typed);
  if (!typed) return found;
  const named = found.find(({ name }) => nameKey(name) === nameKey(typed));
  if (!named && !hasRole(site, "author")) return found;
  const first = named ?? { id: 0, name: `Add “${typed}”`, slug: null, adds: typed };
  return [first, ...found.filter((one) => one !== first)];
}
