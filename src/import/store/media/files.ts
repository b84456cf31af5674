import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pMap from "p-map";
import { inChunks } from "../../../db/query.ts";
import type { Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { type Added, insertFile } from "../../../media/add.ts";
import type { MediaFile } from "../../../media/library.ts";
import { prepareFile } from "../../../media/prepare.ts";
import {
  type ExportedFile,
  insertRestored,
  type PreparedRestore,
  prepareRestore,
} from "../../../media/restore.ts";
import { type Content, MediaStore } from "../../../media/store.ts";
import { DiskStorage } from "../../../storage/disk.ts";
import type { Import } from "../context.ts";

export interface Incoming {
  key: string;
  name: string;
  alt: string;
  open(): Promise<Content>;
  /** From Pressrun's own export: it keeps its name, if that is free, and its sizes. */
  exact?: Pick<ExportedFile, "variants">;
}

export interface Outcome {
  file?: Pick<MediaFile, "name" | "kind">;
  /** Why the library does not have it. */
  problem?: string;
}

type Ready = Incoming & { prepared: PreparedRestore };

const IN_A_BATCH = 16;
const AT_ONCE = 4;

/** Adds files to the library, and gives each one's outcome by its key. */
export async function storeFiles(importing: Import, incoming: Incoming[]): Promise<Map<string, Outcome>> {
  if (importing.writer || incoming.length === 0)
    return storeIn(new MediaStore(importing.storage, importing.site), importing, incoming);
  // A dry run cleans each file too, since only then can it be told from one that the library has.
  const scratch = await mkdtemp(join(tmpdir(), "pressrun-import-"));
  return storeIn(new MediaStore(new DiskStorage(scratch), importing.site), importing, incoming).finally(() =>
    rm(scratch, { recursive: true }),
  );
}

async function storeIn(
  store: MediaStore,
  importing: Import,
  incoming: Incoming[],
): Promise<Map<string, Outcome>> {
  const { db, site, writer, report } = importing;
  const stored = await db
    .selectFrom("media")
    .select(["name", "kind", "hash"])
    .where("site_id", "=", site.id)
    .orderBy("name")
    .execute();
  const known = new Map(
    stored.flatMap((file) => [file.hash, file.hash + file.name].map((key) => [key, file])),
  );
  const outcomes = new Map<string, Outcome>();

  for (const batch of inChunks(incoming, IN_A_BATCH)) {
    const staged: PreparedRestore[] = [];
    const ready = async (one: Incoming): Promise<Ready[]> => {
      const prepared = await prepare(store, one, writer !== undefined);
      if (typeof prepared === "string") {
        outcomes.set(one.key, { problem: prepared });
        return [];
      }
      staged.push(prepared);
      const file = known.get(prepared.file.hash + (one.exact ? one.name : ""));
      outcomes.set(one.key, { file: file ?? prepared.file });
      return file ? [] : [{ ...one, prepared }];
    };
    try {
      // Every file is waited for, so that none is still being written when the batch is discarded.
      const fresh = (
        await pMap(batch, ready, { concurrency: AT_ONCE, stopOnError: false }).catch(firstError)
      ).flat();
      report.media += fresh.length;
      await writer?.write(async (tx) => {
        for (const one of fresh) {
          const { file, isNew } = await insert(tx, store, one);
          outcomes.set(one.key, { file: { name: file.name, kind: file.kind } });
          if (isNew) await writer.added(tx, "media", [file.id]);
        }
      });
    } finally {
      await store.discard(staged.flatMap(({ file, variants }) => [file, ...(variants ?? [])]));
    }
    await importing.advance({ stage: "media", done: outcomes.size, total: incoming.length });
  }
  return outcomes;
}

function firstError({ errors }: AggregateError): never {
  throw errors[0];
}

/** The file, checked and cleaned, or else why the library does not take it. */
async function prepare(
  store: MediaStore,
  { name, alt, open, exact }: Incoming,
  withSize: boolean,
): Promise<PreparedRestore | string> {
  try {
    const upload = { name, alt, content: await open() };
    if (exact) return await prepareRestore(store, { ...upload, ...exact });
    return { file: await prepareFile(store, upload, { withSize }), variants: null };
  } catch (error) {
    if (error instanceof Invalid) return error.message;
    throw error;
  }
}

async function insert(tx: Tx, store: MediaStore, { name, exact, prepared }: Ready): Promise<Added> {
  const namesake = tx
    .selectFrom("media")
    .select("id")
    .where("site_id", "=", store.site.id)
    .where("name", "=", name);
  if (!exact || (await namesake.executeTakeFirst()))
    return insertFile(tx, store, prepared.file, { isImported: true });
  return { file: await insertRestored(tx, store, prepared), isNew: true };
}
