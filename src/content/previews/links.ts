import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import { z } from "zod";
import type { Db, Ref, Tables } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { parse, wholeNumber } from "../../fields.ts";
import { newToken } from "../../storage/secrets.ts";
import { inSeconds, now } from "../../time.ts";
import { type Entry, nameOf } from "../entries/entry.ts";
import { record } from "../sites/activity.ts";
import { hasRole, mayOpen, type SiteView } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import type { PreviewLink, Subject, ThemeSubject } from "./subjects.ts";

const HOUR = 3600;
/** Each may hold a whole text, so a site keeps only its newest. */
const MAX_SHORT_LINKS = 50;
const MAX_SHARE_LINKS = 20;
const ShareForm = z.object({ days: wholeNumber("The number of days", 1, 90).default(7) });

/** A member's link to what they asked to see just now. It lasts an hour. */
export async function openPreview(db: Db, site: Site, subject: Subject): Promise<PreviewLink> {
  const entryId = ("entry" in subject && subject.entry.id) || null;
  const link = await addLink(db, site, HOUR, entryId, JSON.stringify(subject));
  const newest = db
    .selectFrom("preview_links")
    .select("id")
    .where("site_id", "=", site.id)
    .where("subject", "is not", null)
    .orderBy("id", "desc")
    .limit(MAX_SHORT_LINKS);
  await db
    .deleteFrom("preview_links")
    .where("site_id", "=", site.id)
    .where("subject", "is not", null)
    .where("id", "not in", newest)
    .execute();
  return link;
}

/** Has one of the member's own links to a theme show something else, for another hour. */
export function renewPreview(
  db: Db,
  { id: site_id, actor }: Site,
  token: string,
  subject: ThemeSubject,
): Promise<PreviewLink | undefined> {
  return db
    .updateTable("preview_links")
    .set({ subject: JSON.stringify(subject), expires_at: inSeconds(HOUR) })
    .where((row) => row.and({ site_id, maker_id: actor?.userId ?? 0, token, entry_id: null }))
    .returningAll()
    .executeTakeFirst();
}

/** A link for others, which shows the entry's newest text each time it is opened. */
export async function shareEntry(db: Db, site: Site, entry: Entry, input: unknown): Promise<PreviewLink> {
  const { days } = parse(ShareForm, input);
  if (entry.deleted_at) throw new Invalid(`This ${entry.kind} is in the trash. Restore it to share it.`);
  if ((await shareLinksOf(db, entry)).length >= MAX_SHARE_LINKS) {
    throw new Invalid(`This ${entry.kind} has ${MAX_SHARE_LINKS} share links, the limit. Revoke one first.`);
  }
  const link = await addLink(db, site, days * 24 * HOUR, entry.id, null);
  await record(db, site, `Made a share link to “${nameOf(entry)}”`);
  return link;
}

/** Those that still work, newest first. */
export function shareLinksOf(db: Db, entry: Entry): Promise<PreviewLink[]> {
  return workingLinks(db, (row) =>
    row.and({ "preview_links.site_id": entry.site_id, entry_id: entry.id, subject: null }),
  );
}

export async function revokeLink(db: Db, site: Site, entry: Entry, id: number): Promise<void> {
  await db
    .deleteFrom("preview_links")
    .where((row) => row.and({ site_id: entry.site_id, entry_id: entry.id, id }))
    .returning("id")
    .executeTakeFirstOrThrow(() => new NotFound("There is no such link. It may have been revoked already."));
  await record(db, site, `Revoked a share link to “${nameOf(entry)}”`);
}

/** A link works only on its own site's origin. */
export async function findLink(db: Db, siteSlug: string, token: string): Promise<PreviewLink | undefined> {
  const site = db.selectFrom("sites").select("id").where("slug", "=", siteSlug);
  const [link] = await workingLinks(db, (row) =>
    row("token", "=", token).and("preview_links.site_id", "=", site),
  );
  return link;
}

/** For a member who leaves, so that joining again brings none back. */
export async function endLinksOf(db: Db, site: Ref, maker_id: number): Promise<void> {
  await db
    .deleteFrom("preview_links")
    .where((row) => row.and({ site_id: site.id, maker_id }))
    .execute();
}

/** Like a token, a link has its maker's rights as they are at each use. */
async function workingLinks(
  db: Db,
  condition: (row: ExpressionBuilder<Tables, "preview_links">) => Expression<SqlBool>,
): Promise<PreviewLink[]> {
  const links = await db
    .selectFrom("preview_links")
    .where(condition)
    .innerJoin("memberships", (join) =>
      join.onRef("memberships.site_id", "=", "preview_links.site_id").onRef("user_id", "=", "maker_id"),
    )
    .innerJoin("users", "users.id", "maker_id")
    .leftJoin("entries", "entries.id", "entry_id")
    .selectAll("preview_links")
    .select(["role", "entries.kind", "entries.author_id"])
    .where("expires_at", ">", now())
    .where("users.suspended_at", "is", null)
    .orderBy("preview_links.id", "desc")
    .execute();
  return links.flatMap(({ role, kind, author_id, ...link }) => {
    const site: SiteView = { id: link.site_id, actor: { userId: link.maker_id, via: "admin", role } };
    if (link.subject === null && !hasRole(site, "author")) return [];
    if (kind) return mayOpen(site, { kind, author_id }) ? link : [];
    // A text that was never saved is its maker's own, and a theme is for owners.
    return role === "owner" || "entry" in JSON.parse(link.subject ?? "{}") ? link : [];
  });
}

async function addLink(
  db: Db,
  { id: site_id, actor }: Site,
  seconds: number,
  entry_id: number | null,
  subject: string | null,
): Promise<PreviewLink> {
  await db
    .deleteFrom("preview_links")
    .where("site_id", "=", site_id)
    .where("expires_at", "<=", now())
    .execute();
  return db
    .insertInto("preview_links")
    .values({
      site_id,
      entry_id,
      maker_id: actor?.userId,
      subject,
      token: newToken(),
      created_at: now(),
      expires_at: inSeconds(seconds),
    })
    .returningAll()
    .executeTakeFirstOrThrow();
}
