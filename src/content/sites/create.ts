import { randomUUID } from "node:crypto";
import { z } from "zod";
import { lockInstallation } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { line, parse, requiredLine, yesNo } from "../../fields.ts";
import { DEFAULT_THEME } from "../../themes/built-in.ts";
import { isTimeZone, now } from "../../time.ts";
import { followName } from "../catalogue/bylines.ts";
import { firstFreeSlug, slugify } from "../slugs.ts";
import { editSite } from "./edit.ts";
import { requireRoomForSite } from "./quotas.ts";
import type { Actor } from "./roles.ts";
import type { Site } from "./site.ts";
import { isSlugFree, requireFreeSlug, SiteSlug } from "./slugs.ts";

const NewSite = z.object({
  title: requiredLine("The title", 200),
  slug: SiteSlug.default(""),
  // The browser's, which nobody typed. So one that this server does not know is no reason to refuse.
  timezone: line("The time zone", 64).refine(isTimeZone).catch("UTC"),
  smart_punctuation: yesNo("Smart punctuation").default(0),
});

/** Works inside a transaction too. */
export async function createSite(
  db: Db,
  owner: { id: number },
  input: unknown,
  actor?: Actor,
  theme = DEFAULT_THEME,
): Promise<Site> {
  if (!db.isTransaction) return db.transaction().execute((tx) => createSite(tx, owner, input, actor, theme));
  await lockInstallation(db as Tx);
  const { slug: typed, ...settings } = parse(NewSite, input);
  await requireRoomForSite(db as Tx, owner);
  if (typed) await requireFreeSlug(db, typed);
  const base = (await slugify(settings.title, "ascii")).slice(0, 55).replace(/-$/, "") || "blog";
  const slug = typed || (await firstFreeSlug(base, (candidate) => isSlugFree(db, candidate)));

  const row = await db
    .insertInto("sites")
    .values({ ...settings, guid: randomUUID(), slug, folder: slug, theme, created_at: now() })
    .returningAll()
    .executeTakeFirstOrThrow();
  const site = { ...row, actor };
  await db.insertInto("memberships").values({ site_id: site.id, user_id: owner.id, role: "owner" }).execute();
  await db.insertInto("publish_states").values({ site_id: site.id }).execute();
  await editSite(db, site, "Created the site", async (tx) => {
    await followName(tx, site, owner);
    await tx
      .insertInto("sections")
      .values({ site_id: site.id, slug: site.main_section, title: "Posts", description: "" })
      .execute();
  });
  return site;
}
