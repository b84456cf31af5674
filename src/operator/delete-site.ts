// The rows go at once. A row in `site_removals` then stands for the files until they are gone too.

import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { z } from "zod";
import { membersOf } from "../accounts/memberships.ts";
import { notify } from "../accounts/notices.ts";
import { type Config, siteFolder } from "../config/config.ts";
import { domainOf, retireDomain } from "../content/domains/domains.ts";
import { rememberAccess } from "../content/sites/access.ts";
import type { Actor } from "../content/sites/roles.ts";
import { formerSlugsOf } from "../content/sites/slugs.ts";
import { lockSite } from "../db/locks.ts";
import type { Db, Tx } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { line, parse } from "../fields.ts";
import type { Lock } from "../queue/advisory-locks.ts";
import { enqueue } from "../queue/enqueue.ts";
import { waitForLock } from "../queue/locks.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { siteKey } from "../storage/keys.ts";
import { setMark } from "../storage/marks.ts";
import { tryPublishLock } from "../storage/site-folder.ts";
import { isSlugLink } from "../storage/slug-links.ts";
import type { Storage } from "../storage/storage.ts";
import { now } from "../time.ts";

type SiteRef = { id: number; slug: string; title: string };

const TASK = "remove-site";
const DeletionForm = z.object({ confirmation: line("The site’s name", 200).default("") });

/** The input must name the site, by its title or its slug. */
export async function deleteSite(
  db: Db,
  site: SiteRef & { actor?: Actor },
  input: unknown,
  dataDir?: string,
): Promise<void> {
  const typed = asRead(parse(DeletionForm, input).confirmation);
  if (typed !== site.slug && typed !== asRead(site.title)) {
    throw new Invalid(
      `Nothing was deleted. Type “${site.title}” or ${site.slug} to delete this site.`,
      "confirmation",
    );
  }
  await db.transaction().execute(async (tx) => {
    await lockSite(tx, site);
    const subject = `“${site.title}” was deleted`;
    const news = `The site “${site.title}”, which you owned, was deleted with all that it held.`;
    for (const member of await membersOf(tx, site))
      if (member.role === "owner") await notify(tx, member, { subject, news }, site.actor);
    await removeSite(tx, site, dataDir);
  });
}

export async function removeSite(tx: Tx, site: SiteRef, dataDir?: string): Promise<void> {
  await lockSite(tx, site);
  const targets = await tx.selectFrom("deploy_targets").select("id").where("site_id", "=", site.id).execute();
  await rememberAccess(tx, site);
  await retireDomain(tx, await domainOf(tx, site));
  // First, since a section cannot go while entries name it.
  await tx.deleteFrom("entries").where("site_id", "=", site.id).execute();
  const former = await formerSlugsOf(tx, site);
  const deleted = await tx.deleteFrom("sites").where("id", "=", site.id).returning("slug").executeTakeFirst();
  if (!deleted) return;
  const target_ids = JSON.stringify(targets.map(({ id }) => id));
  // One of them is its folder, and the others are links to that.
  const slugs = [deleted.slug, ...former];
  const removals = await tx
    .insertInto("site_removals")
    .values(slugs.map((slug) => ({ site_id: site.id, slug, target_ids, created_at: now() })))
    .returning("id")
    .execute();
  for (const { id } of removals) await enqueue(tx, TASK, id);
  if (dataDir) setMark(dataDir, deleted.slug, "gone");
}

/** Waits for whatever still works on a deleted site, removes its files, and only then frees its slug. */
export function removalTask(db: Db, config: Config, storage: Storage): Task {
  const removals = db.selectFrom("site_removals").selectAll();
  return {
    name: TASK,
    atOnce: 2,
    due: async () => (await removals.orderBy("id").limit(MAX_DUE).execute()).map(({ id }) => id),
    async run(id, signal) {
      const removal = await removals.where("id", "=", id).executeTakeFirst();
      if (!removal) return;
      const workers: [string, number][] = [
        ["import", removal.site_id],
        ...JSON.parse(removal.target_ids).map((target: number) => ["deploy", target]),
        ["job publish", removal.site_id],
      ];
      const locks: Pick<Lock, "release">[] = [];
      try {
        for (const [name, of] of workers)
          locks.push(await waitForLock(config, name, of, () => signal.throwIfAborted()));
        const folder = siteFolder(config.dataDir, removal.slug);
        // A link may have outlived its folder.
        if (existsSync(folder) || !isSlugLink(config.dataDir, removal.slug))
          locks.push(await waitForBuilder(folder, signal));
        await storage.removeFolder(siteKey({ folder: removal.slug }));
        await db.deleteFrom("site_removals").where("id", "=", id).execute();
      } finally {
        for (const lock of locks) await lock.release();
      }
    },
  };
}

/** A builder on this machine may be working for a command, which is no job. */
async function waitForBuilder(folder: string, signal: AbortSignal): Promise<Pick<Lock, "release">> {
  for (;;) {
    const unlock = tryPublishLock(folder);
    if (unlock) return { release: async () => unlock() };
    await setTimeout(100, undefined, { signal });
  }
}

/** A page shows a run of spaces as one. */
function asRead(name: string): string {
  return name.normalize().replace(/\s+/g, " ").toLowerCase();
}
