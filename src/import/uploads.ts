// A file sent through the admin. It is checked, waits for a yes, and is imported; then the file is deleted.

import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Selectable, Updateable } from "kysely";
import { z } from "zod";
import { editSite } from "../content/sites/edit.ts";
import type { SiteView } from "../content/sites/roles.ts";
import { cannotRepeat } from "../db/postgres/deadlocks.ts";
import type { Db, Ref, Tables } from "../db/tables.ts";
import { Conflict, NotFound } from "../errors.ts";
import { isWebUrl, line, parse, yesNo } from "../fields.ts";
import { enqueue } from "../queue/enqueue.ts";
import { UPLOADS } from "../storage/keys.ts";
import type { Storage } from "../storage/storage.ts";
import { inSeconds, now } from "../time.ts";

export type Upload = Selectable<Tables["import_uploads"]>;

export const MAX_UPLOAD_BYTES = 2 * 2 ** 30;
export const BUSY = ["checking", "importing"] as const;
const WAIT_SECONDS = 24 * 3600;
const KEPT = 10;

const Choices = z.object({
  old_url: line("The old site’s address", 500)
    .refine(
      (url) => url === "" || isWebUrl(url),
      "The old site’s address must look like https://example.org/.",
    )
    .default(""),
  encoding: line("The encoding", 40).default(""),
  download: yesNo("Download"),
  keep_addresses: yesNo("Keep addresses"),
});

export type Choices = z.output<typeof Choices>;

export function readChoices(input: unknown): Choices {
  return parse(Choices, { download: false, keep_addresses: false, ...Object(input) });
}

/** Streams a file to disk, and gives its path. */
export async function receiveFile(dataDir: string, content: Readable): Promise<string> {
  const path = join(dataDir, UPLOADS, `incoming-${randomUUID()}`);
  await mkdir(dirname(path), { recursive: true });
  try {
    await pipeline(content, createWriteStream(path, { mode: 0o600 }));
    return path;
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}

export async function refuseIfBusy(db: Db, site: Ref): Promise<void> {
  const busy = db.selectFrom("import_uploads").select("name").where("site_id", "=", site.id);
  const other = await busy.where("state", "in", BUSY).executeTakeFirst();
  if (other) throw new Conflict(`${other.name} is still being read. Wait for it, or stop it.`);
}

/** A site has one file waiting at most: a new one takes the place of any that was not confirmed. */
export async function addUpload(
  db: Db,
  storage: Storage,
  site: SiteView,
  row: Pick<Upload, "user_id" | "name" | "choices">,
  received: string,
): Promise<Upload> {
  const file_key = `${UPLOADS}/${randomUUID()}`;
  const keep = await storage.prepare(file_key, received);
  return editSite(db, site, "Uploaded a file to import", async (tx, edit) => {
    edit.nothingPublic();
    await refuseIfBusy(tx, site);
    const ended = (await uploadsOf(tx, site)).filter(({ state }) => state !== "checked");
    const kept = [0, ...ended.slice(0, KEPT - 1).map(({ id }) => id)];
    await tx
      .deleteFrom("import_uploads")
      .where("site_id", "=", site.id)
      .where("id", "not in", kept)
      .execute();
    const upload = await tx
      .insertInto("import_uploads")
      .values({ ...row, site_id: site.id, file_key, state: "checking", created_at: now() })
      .returningAll()
      .executeTakeFirstOrThrow();
    await enqueue(tx, "import", upload.id);
    cannotRepeat(tx);
    await keep();
    return upload;
  });
}

/** Newest first. */
export function uploadsOf(
  db: Db,
  site: Ref,
): Promise<Pick<Upload, "id" | "name" | "state" | "created_at" | "import_id">[]> {
  const uploads = db.selectFrom("import_uploads").select(["id", "name", "state", "created_at", "import_id"]);
  return uploads.where("site_id", "=", site.id).orderBy("id", "desc").execute();
}

export function findUpload(db: Db, site: Ref, id: number): Promise<Upload> {
  return db
    .selectFrom("import_uploads")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such import."));
}

/** Gives nothing if the upload has moved on, as when a button is clicked twice. */
export function changeUpload(
  db: Db,
  { id, state }: Pick<Upload, "id" | "state">,
  changes: Updateable<Tables["import_uploads"]>,
): Promise<Upload | undefined> {
  const upload = db.updateTable("import_uploads").where("id", "=", id).where("state", "=", state);
  return upload.set(changes).returningAll().executeTakeFirst();
}

export async function discardUpload(db: Db, { id }: Upload): Promise<void> {
  await db.deleteFrom("import_uploads").where("id", "=", id).where("state", "=", "checked").execute();
}

export function confirmUpload(
  db: Db,
  site: SiteView,
  { id }: { id: number },
  user: { id: number },
  choices: string,
): Promise<void> {
  return editSite(db, site, "Started an import", async (tx, edit) => {
    edit.nothingPublic();
    const changes = { state: "importing", choices, user_id: user.id, stop_asked: 0 } as const;
    if (await changeUpload(tx, { id, state: "checked" }, changes)) await enqueue(tx, "import", id);
  });
}

export function isBusy({ state }: Upload): boolean {
  return BUSY.some((busy) => busy === state);
}

/** Deletes every file that nobody is going to import. */
export async function sweepUploads(db: Db, storage: Storage): Promise<void> {
  const folder = join(storage.dataDir, UPLOADS);
  const names = await readdir(folder).catch(() => []);
  const longAgo = inSeconds(-WAIT_SECONDS);
  await db
    .deleteFrom("import_uploads")
    .where("state", "=", "checked")
    .where("created_at", "<", longAgo)
    .execute();
  const waiting = db
    .selectFrom("import_uploads")
    .select("file_key")
    .where("state", "in", [...BUSY, "checked"]);
  const wanted = new Set((await waiting.execute()).map(({ file_key }) => file_key));
  const arriving = names.filter((name) => name.startsWith("incoming-"));
  for (const path of arriving.map((name) => join(folder, name))) {
    const written = await stat(path).catch(() => undefined);
    if (written && Date.now() - written.mtimeMs > 3600_000) await rm(path, { force: true });
  }
  const kept = names.filter((name) => !arriving.includes(name)).map((name) => `${UPLOADS}/${name}`);
  await storage.release(kept.filter((key) => !wanted.has(key)));
}
