// What the admin's lists and the dashboard show of an entry.
import type { Expression, ExpressionBuilder } from "kysely";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";
import type { Instant } from "../../time.ts";
import { isOpenTo } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { autosavedDrafts } from "./current.ts";
import { type Delay, delaysIn } from "./delays.ts";
import { type EntryRow, type EntryState, shownTitle, stateOf } from "./entry.ts";

/** Enough to get past a picture or two. */
const READ_LENGTH = 600;
const OPENING_LENGTH = 100;

export type ListedEntry = Pick<
  EntryRow,
  "id" | "kind" | "title" | "slug" | "section_id" | "published_at" | "show_in_nav" | "pinned" | "unlisted"
> & {
  /** Its title, or else its first words. */
  name: string;
  state: EntryState;
  /** Why readers lack its latest change. It counts only if the state is `published`. */
  delay: Delay | undefined;
  /** How far its review has come. It counts only if the state is `draft`. */
  review: Tables["reviews"]["step"] | undefined;
  /** Autosaved changes wait in its editor. */
  hasChanges: boolean;
  /** When it was last saved or autosaved. */
  edited_at: Instant;
  /** The name of its cover, once that has a small size. */
  thumbnail: string | undefined;
  author: string | null;
  categories: string[];
};

/** In the order of `rows`. A draft is shown with its autosaved changes. */
export async function describeEntries(db: Db, site: Site, rows: { id: number }[]): Promise<ListedEntry[]> {
  const listed = [];
  for (const ids of inChunks(rows.map(({ id }) => id))) listed.push(...(await describeSome(db, site, ids)));
  return listed;
}

/** Drafts, and other entries whose changes wait. The one that was last worked on is first. */
export async function unfinishedEntries(db: Db, site: Site, limit: number): Promise<ListedEntry[]> {
  const copies = db.selectFrom("working_copies").select("entry_id").where("site_id", "=", site.id);
  const rows = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where("kind", "in", ["post", "page"])
    .where("deleted_at", "is", null)
    .where((row) =>
      row("status", "=", "draft").or(row("id", "in", copies).and(autosavedAt(row), "is not", null)),
    )
    .where(isOpenTo(site))
    .orderBy((row) => row.fn.coalesce(autosavedAt(row), "updated_at"), "desc")
    .orderBy("id", "desc")
    .limit(limit)
    .execute();
  return describeEntries(db, site, rows);
}

/** The time of the working copy that the editor opens with, if there is one. */
export function autosavedAt(entry: ExpressionBuilder<Tables, "entries">): Expression<Instant | null> {
  return entry
    .selectFrom("working_copies as copy")
    .select(({ fn }) => fn.max<Instant | null>("copy.created_at").as("at"))
    .whereRef("copy.entry_id", "=", "entries.id")
    .whereRef("copy.version", "=", "entries.version")
    .where("fields", "is not", null)
    .$asScalar();
}

async function describeSome(db: Db, site: Site, ids: number[]): Promise<ListedEntry[]> {
  const rows = await db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "status", "section_id", "byline_id", "cover", "show_in_nav"])
    .select(["published_at", "updated_at", "deleted_at", "pinned", "unlisted", "changed", "language"])
    .select(({ fn, lit }) => fn<string>("substr", ["body", lit(1), lit(READ_LENGTH)]).as("body"))
    .select((row) => row.parens(autosavedAt(row)).as("autosaved_at"))
    .where(inSite(site.id))
    .where("id", "in", ids)
    .execute();
  const drafts = await autosavedDrafts(db, site, ids);
  const filed = await db.selectFrom("entry_categories").selectAll().where("entry_id", "in", ids).execute();
  const entries = rows
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
    .map((row) => ({
      ...row,
      category_ids: filed.filter(({ entry_id }) => entry_id === row.id).map(({ category_id }) => category_id),
      ...drafts.get(row.id),
    }));

  const named = (table: "categories" | "bylines", wanted: number[]) =>
    db
      .selectFrom(table)
      .select(["id", "name"])
      .where(inSite(site.id))
      .where("id", "in", [0, ...new Set(wanted)])
      .orderBy("name")
      .execute();
  const categoryIds = entries.flatMap(({ category_ids }) => category_ids);
  const bylineIds = entries.map(({ byline_id }) => byline_id ?? 0);
  const categories = await named("categories", categoryIds);
  const bylines = await named("bylines", bylineIds);
  const covers = entries.map(({ cover }) => cover);
  const resized = await resizedAmong(db, site, covers);
  const reviews = await db
    .selectFrom("reviews")
    .select(["entry_id", "step"])
    .where(inSite(site.id))
    .where("entry_id", "in", ids)
    .execute();
  const delayOf = await delaysIn(db, site);

  return entries.map(({ id, kind, title, slug, section_id, published_at, show_in_nav, ...entry }) => ({
    ...{ id, kind, title, slug, section_id, published_at, show_in_nav },
    pinned: entry.pinned,
    unlisted: entry.unlisted,
    name: shownTitle(site, { title, language: entry.language }) || openingOf(entry.body) || "Untitled",
    state: stateOf({ ...entry, published_at }),
    delay: delayOf({ changed: entry.changed, published_at }),
    review: reviews.find(({ entry_id }) => entry_id === id)?.step,
    hasChanges: entry.autosaved_at !== null,
    edited_at: entry.autosaved_at ?? entry.updated_at,
    thumbnail: resized.includes(entry.cover) ? entry.cover : undefined,
    author: bylines.find((byline) => byline.id === entry.byline_id)?.name ?? null,
    categories: categories.filter((one) => entry.category_ids.includes(one.id)).map(({ name }) => name),
  }));
}

/** Without a small size, a list would load the original, which may be many megabytes. */
async function resizedAmong(db: Db, site: Site, names: string[]): Promise<string[]> {
  const files = await db
    .selectFrom("media")
    .select("name")
    .where("site_id", "=", site.id)
    .where("name", "in", [...new Set(names)])
    .where("variants", "!=", "[]")
    .execute();
  return files.map(({ name }) => name);
}

/** The first words, less the commonest markup. It is only a label, so it is not worth a parser. */
function openingOf(body: string): string {
  const words = body
    .slice(0, READ_LENGTH)
    .replace(/^```[\s\S]*?(```|$(?![\s\S]))/gm, "")
    .replace(/!\[[^\]]*\]\([^)]*\)?(\{[^}]*\})?|<\/?[a-z!][^>]*>?/gi, "")
    .replace(/\[([^\]]*)\]\([^)]*\)?/g, "$1")
    .replace(/^(#+|>|[-*+]) /gm, "")
    .replace(/\\([\p{P}\p{S}])|[*`~]+(?=\S)|(?<=\S)[*`~]+/gu, "$1");
  const letters = [...words.replace(/\s+/g, " ").trim()];
  return letters.slice(0, OPENING_LENGTH).join("") + (letters.length > OPENING_LENGTH ? "…" : "");
}
