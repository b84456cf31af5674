// The queue is the rows whose `variants` or `sharing` is null, so it survives a restart and any process can add to it.
import { readFile } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import type { Config } from "../config/config.ts";
import { editSite } from "../content/sites/edit.ts";
import { variantsOf } from "../db/tables/media.ts";
import type { Db } from "../db/tables.ts";
import { codeOf, messageOf } from "../errors.ts";
import type { Log } from "../log.ts";
import { tryLock } from "../queue/locks.ts";
import type { Task } from "../queue/task.ts";
import type { Storage } from "../storage/storage.ts";
import { inSeconds } from "../time.ts";
import type { MediaFile } from "./library.ts";
import { imageWork } from "./process/image-work.ts";
import { keepSharingCopy, type StagedSharing } from "./sharing.ts";
import { MediaStore, type Staged } from "./store.ts";
import { keepVariants, lacksSizes, type StagedVariant } from "./variants.ts";

export interface ResizeOptions {
  /** Told of an image that gets no sizes, and is published as it is. */
  onSkip?: (message: string) => void;
  /** Told how many images are left. */
  onProgress?: (left: number) => void;
  signal?: AbortSignal;
  /** With it, a command and a server take turns, and do not both make the same copies. */
  config?: Config;
}

/** Images are stored together, so that a large import does not republish for each. */
const BATCH_MS = 3000;
/** A photograph that has its first size waits this long for the rest, so that the uploads beside it get the processor. */
const PAUSE_SECONDS = 2;
const LOOK_AGAIN_MS = 250;

/** Makes every missing size of a site's images, and asks for a publish. Safe beside a running server. */
export async function finishVariants(db: Db, store: MediaStore, options: ResizeOptions = {}): Promise<void> {
  while (!options.signal?.aborted && (await takeTurn(db, store, options)));
}

/** One batch of a site at each turn, so that one's import holds up nobody else. */
export function resizeTask(db: Db, storage: Storage, log: Log, config: Config): Task {
  return {
    name: "images",
    atOnce: 1,
    async due() {
      const lacking = (copies: "variants" | "sharing") =>
        db.selectFrom("media").select("site_id").where(copies, "is", null);
      const rested = lacking("sharing").where((file) =>
        file("content_type", "!=", "image/jpeg").or("created_at", "<", inSeconds(-PAUSE_SECONDS)),
      );
      return (await lacking("variants").union(rested).execute()).map((row) => row.site_id);
    },
    async run(id, signal) {
      const site = await db
        .selectFrom("sites")
        .select(["id", "slug", "folder"])
        .where("id", "=", id)
        .executeTakeFirst();
      const onSkip = (message: string): void => log.warn({ site: id }, message);
      if (site) await takeTurn(db, new MediaStore(storage, site), { signal, onSkip, config });
    },
  };
}

export interface Copies {
  variants: StagedVariant[];
  sharing?: StagedSharing;
}

/** With a `path`, its bytes are there and not yet in the library. */
type Original = Pick<MediaFile, "name" | "hash" | "content_type" | "variants" | "sharing"> & {
  path?: string;
};

export function stagedIn({ variants, sharing }: Copies): Staged[] {
  return sharing ? [...variants, sharing] : variants;
}

/** Makes the copies that an image lacks. They go `into` as they come, so that the caller can discard them after a failure. */
export async function stageCopies(
  store: MediaStore,
  file: Original,
  into: Copies,
  options: ResizeOptions = {},
): Promise<void> {
  const made = variantsOf(file).map(({ width }) => width);
  const sizes = lacksSizes(file)
    ? await attempt(store, file, options, (original) => imageWork("resizeExcept", original, made))
    : undefined;
  for (const { width, content } of sizes ?? []) {
    into.variants.push(await store.stage(content, async () => ({ width })));
  }
  const copy =
    file.sharing === null
      ? await attempt(store, file, options, (original, type) => imageWork("sharingCopy", original, type))
      : undefined;
  if (!copy) return;
  const { width, height, content } = copy;
  into.sharing = await store.stage(content, async () => ({ width, height }));
}

/** Whether there may be more to do. It does not wait for the lock, since other sites wait for the server. */
async function takeTurn(db: Db, store: MediaStore, options: ResizeOptions): Promise<boolean> {
  const lock = options.config && (await tryLock(options.config, "resize", store.site.id));
  if (options.config && !lock) return setTimeout(LOOK_AGAIN_MS, true);
  return resizeBatch(db, store, options).finally(() => lock?.release());
}

/** Whether there was anything to do. Newest first: a writer may be waiting for that one. */
async function resizeBatch(db: Db, store: MediaStore, options: ResizeOptions): Promise<boolean> {
  const waiting = await db
    .selectFrom("media")
    .select(["id", "name", "hash", "content_type", "variants", "sharing"])
    .where("site_id", "=", store.site.id)
    .where((file) => file("variants", "is", null).or("sharing", "is", null))
    .orderBy("id", "desc")
    .execute();
  const made = new Map<(typeof waiting)[number], Copies>();
  const deadline = Date.now() + BATCH_MS;
  try {
    for (const file of waiting) {
      if (options.signal?.aborted || (made.size > 0 && Date.now() > deadline)) break;
      options.onProgress?.(waiting.length - made.size);
      const copies: Copies = { variants: [] };
      made.set(file, copies);
      await stageCopies(store, file, copies, options);
    }
    if (made.size === 0) return false;
    await editSite(db, store.site, "Resized images", async (tx, edit) => {
      // An upgrade leaves a whole library without sharing copies, of which pages show few. The last batch publishes them.
      if (made.size < waiting.length && ![...made.keys()].some(lacksSizes)) edit.nothingPublic();
      else edit.onlyNewMedia();
      for (const [file, { variants, sharing }] of made) {
        if (lacksSizes(file)) await keepVariants(tx, store, file, variants);
        if (file.sharing === null) await keepSharingCopy(tx, store, file, sharing);
      }
    });
    return true;
  } finally {
    await store.discard([...made.values()].flatMap(stagedIn));
  }
}

async function attempt<Made>(
  store: MediaStore,
  file: Original,
  { onSkip }: ResizeOptions,
  make: (original: Buffer, type: string) => Promise<Made>,
): Promise<Made | undefined> {
  try {
    return await make(await (file.path ? readFile(file.path) : store.read(file.hash)), file.content_type);
  } catch (error) {
    // Deleted meanwhile.
    if (codeOf(error) === "ENOENT") return undefined;
    // The server's fault and not the image's, so worth another try.
    if (codeOf(error)) throw error;
    onSkip?.(`${file.name} could not be resized: ${messageOf(error)}`);
    return undefined;
  }
}
