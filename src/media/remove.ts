import { hash } from "node:crypto";
import { counted, inUnits } from "../amounts.ts";
import { type Question, readSelection, Unconfirmed } from "../content/selection.ts";
import { editSite } from "../content/sites/edit.ts";
import { hasRole, mayChangeFile, requireOwnFile, requireRole } from "../content/sites/roles.ts";
import { inChunks, inSite } from "../db/query.ts";
import { copiesOf } from "../db/tables/media.ts";
import type { Db, Tx } from "../db/tables.ts";
import { Conflict, NotFound } from "../errors.ts";
import { filesAmong, findFile, type MediaFile, type MediaQuery, matchingFiles } from "./library.ts";
import { mentionsIn } from "./mentions.ts";
import { spotsOf } from "./places.ts";
import type { MediaStore } from "./store.ts";
import { requireUnseen } from "./unseen.ts";
import { requireOwnUses, type Use, usesOf, usesOfEach } from "./uses.ts";

const NAMED_IN_WARNING = 10;

export async function deleteFile(
  db: Db,
  store: MediaStore,
  id: number,
  { evenIfUsed = false } = {},
): Promise<void> {
  await editSite(db, store.site, "Deleted a file", async (tx, edit) => {
    const { site } = store;
    const file = await findFile(tx, site, id);
    const { name } = file;
    requireOwnFile(site, file);
    const uses = evenIfUsed && hasRole(site, "editor") ? [] : await usesOf(tx, site, name);
    requireOwnUses(site, uses, "Deleting a file that others use");
    await requireUnseen(tx, site, edit, [name]);
    if (uses.length > 0 && !evenIfUsed)
      throw new Conflict(`${name} is used in ${counted(uses.length, "place")}.`);
    edit.describe(`Deleted ${name}`);
    await removeFiles(tx, store, [id]);
    await forget(tx, store, [file]);
  });
  await sweepFiles(db, store);
}

/** Deletes what was selected in the list, all or none, and says what it did. It always asks first. */
export async function deleteSelected(
  db: Db,
  store: MediaStore,
  query: MediaQuery,
  { confirmed, ...fields }: Record<string, unknown>,
): Promise<string> {
  const { site } = store;
  const done = await editSite(db, site, "Deleted files", async (tx, edit) => {
    const matching = (): Promise<number[]> => matchingFiles(tx, site, query);
    const selection = await readSelection(fields, { field: "media_ids", noun: ["file"], matching });
    const files = await filesAmong(tx, site, selection.ids);
    if (files.length < selection.ids.length)
      throw new NotFound("Nothing was deleted, because one of the files is no longer in the library.");
    const others = files.find((file) => !mayChangeFile(site, file));
    if (others) requireRole(site, "editor", `Deleting ${others.name}, which someone else uploaded,`);
    const names = files.map(({ name }) => name);
    const isKnownUnused = selection.isAll && query.filter === "unused";
    const uses = isKnownUnused ? new Map<string, Use[]>() : await usesOfEach(tx, site, names);
    for (const [name, its] of uses) requireOwnUses(site, its, `Deleting ${name}, which others use,`);
    await requireUnseen(tx, site, edit, names);

    // The answer holds only for what was asked. If a file has come into use since, the question is put again.
    const used = files.filter(({ name }) => uses.has(name));
    const asked = hash(
      "sha256",
      JSON.stringify([files, used].map((some) => some.map(({ id }) => id))),
      "base64url",
    );
    if (confirmed !== asked) throw new Unconfirmed(questionAbout(files, used), asked);
    const cause = `Deleted ${selection.counted}`;
    edit.describe(cause);
    await removeFiles(tx, store, selection.ids);
    await forget(tx, store, files);
    return cause;
  });
  await sweepFiles(db, store);
  return done;
}

function questionAbout(files: MediaFile[], used: MediaFile[]): Question {
  const amount = counted(files.length, "file");
  const names = used.slice(0, NAMED_IN_WARNING).map(({ name }) => name);
  const more = used.length > names.length ? ` and ${counted(used.length - names.length, "other")}` : "";
  const [isOne, isOneUsed] = [files.length === 1, used.length === 1];
  const which = isOne ? "It is" : `${used.length.toLocaleString("en")} of them ${isOneUsed ? "is" : "are"}`;
  const use =
    used.length > 0
      ? `${which} in use, and will be missing there: ${names.join(", ")}${more}.`
      : `${isOne ? "It is not" : "None of them is"} in use.`;
  const size = inUnits(files.reduce((sum, { bytes }) => sum + bytes, 0));
  return {
    title: `Delete ${amount} for good?`,
    text: `${use} This frees ${size}, and cannot be undone.`,
    button: `Delete ${amount}${used.length > 0 ? " anyway" : ""}`,
    danger: true,
  };
}

/**
 * A setting, an author or a friend that named a missing image could be neither saved nor imported again, so they
 * lose it. Entries keep the name, so that another upload under that name takes the file's place in them.
 */
async function forget(tx: Tx, { site }: MediaStore, files: MediaFile[]): Promise<void> {
  const names = new Set(files.map(({ name }) => name));
  const formerAddresses: string[] = [];
  for await (const spots of spotsOf(tx, site, { withEntries: false })) {
    for (const { holder, text, isPicture, save } of spots) {
      if (isPicture && names.has(text)) await save?.("");
      if (holder.where === "address" && mentionsIn(text).some(({ name }) => names.has(name)))
        formerAddresses.push(holder.title);
    }
  }
  for (const some of inChunks(formerAddresses)) {
    await tx.deleteFrom("redirects").where("site_id", "=", site.id).where("source", "in", some).execute();
  }
}

/** Removes files, used or not. Inside a transaction the bytes stay: call `sweepFiles` once it has ended. */
export async function removeFiles(db: Db, store: MediaStore, ids: number[]): Promise<void> {
  await editSite(db, store.site, "Deleted media", async (tx) => {
    for (const some of inChunks(ids)) {
      await tx.deleteFrom("media").where(inSite(store.site.id)).where("id", "in", some).execute();
    }
  });
  if (!db.isTransaction) await sweepFiles(db, store);
}

/** Deletes the bytes that no row names. */
export function sweepFiles(db: Db, store: MediaStore): Promise<void> {
  return db.transaction().execute(async (tx) => {
    // The lock that edits take, so that no file is between its place and its row.
    const { numUpdatedRows } = await tx
      .updateTable("publish_states")
      .set((row) => ({ requested: row.ref("requested") }))
      .where("site_id", "=", store.site.id)
      .executeTakeFirstOrThrow();
    // The site has been deleted, and its slug may be another's by now.
    if (numUpdatedRows === 0n) return;
    const files = await tx
      .selectFrom("media")
      .select(["hash", "variants", "sharing"])
      .where("site_id", "=", store.site.id)
      .execute();
    await store.keepOnly(new Set(files.flatMap((file) => [file, ...copiesOf(file)]).map(({ hash }) => hash)));
  });
}
