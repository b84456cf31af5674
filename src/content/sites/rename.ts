import { z } from "zod";
import type { Config } from "../../config/config.ts";
import { installationTransaction, lockSite } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { parse } from "../../fields.ts";
import { linkSlug } from "../../storage/slug-links.ts";
import { hostedOrigin } from "../addresses.ts";
import { readInstallation } from "../installation.ts";
import { editSite } from "./edit.ts";
import { hostsHaveNoticed } from "./privacy.ts";
import type { SiteView } from "./roles.ts";
import { type Site, siteById } from "./site.ts";
import { formerSlugsOf, requireFreeSlug, SiteSlug } from "./slugs.ts";

/** Each is a name that nobody else can have, and a certificate to renew. It binds members only. */
export const MAX_FORMER_SLUGS = 10;

const RenameForm = z.object({
  slug: SiteSlug.default("").refine(Boolean, { error: "Type the new slug, such as my-blog." }),
});

/**
 * Gives a site another slug, and ends when every host knows. The name is reserved before its link is made.
 * So a kill at worst leaves the site as it was, with one more name that leads to it.
 */
export async function renameSite(
  db: Db,
  { dataDir, bucket }: Pick<Config, "dataDir" | "bucket">,
  site: SiteView,
  input: unknown,
): Promise<Site> {
  const { slug } = parse(RenameForm, input);
  const before = await installationTransaction(db, (tx) => reserve(tx, site, slug));
  if (before.slug === slug) return before;
  const after = await installationTransaction(db, async (tx) => {
    const renamed = await take(tx, site, slug);
    // Under the site's lock, so that no link is left to a site that was just deleted.
    if (!bucket) linkSlug(dataDir, renamed);
    return renamed;
  });
  await hostsHaveNoticed();
  return after;
}

async function reserve(tx: Tx, site: SiteView, slug: string): Promise<Site> {
  await lockSite(tx, site);
  const current = await siteById(tx, site.id);
  await requireFreeSlug(tx, slug, site);
  const former = await formerSlugsOf(tx, site);
  if (slug === current.slug || former.includes(slug)) return current;
  if (site.actor?.role && former.length >= MAX_FORMER_SLUGS) {
    throw new Invalid(
      `This site has changed its address ${former.length} times. Go back to an earlier one, or ask the server’s operator.`,
      "slug",
    );
  }
  await tx.insertInto("former_slugs").values({ slug, site_id: site.id }).execute();
  return current;
}

function take(tx: Tx, site: SiteView, slug: string): Promise<Site> {
  return editSite(tx, site, `Changed the slug to ${slug}`, async () => {
    // Another rename may have come between.
    const before = await siteById(tx, site.id);
    if (before.slug === slug) return before;
    const installation = await readInstallation(tx);
    // An owner may have typed the built-in address as the site's URL, perhaps with a path.
    const old = `${hostedOrigin(installation, before.slug)}/`;
    const url = before.url.startsWith(old)
      ? `${hostedOrigin(installation, slug)}/${before.url.slice(old.length)}`
      : before.url;
    await tx.insertInto("former_slugs").values({ slug: before.slug, site_id: site.id }).execute();
    await tx.deleteFrom("former_slugs").where("site_id", "=", site.id).where("slug", "=", slug).execute();
    await tx.updateTable("sites").set({ slug, url }).where("id", "=", site.id).execute();
    return { ...before, slug, url };
  });
}
