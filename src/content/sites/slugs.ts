// Which names a site may take. A name that it has had stays its own until it is deleted.
import { hasHadSlug } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { line } from "../../fields.ts";
import { hostedOrigin } from "../addresses.ts";
import { formerHosts, readInstallation } from "../installation.ts";

/** A slug is a label in a host name. This allows an empty one. */
export const SiteSlug = line("The slug", 63)
  .transform((slug) => slug.toLowerCase())
  .refine((slug) => /^([a-z0-9]([a-z0-9-]*[a-z0-9])?)?$/.test(slug) && !slug.startsWith("xn--"), {
    error: "A site’s slug is letters a to z and digits, with hyphens between them.",
  });

/** Ask under the installation's lock. To `site`, its own present and former slugs are free. */
export async function isSlugFree(db: Db, slug: string, site?: Ref): Promise<boolean> {
  const installation = await readInstallation(db);
  if (hostedOrigin(installation, slug) === installation.url) return false;
  // Before the removals, since a deletion moves the slug from the one table to the other.
  const holder = await holderOf(db, slug);
  if (holder) return holder.id === site?.id;
  const host = `${slug}.${installation.sites_domain}`;
  if ((await formerHosts(db)).some(({ kind, name }) => kind === "admin" && name === host)) return false;
  return !(await isBeingRemoved(db, slug));
}

export async function requireFreeSlug(db: Db, slug: string, site?: Ref): Promise<void> {
  if (await isSlugFree(db, slug, site)) return;
  throw new Invalid(
    (await isBeingRemoved(db, slug))
      ? `The files of the deleted site ${slug} are still being removed. Try again in a moment.`
      : `The slug ${slug} is taken. Choose another.`,
    "slug",
  );
}

/** The site that has this slug or had it, with the slug that it has now. */
export function holderOf(db: Db, slug: string): Promise<{ id: number; slug: string } | undefined> {
  return db.selectFrom("sites").select(["id", "slug"]).where(hasHadSlug(slug)).executeTakeFirst();
}

export async function formerSlugsOf(db: Db, site: Ref): Promise<string[]> {
  const rows = db.selectFrom("former_slugs").select("slug").where("site_id", "=", site.id);
  return (await rows.orderBy("slug").execute()).map(({ slug }) => slug);
}

async function isBeingRemoved(db: Db, slug: string): Promise<boolean> {
  return Boolean(
    await db.selectFrom("site_removals").select("id").where("slug", "=", slug).executeTakeFirst(),
  );
}
