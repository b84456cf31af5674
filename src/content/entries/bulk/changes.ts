// Changes thousands of posts in a few statements. Call these inside an edit.

import { setImmediate as breathe } from "node:timers/promises";
import type { UpdateObject } from "kysely";
import { inChunks, inSite } from "../../../db/query.ts";
import type { Tables, Tx } from "../../../db/tables.ts";
import { Conflict, Invalid, NotFound } from "../../../errors.ts";
import { now } from "../../../time.ts";
import { authorshipOf } from "../../catalogue/authors.ts";
import { TRASHED, UNPUBLISHED, withdrawPosts } from "../../newsletters/requests.ts";
import { notePublished } from "../../review/reviews.ts";
import { requireOwnEntry } from "../../sites/roles.ts";
import type { Site } from "../../sites/site.ts";
import { findCurrent } from "../current.ts";
import { type Entry, isPublic, nameOf } from "../entry.ts";
import { saveEntry } from "../save.ts";
import { handOverTranslations } from "../translations.ts";

/** As many as a post's form takes. */
const MAX_CATEGORIES = 200;
const NAMES = ["id", "kind", "title", "slug", "path", "section_id", "byline_id", "author_id"] as const;
const STATE = ["status", "published_at", "updated_at", "deleted_at", "version"] as const;

/** A post without its text. */
export type Post = Pick<Entry, (typeof NAMES | typeof STATE)[number] | "category_ids"> & { visible: number };

/** New values, or a category to be added to or taken out of. */
export type Change = Partial<Pick<Post, "status" | "section_id" | "byline_id">> & {
  file?: number;
  unfile?: number;
};

/** Refuses them all if one is not the actor's to change. */
export async function readPosts(tx: Tx, site: Site, ids: number[]): Promise<Post[]> {
  const posts: Post[] = [];
  await eachChunk(ids, async (some) => {
    const rows = await tx
      .selectFrom("entries")
      .select([...NAMES, ...STATE])
      .select((row) => row.case().when(isPublic()(row)).then(1).else(0).end().as("visible"))
      .where(inSite(site.id))
      .where("id", "in", some)
      .orderBy("id")
      .execute();
    const byId = new Map(rows.map((row): [number, Post] => [row.id, { ...row, category_ids: [] }]));
    for (const link of await tx
      .selectFrom("entry_categories")
      .selectAll()
      .where("entry_id", "in", some)
      .execute())
      byId.get(link.entry_id)?.category_ids.push(link.category_id);
    posts.push(...byId.values());
  });
  if (posts.length < ids.length || posts.some(({ kind }) => kind !== "post"))
    throw new NotFound("There is no such post.");
  for (const post of posts) requireOwnEntry(site, post);
  return posts;
}

export function refusal(post: Pick<Post, "title" | "slug">, reason: string): Invalid {
  return new Invalid(`No post was changed, because of “${nameOf(post)}”: ${reason}`);
}

/**
 * Gives each post that it changes a new version, so that an open editor notices, and leaves its updated date.
 * One with autosaved text is saved by itself, since only a save can settle that text.
 */
export async function changeAll(tx: Tx, site: Site, posts: Post[], change: Change): Promise<number[]> {
  const copies = await tx
    .selectFrom("working_copies")
    .select("entry_id")
    .where("site_id", "=", site.id)
    .where("fields", "is not", null)
    .execute();
  const typedIn = new Set(copies.map(({ entry_id }) => entry_id));
  const ids = [];
  for (const post of posts) {
    if (typedIn.has(post.id) || post.version === 0) await saveOne(tx, site, post, change);
    else if (differs(post, change)) ids.push(post.id);
  }

  const { file, unfile, status, section_id, byline_id } = change;
  const nobody = { author_id: null, byline_id: null, version: 1 };
  const authorship = byline_id ? await authorshipOf(tx, site, nobody, byline_id) : {};
  const time = now();
  await eachChunk(ids, async (some) => {
    await carryRevisions(tx, site, some);
    if (status === "draft") await withdrawPosts(tx, site, some, UNPUBLISHED);
    await tx
      .updateTable("entries")
      .set((row): UpdateObject<Tables, "entries"> => {
        const date = status === "published" ? row.fn.coalesce("published_at", row.val(time)) : undefined;
        const version = row("version", "+", 1);
        const published = { published_at: date, listed_at: date, review_requested: date && (0 as const) };
        return { status, section_id, ...authorship, ...published, version };
      })
      .where(inSite(site.id))
      .where("id", "in", some)
      .execute();
    if (status === "published") await notePublished(tx, site, some);
    const links = some.map((entry_id) => ({ entry_id, category_id: file ?? 0 }));
    if (file) await tx.insertInto("entry_categories").values(links).execute();
    const filed = tx.deleteFrom("entry_categories").where("entry_id", "in", some);
    if (unfile) await filed.where("category_id", "=", unfile).execute();
  });
  return ids;
}

