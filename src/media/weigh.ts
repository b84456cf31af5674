import { posix } from "node:path";
import { editSite } from "../content/sites/edit.ts";
import { variantsOf } from "../db/tables/media.ts";
import type { Db } from "../db/tables.ts";
import { mediaKey } from "../storage/keys.ts";
import type { Storage } from "../storage/storage.ts";

/** Records the weight of the copies that earlier releases made, so that pages stop offering the heavy ones. */
export async function weighCopies(db: Db, storage: Storage, signal: AbortSignal): Promise<void> {
  const unweighed = db
    .selectFrom("media")
    .where("variants", "like", '%"hash"%')
    .where("variants", "not like", '%"bytes"%');
  const sites = await db
    .selectFrom("sites")
    .select(["id", "slug", "folder"])
    .where("id", "in", unweighed.select("site_id"))
    .execute();
  for (const site of sites) {
    signal.throwIfAborted();
    const files = await unweighed.select(["id", "variants"]).where("site_id", "=", site.id).execute();
    const weights = new Map<string, number>();
    for await (const { key, bytes } of storage.list(mediaKey(site))) weights.set(posix.basename(key), bytes);

    await editSite(db, site, "Weighed the copies of images", async (tx) => {
      for (const file of files) {
        // A lost copy is not offered anyway.
        const variants = variantsOf(file).map((copy) => ({ ...copy, bytes: weights.get(copy.hash) ?? 0 }));
        await tx
          .updateTable("media")
          .set({ variants: JSON.stringify(variants) })
          .where("site_id", "=", site.id)
          .where("id", "=", file.id)
          .where("variants", "=", file.variants)
          .execute();
      }
    });
  }
}
