// Which site of the backup is meant, and what has become of it. Its guid says so, whatever it is called today.
import { z } from "zod";
import { type Access, accessOf } from "../../content/sites/access.ts";
import type { Site } from "../../content/sites/site.ts";
import { formerSlugsOf, holderOf, isSlugFree, requireFreeSlug, SiteSlug } from "../../content/sites/slugs.ts";
import { hasHadSlug } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { parse } from "../../fields.ts";
import { type Shapes, SiteRows } from "./tables.ts";

export interface Wish {
  /** Its slug in the backup, or today. */
  site: string;
  /** The slug of a copy. */
  as?: string | undefined;
}

export interface Target {
  /** It replaces the site that is here, returns after it was deleted, or comes as a copy. */
  kind: "replace" | "return" | "copy";
  /** The site as the backup has it, and its rows there. */
  saved: Site;
  source: SiteRows;
  /** As they will be. */
  slug: string;
  folder: string;
  /** The former slugs that a deleted site gets back. */
  former: string[];
  /** Those that it does not, since they are taken. */
  lostSlugs: string[];
  /** The same site today. */
  original: Site | undefined;
  /** The original, unless this is a copy. */
  replaced?: Site;
  /** The last that this installation knew of it. None for a site from elsewhere. */
  access: Access | undefined;
}

const SLUGS_SHOWN = 20;
const Copy = z.object({
  as: SiteSlug.refine(Boolean, { error: "Type a slug for the copy, such as my-blog-old." }),
});

export async function findTarget(db: Db, backup: Db, shapes: Shapes, wish: Wish): Promise<Target> {
  const saved = await savedSite(db, backup, wish.site.trim().toLowerCase());
  const original = await siteWith(db, saved.guid);
  const deleted = await db
    .selectFrom("deleted_sites")
    .selectAll()
    .where("guid", "=", saved.guid)
    .executeTakeFirst();
  const access: Access | undefined = original
    ? await accessOf(db, original)
    : deleted && JSON.parse(deleted.access);
  const found = {
    saved,
    source: new SiteRows(backup, saved.id, shapes),
    original,
    access,
    former: [],
    lostSlugs: [],
  };
  if (wish.as !== undefined) {
    const slug = parse(Copy, wish).as;
    await requireFreeSlug(db, slug);
    return { ...found, kind: "copy", slug, folder: slug };
  }
  if (original)
    return { ...found, kind: "replace", replaced: original, slug: original.slug, folder: original.folder };

  const slug = deleted?.slug ?? saved.slug;
  if (await holderOf(db, slug))
    throw new Invalid(
      `Another site has taken the slug ${slug}. Bring this one back as a copy, under a new slug.`,
    );
  await requireFreeSlug(db, slug);
  const [former, lostSlugs]: [string[], string[]] = [[], []];
  for (const one of access?.former ?? (await formerSlugsOf(backup, saved)))
    (SiteSlug.safeParse(one).data && (await isSlugFree(db, one)) ? former : lostSlugs).push(one);
  const folder = former.find((one) => one === (access ?? saved).folder) ?? slug;
  return { ...found, kind: "return", slug, folder, former, lostSlugs };
}

async function savedSite(db: Db, backup: Db, slug: string): Promise<Site> {
  const named = (from: Db) => from.selectFrom("sites").selectAll().where(hasHadSlug(slug)).executeTakeFirst();
  const deleted = db
    .selectFrom("deleted_sites")
    .select("guid")
    .where("slug", "=", slug)
    .orderBy("site_id", "desc");
  const today = (await named(db)) ?? (await deleted.executeTakeFirst());
  const saved = (await named(backup)) ?? (today && (await siteWith(backup, today.guid)));
  if (saved) return saved;
  const all = (await backup.selectFrom("sites").select("slug").orderBy("slug").execute()).map(
    (site) => site.slug,
  );
  const has = all.slice(0, SLUGS_SHOWN).join(", ") + (all.length > SLUGS_SHOWN ? " and more" : "");
  throw new Invalid(`The backup has no site “${slug}”. It has ${has || "none at all"}.`);
}

function siteWith(db: Db, guid: string): Promise<Site | undefined> {
  return db.selectFrom("sites").selectAll().where("guid", "=", guid).executeTakeFirst();
}
