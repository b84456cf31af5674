// An import stores entries many at a time. Readers see none of them until the import is done.

import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import { inChunks } from "../../db/query.ts";
import type { Ref, Tables, Tx } from "../../db/tables.ts";
import { now } from "../../time.ts";
import { insertComment, type NewComment } from "../comments/comments.ts";
import type { Move } from "../redirects/moves.ts";
import { growthOf, requireStorage } from "../sites/quotas.ts";
import type { NewEntry } from "./entry.ts";

export interface ImportedComment extends Omit<NewComment, "entry_id" | "parent_id"> {
  guid: string;
  parent_guid: string | undefined;
}

/** An entry whose fields have been checked, with what belongs to it. */
export interface ImportedEntry {
  entry: NewEntry;
  /** A parent comes before its replies. */
  comments: ImportedComment[];
  oldAddresses: string[];
}

/** The condition for entries that are there to stay: no unfinished import could take them away again. */
export function isSettled(entries: ExpressionBuilder<Tables, "entries">): Expression<SqlBool> {
  const running = entries.selectFrom("imports").select("imports.id").where("state", "=", "running");
  return entries.or([
    entries("entries.import_id", "is", null),
    entries("entries.import_id", "not in", running),
  ]);
}

/** The condition for entries that nobody has saved, typed in or shared since they were first stored. */
export function isUnedited({
  and,
  eb,
  not,
  exists,
  selectFrom,
}: ExpressionBuilder<Tables, "entries">): Expression<SqlBool> {
  const rowsIn = (table: "working_copies" | "preview_links") =>
    selectFrom(table).select("entry_id").whereRef("entry_id", "=", "entries.id");
  return and([
    eb("version", "=", 1),
    not(exists(rowsIn("working_copies").where("fields", "is not", null))),
    not(exists(rowsIn("preview_links"))),
  ]);
}

/** Call it when someone edits a record, so that undoing the import that added it does not take it back. */
export async function spareFromUndo(
  tx: Tx,
  kind: Tables["import_additions"]["kind"],
  id: number,
): Promise<void> {
  await tx.deleteFrom("import_additions").where("kind", "=", kind).where("record_id", "=", id).execute();
}

/** The new entries' ids rise in the order of the batch. */
export async function insertImported(tx: Tx, site: Ref, batch: ImportedEntry[]): Promise<void> {
  const bytesOf = ({ entry, comments }: ImportedEntry): number =>
    comments.reduce((sum, { body }) => sum + Buffer.byteLength(body), growthOf(entry));
  await requireStorage(
    tx,
    site,
    batch.reduce((sum, one) => sum + bytesOf(one), 0),
  );
  const rows = batch.map(({ entry: { category_ids, ...row } }) => {
    return { ...row, version: 1, listed_at: row.published_at ?? row.updated_at };
  });
  const ids = new Map<string, number>();
  for (const some of inChunks(rows)) {
    const added = await tx.insertInto("entries").values(some).returning(["id", "guid"]).execute();
    for (const { id, guid } of added) ids.set(guid, id);
  }
  const stored = batch.map((one) => ({ ...one, entry_id: ids.get(one.entry.guid) ?? 0 }));

  const links = stored.flatMap(({ entry, entry_id }) =>
    entry.category_ids.map((category_id) => ({ entry_id, category_id })),
  );
  for (const some of inChunks(links)) await tx.insertInto("entry_categories").values(some).execute();
  await addRedirects(
    tx,
    site,
    stored.flatMap(({ oldAddresses, entry_id }) => oldAddresses.map((source) => ({ source, entry_id }))),
  );
  for (const { comments, entry_id } of stored) await insertComments(tx, site, entry_id, comments);
}

/** For posts that were stored before their section could be, since readers would have seen it. */
export async function moveImported(tx: Tx, site: Ref, guids: string[], section_id: number): Promise<void> {
  for (const some of inChunks(guids)) {
    await tx
      .updateTable("entries")
      .set({ section_id })
      .where("site_id", "=", site.id)
      .where("guid", "in", some)
      .execute();
  }
}

/** Unlike `recordMoves`, this leaves an address to the redirect that already has it. */
export async function addRedirects(tx: Tx, site: Ref, moves: Move[]): Promise<void> {
  const blank = { entry_id: null, section_id: null, category_id: null, url: null };
  const rows = moves.map((move) => ({ ...blank, ...move, site_id: site.id, created_at: now() }));
  for (const some of inChunks(rows)) {
    await tx
      .insertInto("redirects")
      .values(some)
      .onConflict((conflict) => conflict.columns(["site_id", "source"]).doNothing())
      .execute();
  }
}

async function insertComments(
  tx: Tx,
  site: Ref,
  entry_id: number,
  comments: ImportedComment[],
): Promise<void> {
  const ids = new Map<string | undefined, number>();
  for (const { parent_guid, ...comment } of comments) {
    const parent_id = ids.get(parent_guid) ?? null;
    ids.set(comment.guid, await insertComment(tx, site, { ...comment, entry_id, parent_id }));
  }
}
