// Carrying out a replacement, and taking it back. A site keeps the way back from its last one only.
import { hash } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { counted } from "../../amounts.ts";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { Conflict, Invalid, NotFound } from "../../errors.ts";
import { type Instant, inSeconds, now } from "../../time.ts";
import { nameOf } from "../entries/entry.ts";
import { rewriteEntries, type Texts, WORDING } from "../entries/rewrite.ts";
import { editSite } from "../sites/edit.ts";
import { storageCheck } from "../sites/quotas.ts";
import { requireRole, type SiteView } from "../sites/roles.ts";
import { keyOf, type Named, outcomesOf, type Plan, planReplacement } from "./plan.ts";
import { type Search, type Splice, spliced } from "./search.ts";

export const UNDO_DAYS = 30;

const CHANGED = "Nothing was replaced, because the text has changed since it was looked through.";

/** For each entry: a digest of its texts as they were left, and the changes that bring each back. */
type WayBack = [id: number, { digest: string; splices: Record<string, Splice[]> }][];

export interface Replacement {
  id: number;
  find: string;
  replacement: string;
  entries: number;
  created_at: Instant;
  expires_at: Instant;
  /** Set once it is undone: the entries that had been edited since, and stayed as they were. */
  kept?: Named[];
}

/** Throws if the plan cannot be carried out whole. */
export async function requireSound(db: Db, site: Ref, plan: Plan): Promise<void> {
  const faulty = plan.entries.find(({ fault }) => fault);
  if (faulty) throw new Invalid(`This cannot be done to “${faulty.name}”: ${faulty.fault}.`);
  (await storageCheck(db, site))(plan.bytes);
}

/** Makes every change or none. With the digest of a plan that was shown, it makes only those very changes. */
export async function replaceText(db: Db, site: SiteView, search: Search, shown?: string): Promise<Plan> {
  // Outside the edit, so that other writers need not wait while the whole site is read.
  const plan = await planReplacement(db, site, search);
  if (shown !== undefined && shown !== plan.digest) throw new Conflict(`${CHANGED} Look it over again.`);
  if (plan.entries.length === 0) return plan;

  await editSite(db, site, `Replaced ${describe(search.find, search.with)}`, async (tx, edit) => {
    edit.onlyEntries([]);
    await requireSound(tx, site, plan);
    const stamps = new Map(plan.entries.map(({ id, stamp }) => [id, stamp]));
    const outcomeOf = outcomesOf(search);
    const wayBack: WayBack = [];
    await rewriteByEntry(tx, site, [...stamps.keys()], (entry) => {
      const { after, splices, stamp } = outcomeOf(entry);
      if (!after || entry.deleted_at || stamp !== stamps.get(entry.id)) return {};
      const back = [...splices].map(([key, changes]) => [key, reversed(changes)]);
      wayBack.push([entry.id, { digest: digestOf(after), splices: Object.fromEntries(back) }]);
      return Object.fromEntries(splices);
    });
    if (wayBack.length < stamps.size) throw new Conflict(`${CHANGED} Try again.`);

    await tx.deleteFrom("replacements").where("site_id", "=", site.id).execute();
    await tx
      .insertInto("replacements")
      .values({
        site_id: site.id,
        find: search.find,
        replacement: search.with,
        entries: wayBack.length,
        created_at: now(),
        expires_at: inSeconds(UNDO_DAYS * 86_400),
        way_back: await promisify(gzip)(JSON.stringify(wayBack)),
      })
      .execute();
  });
  return plan;
}

/** Takes back the last replacement, which must be `id` if that is given. An entry edited since stays as it is. */
export function undoReplacement(
  db: Db,
  site: SiteView,
  id?: number,
): Promise<{ restored: number; kept: Named[] }> {
  requireRole(site, "editor", "Find and replace");
  return editSite(db, site, "Undid a replacement", async (tx, edit) => {
    const last = await rowOf(tx, site).select(["id", "find", "replacement", "way_back"]).executeTakeFirst();
    if (!last?.way_back || last.id !== (id ?? last.id))
      throw new NotFound(
        `There is nothing to undo. Only the last replacement can be undone, once, within ${UNDO_DAYS} days.`,
      );
    edit.describe(`Undid replacing ${describe(last.find, last.replacement)}`);
    edit.onlyEntries([]);

    const wayBack = new Map(JSON.parse(String(await promisify(gunzip)(last.way_back))) as WayBack);
    const kept: number[] = [];
    const restored = await rewriteByEntry(tx, site, [...wayBack.keys()], (entry) => {
      const back = wayBack.get(entry.id);
      if (back?.digest === digestOf(entry)) return back.splices;
      kept.push(entry.id);
      return {};
    });
    await tx
      .updateTable("replacements")
      .set({ way_back: null, kept: JSON.stringify(kept) })
      .where("site_id", "=", site.id)
      .execute();
    return { restored: restored.length, kept: await named(tx, site, kept) };
  });
}

export async function lastReplacement(db: Db, site: Ref): Promise<Replacement | undefined> {
  const row = await rowOf(db, site)
    .select(["id", "find", "replacement", "entries", "created_at", "expires_at", "kept"])
    .executeTakeFirst();
  return row && { ...row, kept: row.kept ? await named(db, site, JSON.parse(row.kept)) : undefined };
}

/** Such as `3 posts and 1 page`. */
export function countedByKind(entries: Named[]): string {
  const counts = (["post", "page"] as const).flatMap((kind) => {
    const { length } = entries.filter((entry) => entry.kind === kind);
    return length > 0 ? counted(length, kind) : [];
  });
  return counts.join(" and ") || "no posts";
}

function rowOf(db: Db, site: Ref) {
  return db.selectFrom("replacements").where("site_id", "=", site.id).where("expires_at", ">", now());
}

/** `rewriteEntries`, where the changes to all of an entry's texts are worked out at once. */
function rewriteByEntry(
  db: Db,
  site: SiteView,
  ids: number[],
  changesTo: (entry: Texts) => Record<string, Splice[]>,
): Promise<number[]> {
  let last: { entry: Texts; changes: Record<string, Splice[]> } | undefined;
  return rewriteEntries(db, site, ids, (text, field, entry, copy) => {
    if (last?.entry !== entry) last = { entry, changes: changesTo(entry) };
    return spliced(text, last.changes[keyOf(field, copy)] ?? []);
  });
}

function reversed(splices: Splice[]): Splice[] {
  let shift = 0;
  return splices.map(({ at, removed, added }) => {
    const back = { at: at + shift, removed: added, added: removed };
    shift += added.length - removed.length;
    return back;
  });
}

/** Of the words alone, so that a post which was only filed or redated since is still taken back. */
function digestOf(entry: Texts): string {
  const texts = [entry, ...entry.copies.map(({ typed }) => typed)];
  return hash("sha1", texts.flatMap((one) => WORDING.map((field) => one[field])).join("\0"), "base64url");
}

async function named(db: Db, site: Ref, ids: number[]): Promise<Named[]> {
  const entries: Named[] = [];
  for (const some of inChunks(ids)) {
    const rows = db.selectFrom("entries").select(["id", "kind", "title", "slug"]).where(inSite(site.id));
    for (const row of await rows.where("id", "in", some).orderBy("id", "desc").execute())
      entries.push({ id: row.id, kind: row.kind, name: nameOf(row) });
  }
  return entries;
}

function describe(find: string, replacement: string): string {
  const quoted = (text: string): string => `“${text.replace(/\s/g, " ").replace(/(?<=^.{100}).+/u, "…")}”`;
  return `${quoted(find)} with ${replacement ? quoted(replacement) : "nothing"}`;
}
