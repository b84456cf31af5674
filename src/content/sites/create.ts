import { randomUUID } from "node:crypto";
import { z } from "zod";
import { lockInstallation } from "../../db/locks.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { line, parse, requiredLine, yesNo } from "../../fields.ts";
import { DEFAULT_THEME } from "../../themes/built-in.ts";
import { isTimeZone, now } from "../../time.ts";
import { hostedOrigin } from "../addresses.ts";
import { followName } from "../catalogue/bylines.ts";
import { readInstallation } from "../installation.ts";
import { firstFreeSlug, slugify } from "../slugs.ts";
import { editSite } from "./edit.ts";
import { requireRoomForSite } from "./quotas.ts";
import type { Actor } from "./roles.ts";
import type { Site } from "./site.ts";

const NewSite = z.object({
  title: requiredLine("The title", 200),
  // The slug is a label in a host name.
  slug: line("The slug", 63)
    .transform((slug) => slug.toLowerCase())
    .refine((slug) => /^([a-z0-9]([a-z0-9-]*[a-z0-9])?)?$/.test(slug) && !slug.startsWith("xn--"), {
      error: "A site’s slug is letters a to z and digits, with hyphens between them.",
    })
    .default(""),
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
  if (typed && (await isBeingRemoved(db, typed))) {
    throw new Invalid(
      `The files of the deleted site ${typed} are still being removed. Try again in a moment.`,
      "slug",
    );
  }
  if (typed && !(await isFree(db, typed))) {
    throw new Invalid(`The slug ${typed} is taken. Choose another.`, "slug");
  }
  const base = (await slugify(settings.title, "ascii")).slice(0, 55).replace(/-$/, "") || "blog";
  const slug = typed || (await firstFreeSlug(base, (candidate) => isFree(db, candidate)));

  const row = await db
    .insertInto("sites")
    .values({ ...settings, guid: randomUUID(), slug, theme, created_at: now() })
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

async function isFree(db: Db, slug: string): Promise<boolean> {
  const installation = await readInstallation(db);
  if (hostedOrigin(installation, slug) === installation.url) return false;
  // In this order, since a deletion moves the slug from the one table to the other.
  if (await db.selectFrom("sites").select("id").where("slug", "=", slug).executeTakeFirst()) return false;
  return !(await isBeingRemoved(db, slug));
}

async function isBeingRemoved(db: Db, slug: string): Promise<boolean> {
  return Boolean(
    await db.selectFrom("site_removals").select("id").where("slug", "=", slug).executeTakeFirst(),
  );
}
