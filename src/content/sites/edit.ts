import type { Selectable } from "kysely";
import { lockSite } from "../../db/locks.ts";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import { enqueue } from "../../queue/enqueue.ts";
import { now } from "../../time.ts";
import { record } from "./activity.ts";
import { keepToDrafts, type Reach } from "./drafts-only.ts";
import { requireRole, type SiteView } from "./roles.ts";
import { memberSite } from "./site.ts";
import { refuseIfSuspended } from "./suspension.ts";

/** How a change tells what it changed. Until it does, anything that readers see may have. */
export interface Edit {
  /** Replaces the cause, once the change knows what it is changing. */
  describe(cause: string): void;
  /** It stays within these entries, their categories and their comments, so the builder reads only those. */
  onlyEntries(ids: number[]): void;
  /** It stays within categories, authors, menus and redirects, and changes only entries that lose one of those. */
  onlyCatalogue(): void;
  /** It only adds files to the library, or copies that they lacked, so the builder reads no entry again. */
  onlyNewMedia(): void;
  /** No reader can see any of it, so it asks for no publish. */
  nothingPublic(): void;
  /** The builder must read it, but no reader sees it yet, as with an unused file. So a contributor may do it. */
  unseen(): void;
}

/** What an edit, and the edits made inside it, have changed. */
interface Changes extends Reach {
  siteId: number;
  isAnything: boolean;
  isCatalogue: boolean;
}

/** What one edit has said of itself. */
interface Told {
  cause: string;
  entryIds?: number[];
  isCatalogue?: boolean;
  isHidden?: boolean;
  isUnseen?: boolean;
}

const UNCHANGED = { isAnything: false, isCatalogue: false, mayBeSeen: false };

const openEdits = new WeakMap<Db, Changes>();

/**
 * The one way to change a site. In one transaction it checks that the site's actor may still act, makes
 * the change, writes `cause` in the activity log and asks for a publish. An edit made inside another
 * becomes part of it, so that one act is one line and one publish.
 */
export async function editSite<T>(
  db: Db,
  site: SiteView,
  cause: string,
  change: (tx: Tx, edit: Edit) => Promise<T>,
): Promise<T> {
  if (!db.isTransaction) return db.transaction().execute((tx) => editSite(tx, site, cause, change));
  const tx = db as Tx;
  const outer = openEdits.get(tx);
  if (outer && outer.siteId !== site.id) throw new Error("An edit of one site cannot hold another’s.");
  if (!outer) await admit(tx, site);
  const check = outer ? undefined : await keepToDrafts(tx, site);

  const changes = outer ?? { siteId: site.id, entryIds: [], ...UNCHANGED };
  const { mayBeSeen } = changes;
  const told: Told = { cause };
  openEdits.set(tx, changes);
  const result = await change(tx, {
    describe: (text) => Object.assign(told, { cause: text }),
    onlyEntries: (entryIds) => Object.assign(told, { entryIds }),
    onlyCatalogue: () => Object.assign(told, { entryIds: [], isCatalogue: true }),
    onlyNewMedia: () => Object.assign(told, { entryIds: [] }),
    nothingPublic: () => Object.assign(told, { entryIds: [], isHidden: true }),
    unseen: () => Object.assign(told, { isUnseen: true }),
  }).finally(() => outer || openEdits.delete(tx));
  for (const id of told.entryIds ?? []) changes.entryIds.push(id);
  changes.isAnything ||= !told.entryIds;
  changes.isCatalogue ||= Boolean(told.isCatalogue);
  changes.mayBeSeen ||= Boolean(told.isCatalogue) || !told.entryIds;
  if (told.isUnseen) changes.mayBeSeen = mayBeSeen;
  if (outer) return result;

  await check?.(changes);
  await record(tx, site, told.cause);
  if (!told.isHidden) await requestPublish(tx, told.cause, changes);
  return result;
}

/** Waits for the site's turn. A member may have lost their role since their request began. */
async function admit(tx: Tx, { id, actor }: SiteView): Promise<void> {
  await lockSite(tx, { id });
  const state = tx.selectFrom("publish_states").select("site_id").where("site_id", "=", id);
  await state.executeTakeFirstOrThrow(() => new NotFound("The site has been deleted."));
  if (!actor?.role) return;
  const current = await memberSite(tx, { id: actor.userId ?? 0 }, id);
  refuseIfSuspended(current);
  requireRole(current, actor.role);
}

async function requestPublish(
  tx: Tx,
  cause: string,
  { siteId, entryIds, isAnything, isCatalogue }: Changes,
): Promise<void> {
  const { requested } = await tx
    .updateTable("publish_states")
    .set((row) => {
      const next = row("requested", "+", 1);
      const waiting_since = row.fn.coalesce("waiting_since", row.val(now()));
      const reach = { reloaded: isAnything ? next : undefined, catalogued: isCatalogue ? next : undefined };
      return { requested: next, ...reach, cause, waiting_since };
    })
    .where("site_id", "=", siteId)
    .returning("requested")
    .executeTakeFirstOrThrow();
  for (const ids of inChunks(entryIds)) {
    await tx
      .updateTable("entries")
      .set({ changed: requested })
      .where(inSite(siteId))
      .where("id", "in", ids)
      .execute();
  }
  await enqueue(tx, "publish", siteId);
}

/** How many publishes edits have asked for, how far publishing has come, and the last edit's cause. */
export type Requests = Pick<
  Selectable<Tables["publish_states"]>,
  "requested" | "reloaded" | "catalogued" | "attempted" | "cause"
>;

export function requestsOf(db: Db, siteId: number): Promise<Requests> {
  return db
    .selectFrom("publish_states")
    .select(["requested", "reloaded", "catalogued", "attempted", "cause"])
    .where("site_id", "=", siteId)
    .executeTakeFirstOrThrow();
}

/** Names the edits that wait to be published, if there are any. */
export function causeOf({ requested, attempted, cause }: Requests): string | undefined {
  const more = requested - attempted - 1;
  return more < 0 ? undefined : cause + (more > 0 ? `, and ${more} more` : "");
}
