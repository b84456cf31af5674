// What a builder remembers between previews. It shares nothing with the publisher's model, which a preview
// therefore cannot spoil.
import { LRUCache } from "lru-cache";
import { requestsOf } from "../../content/sites/edit.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import type { Instant } from "../../time.ts";
import {
  allEntries,
  changedEntryIds,
  type Entries,
  idsAfter,
  MAX_CHANGED,
  type Moment,
  readEntries,
} from "./entries.ts";

type Remembered = Entries & { moment: Moment };

/** The entries of the sites that were previewed last. They are most of a site, and seldom what a preview changes. */
export class PreviewedEntries {
  readonly #bySite = new LRUCache<string, Remembered>({ max: 4, ttl: 10 * 60_000, ttlAutopurge: true });

  /**
   * Reads only those that changed since it was last asked. An entry, or the list, is the same object for as long as
   * neither it nor the site's settings have changed, so the caller must not alter them.
   */
  async read(db: Db, site: Site, now: Instant): Promise<Entries> {
    const { requested, reloaded, catalogued } = await requestsOf(db, site.id);
    const key = `${site.id} ${site.guid}`;
    const last = this.#bySite.get(key);
    const isCurrent =
      last &&
      Math.max(reloaded, catalogued) <= last.moment.request &&
      last.moment.request <= requested &&
      last.moment.now <= now;
    const { entries, ids } =
      (isCurrent && (await updated(db, site, last, now))) || (await allEntries(db, site.id, now));
    this.#bySite.set(key, { entries, ids, moment: { request: requested, now } });
    return { entries, ids };
  }

  forget(): void {
    this.#bySite.clear();
  }
}

async function updated(db: Db, site: Site, last: Remembered, now: Instant): Promise<Entries | undefined> {
  const changed = new Set(await changedEntryIds(db, site.id, last.moment, now));
  if (changed.size > MAX_CHANGED) return undefined;
  const fresh = await readEntries(db, site.id, now, [...changed]);
  return {
    entries:
      changed.size > 0 ? last.entries.filter(({ id }) => !changed.has(id)).concat(fresh) : last.entries,
    ids: last.ids.concat(await idsAfter(db, site.id, last.ids.at(-1) ?? 0)),
  };
}
