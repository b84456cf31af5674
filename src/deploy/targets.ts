import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { User } from "../accounts/users.ts";
import { siteFolder } from "../config/config.ts";
import { record } from "../content/sites/activity.ts";
import { type Edit, editSite } from "../content/sites/edit.ts";
import { madeBy } from "../content/sites/left-targets.ts";
import { requireRowRoom } from "../content/sites/quotas.ts";
import type { Site } from "../content/sites/site.ts";
import { installationTransaction } from "../db/locks.ts";
import type { Db, Tx } from "../db/tables.ts";
import { Invalid, NotFound } from "../errors.ts";
import { enqueue } from "../queue/enqueue.ts";
import { seal } from "../storage/secrets.ts";
import type { Settings } from "./kind.ts";
import { KINDS, type KindName } from "./kinds.ts";
import { refuseIfPrivate } from "./privacy.ts";
import { isSamePlace, readDestination, readTiming, type Target } from "./target-form.ts";

/** Who changes which site's targets. */
export interface Editing {
  dataDir: string;
  site: Site;
  user: User;
}

export function targetsOf(db: Db, site: { id: number }): Promise<Target[]> {
  return db.selectFrom("deploy_targets").selectAll().where("site_id", "=", site.id).orderBy("id").execute();
}

export function findTarget(db: Db, site: { id: number }, id: number): Promise<Target> {
  return db
    .selectFrom("deploy_targets")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such deploy target."));
}

/** Holds a target's lock and working files. All of it can be made again. */
export function targetFolder(dataDir: string, site: { folder: string }, id: number): string {
  return join(siteFolder(dataDir, site.folder), "deploys", String(id));
}

/** Adds a target, or changes one. Unless it deploys by hand, it then deploys at once. */
export async function saveTarget(
  db: Db,
  { dataDir, site, user }: Editing,
  { kind, target }: { kind: KindName; target?: Target },
  input: unknown,
): Promise<void> {
  const timing = readTiming(kind, input);
  const { settings, secrets, by_operator } = await readDestination(dataDir, user, { kind, target }, input);
  // Twins that are already there stay, and can still be renamed or given new credentials.
  const isNewPlace = !target || !isSamePlace(KINDS[kind], JSON.parse(target.settings), settings);
  const row = {
    ...timing,
    settings: JSON.stringify(settings),
    credentials: await seal(dataDir, secrets),
    by_operator,
    ...(JSON.stringify(settings) !== target?.settings && madeBy(site)),
  };

  const cause = `${target ? "Changed" : "Added"} the deploy target “${row.name}”`;
  const save = async (tx: Tx, edit: Edit): Promise<void> => {
    edit.nothingPublic();
    if (isNewPlace) await refuseTwin(tx, site, kind, settings);
    const { id } = await (target ? update(tx, target) : insert(tx));
    if (timing.schedule !== "manual") await enqueue(tx, "deploy", id);
  };
  const insert = async (tx: Tx): Promise<{ id: number }> => {
    await refuseIfPrivate(tx, site);
    await requireRowRoom(tx, site, "deploy_targets");
    return tx
      .insertInto("deploy_targets")
      .values({ ...row, kind, site_id: site.id })
      .returning("id")
      .executeTakeFirstOrThrow();
  };
  const update = async (tx: Tx, target: Target): Promise<{ id: number }> => {
    await tx
      .updateTable("deploy_targets")
      .set({ ...row, not_before: null, error: null, failures: 0, stuck_since: null, max_bytes: null })
      .set(({ eb, ref }) =>
        timing.schedule === "manual" ? { served: ref("requested") } : { requested: eb("requested", "+", 1) },
      )
      .$if(row.settings !== target.settings, (query) => query.set({ deployed: 0 }))
      .where("site_id", "=", site.id)
      .where("id", "=", target.id)
      .execute();
    return target;
  };
  await installationTransaction(db, (tx) => editSite(tx, site, cause, save));
}

/** Two targets at one place would overwrite and delete each other's files. Of another site, nothing is told. */
async function refuseTwin(tx: Tx, site: Site, kind: KindName, settings: Settings): Promise<void> {
  const others = tx
    .selectFrom("deploy_targets")
    .select(["site_id", "name", "settings"])
    .where("kind", "=", kind);
  const twin = (await others.execute()).find((other) =>
    isSamePlace(KINDS[kind], JSON.parse(other.settings), settings),
  );
  if (twin?.site_id === site.id) throw new Invalid(`The target “${twin.name}” already deploys there.`);
  if (twin) {
    throw new Invalid(
      "Another site already deploys there, and the two would overwrite each other’s pages. Choose another place.",
    );
  }
}

/** What was deployed stays where it is. */
export async function removeTarget(db: Db, { dataDir, site }: Editing, id: number): Promise<void> {
  const { name } = await findTarget(db, site, id);
  await db.deleteFrom("deploy_targets").where("site_id", "=", site.id).where("id", "=", id).execute();
  await record(db, site, `Removed the deploy target “${name}”`);
  await rm(targetFolder(dataDir, site, id), { recursive: true, force: true, maxRetries: 5 });
}