function differs(post: Post, { file, unfile, ...values }: Change): boolean {
  if (unfile) return post.category_ids.includes(unfile);
  if (!file) return Object.entries(values).some(([name, value]) => post[name as keyof Post] !== value);
  if (post.category_ids.includes(file)) return false;
  if (post.category_ids.length < MAX_CATEGORIES) return true;
  throw refusal(post, `A post has ${MAX_CATEGORIES} categories at most.`);
}

async function saveOne(tx: Tx, site: Site, post: Post, { file, unfile, ...values }: Change): Promise<void> {
  const current = await findCurrent(tx, site, "post", post.id);
  const others = current.category_ids.filter((id) => id !== file && id !== unfile);
  const fields = file || unfile ? { category_ids: file ? [...others, file] : others } : values;
  const save = { kind: "post", id: post.id, authorId: site.actor?.userId ?? null } as const;
  await saveEntry(tx, site, save, fields).catch((error: unknown) => {
    throw error instanceof Invalid ? refusal(current, error.message) : error;
  });
  // A draft has taken in its autosaved text, and so really is updated.
  if (post.status === "draft") return;
  const row = tx.updateTable("entries").where(inSite(site.id)).where("id", "=", post.id);
  await row.set({ updated_at: post.updated_at }).execute();
}

/** The text stays, so its revision goes on as that of the next version, and no history is pushed out. */
async function carryRevisions(tx: Tx, site: Site, ids: number[]): Promise<void> {
  await tx
    .updateTable("revisions")
    .set((row) => ({ version: row("version", "+", 1) }))
    .where(inSite(site.id))
    .where("entry_id", "in", ids)
    .where("version", "=", (row) =>
      row.selectFrom("entries").select("entries.version").whereRef("entries.id", "=", "revisions.entry_id"),
    )
    .execute();
}

/** Into the trash, or out of it. */
export async function trashAll(tx: Tx, site: Site, posts: Post[], isTrashed: boolean): Promise<number[]> {
  const ids = posts.filter(({ deleted_at }) => Boolean(deleted_at) !== isTrashed).map(({ id }) => id);
  if (isTrashed) await withdrawPosts(tx, site, ids, TRASHED);
  const rows = tx.updateTable("entries").set({ deleted_at: isTrashed ? now() : null });
  await eachChunk(ids, (some) => rows.where(inSite(site.id)).where("id", "in", some).execute());
  return ids;
}

/** Only from the trash, so that no single request can destroy a post. */
export async function purgeAll(tx: Tx, site: Site, posts: Post[]): Promise<void> {
  const kept = posts.find(({ deleted_at }) => !deleted_at);
  if (kept) throw new Conflict(`“${nameOf(kept)}” is not in the trash. Move it there first.`);
  const ids = posts.map(({ id }) => id);
  await handOverTranslations(tx, site, ids);
  await eachChunk(ids, (some) =>
    tx.deleteFrom("entries").where(inSite(site.id)).where("id", "in", some).execute(),
  );
}

/** SQLite's statements hold up the process, so readers are served in between. */
async function eachChunk(ids: number[], work: (some: number[]) => Promise<unknown>): Promise<void> {
  for (const some of inChunks(ids)) {
    await work(some);
    await breathe();
  }
}
