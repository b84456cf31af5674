// Each member has a byline in each of their sites, which follows their account's name. A guest's has no user.

import type { Selectable } from "kysely";
import { z } from "zod";
import { installationTransaction, lockSite } from "../../db/locks.ts";
import type { Db, Ref, Tables, Tx } from "../../db/tables.ts";
import { line, parse } from "../../fields.ts";
import { editSite } from "../sites/edit.ts";
import { actorFor, type SiteView } from "../sites/roles.ts";
import { firstFreeSlug, slugify } from "../slugs.ts";

export type Byline = Selectable<Tables["bylines"]>;

export const MAX_NAME = 100;

export function holdsEmail(name: string): boolean {
  return /[^\s@]@[^\s@]+\.[^\s@]/.test(name);
}

export const PublicName = line("The name", MAX_NAME).refine(
  (name) => !holdsEmail(name),
  "A name is shown to readers, so it cannot hold an e-mail address.",
);

/** Sets the form's `name`, which may be empty, and republishes the sites that the user is a member of. */
export async function renameUser(db: Db, user: Ref, input: unknown): Promise<void> {
  if (!db.isTransaction) return installationTransaction(db, (tx) => renameUser(tx, user, input));
  const { name } = parse(z.object({ name: PublicName }), input);
  await db.updateTable("users").set({ name }).where("id", "=", user.id).execute();
  const sites = await db
    .selectFrom("memberships")
    .select("site_id as id")
    .where("user_id", "=", user.id)
    .orderBy("site_id")
    .execute();
  for (const site of sites) await followName(db as Tx, { ...site, actor: actorFor(user) }, user);
}

/** Gives a member a byline with their present name. Its address stays, since readers may have seen it. */
export async function followName(tx: Tx, site: SiteView, user: Ref): Promise<void> {
  await lockSite(tx, site);
  const { name } = await tx
    .selectFrom("users")
    .select("name")
    .where("id", "=", user.id)
    .executeTakeFirstOrThrow();
  const byline = await bylineOf(tx, site, user.id);
  if (byline.name === name) return;
  if (site.actor?.userId === user.id && (await isInEditorsHands(tx, byline))) return;
  await editSite(tx, site, name ? `Took the byline “${name}”` : "Gave up their byline", async (_, edit) => {
    edit.onlyCatalogue();
    const slug = byline.slug ?? (await freeBylineSlug(tx, site, name));
    await tx.updateTable("bylines").set({ name, slug }).where("id", "=", byline.id).execute();
  });
}

/** A contributor's byline is no longer theirs to change once a published post carries it. */
export async function isInEditorsHands(db: Db, { id, site_id, user_id }: Byline): Promise<boolean> {
  const post = db
    .selectFrom("entries")
    .select("id")
    .where((row) => row.and({ byline_id: id, status: "published" }))
    .where("deleted_at", "is", null);
  const member = await db
    .selectFrom("memberships")
    .select("role")
    .where((row) => row.and({ site_id, user_id: user_id ?? 0, role: "contributor" }))
    .where(({ exists }) => exists(post))
    .executeTakeFirst();
  return member !== undefined;
}

export async function bylineOf(tx: Tx, site: Ref, user_id: number): Promise<Byline> {
  const stored = await tx
    .selectFrom("bylines")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, user_id }))
    .executeTakeFirst();
  const added = tx.insertInto("bylines").values({ site_id: site.id, user_id, name: "" }).returningAll();
  return stored ?? added.executeTakeFirstOrThrow();
}

export async function freeBylineSlug(db: Db, site: Ref, name: string, ownId?: number): Promise<string> {
  const { slug_style } = await db
    .selectFrom("sites")
    .select("slug_style")
    .where("id", "=", site.id)
    .executeTakeFirstOrThrow();
  return firstFreeSlug((await slugify(name, slug_style)) || "author", async (slug) =>
    [undefined, ownId].includes((await bylineAt(db, site, slug))?.id),
  );
}

export function bylineAt(db: Db, site: Ref, slug: string): Promise<Byline | undefined> {
  return db
    .selectFrom("bylines")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, slug }))
    .executeTakeFirst();
}
