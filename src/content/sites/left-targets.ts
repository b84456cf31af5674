// Deploy targets and webhooks whose maker is not an owner any more. They go on, since the site may depend
// on them, but they lead where that person chose, so the owners are asked to keep or remove each.
import type { Db, Ref } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import { record } from "./activity.ts";
import type { SiteView } from "./roles.ts";

const KINDS = {
  deploy_targets: { noun: "deploy target", path: "deploys", gets: "a copy of the site" },
  webhooks: { noun: "webhook", path: "webhooks", gets: "news of the site’s changes" },
};

type Table = keyof typeof KINDS;

export interface LeftTarget {
  table: Table;
  noun: string;
  /** Of its list in the admin, under the site. */
  path: string;
  id: number;
  site_id: number;
  /** The site's. */
  title: string;
  name: string;
  /** The maker's address, unless their account is deleted or was not recorded. */
  maker: string | null;
}

export function leftTargetsOf(db: Db, site: Ref): Promise<LeftTarget[]> {
  return ofBothKinds((table) => leftIn(db, table).where("target.site_id", "=", site.id).execute());
}

/** In every site. */
export function unmailedLeftTargets(db: Db): Promise<LeftTarget[]> {
  return ofBothKinds((table) => leftIn(db, table).where("mailed_at", "is", null).execute());
}

export function describeLeft({ table, noun, name, maker }: LeftTarget): string {
  const who = maker ? `${maker}, who can no longer act as an owner` : "someone who may have left";
  return `The ${noun} “${name}” was set up by ${who}. It still gets ${KINDS[table].gets}.`;
}

/** What to store with a target whose destination this owner answers for. */
export function madeBy({ actor }: SiteView): { maker_id: number | null; mailed_at: null } {
  return { maker_id: actor?.userId ?? null, mailed_at: null };
}

export async function keepTarget(
  db: Db,
  site: SiteView,
  id: number,
  table: Table = "deploy_targets",
): Promise<void> {
  const { noun } = KINDS[table];
  const { name } = await db
    .updateTable(table)
    .set(madeBy(site))
    .where((row) => row.and({ site_id: site.id, id }))
    .returning("name")
    .executeTakeFirstOrThrow(() => new NotFound(`There is no such ${noun}.`));
  await record(db, site, `Kept the ${noun} “${name}”`);
}

async function ofBothKinds(
  read: (table: Table) => Promise<Omit<LeftTarget, "table" | "noun" | "path">[]>,
): Promise<LeftTarget[]> {
  const all: LeftTarget[] = [];
  for (const table of Object.keys(KINDS) as Table[])
    for (const row of await read(table)) all.push({ ...row, ...KINDS[table], table });
  return all;
}

function leftIn(db: Db, table: Table) {
  return db
    .selectFrom(db.dynamic.table(table).as("target"))
    .innerJoin("sites", "sites.id", "target.site_id")
    .leftJoin("users", "users.id", "maker_id")
    .leftJoin("memberships", (join) =>
      join
        .onRef("memberships.site_id", "=", "target.site_id")
        .onRef("user_id", "=", "maker_id")
        .on("role", "=", "owner"),
    )
    .select(["target.id", "target.site_id", "title", "target.name", "email as maker"])
    .where((row) => row("role", "is", null).or("users.suspended_at", "is not", null))
    .orderBy("target.id");
}
