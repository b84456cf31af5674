import type { Selectable } from "kysely";
import type { Config } from "../config/config.ts";
import { installationTransaction } from "../db/locks.ts";
import type { Db, Tables } from "../db/tables.ts";
import { releaseId } from "../package.ts";

export type Installation = Omit<Selectable<Tables["installation"]>, "id">;
export type FormerHost = Tables["former_hosts"];

export function installationOf(config: Config): Installation {
  const url = config.url ?? new URL(`http://localhost:${config.port}`).origin;
  return { url, sites_domain: config.sitesDomain, release: releaseId() };
}

export function readInstallation(db: Db): Promise<Installation> {
  return db.selectFrom("installation").select(["url", "sites_domain", "release"]).executeTakeFirstOrThrow();
}

export function formerHosts(db: Db): Promise<FormerHost[]> {
  return db.selectFrom("former_hosts").selectAll().orderBy("kind").orderBy("name").execute();
}

/** For commands: a server's own addresses, once recorded, outrank a shell that lacks its settings. */
export async function ensureInstallation(db: Db, installation: Installation): Promise<void> {
  if (await db.selectFrom("installation").select("id").executeTakeFirst()) return;
  await db
    .insertInto("installation")
    .values({ id: 1, ...installation })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** For the server. Published files hold these addresses and come from this release, so a change republishes. */
export function recordInstallation(db: Db, next: Installation): Promise<void> {
  return installationTransaction(db, async (tx) => {
    await ensureInstallation(tx, next);
    const last = await readInstallation(tx);
    const upgraded = last.release !== next.release;
    if (!upgraded && last.url === next.url && last.sites_domain === next.sites_domain) return;
    await tx.updateTable("installation").set(next).execute();
    await tx
      .insertInto("former_hosts")
      .values(hostsOf(last))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    for (const host of hostsOf(next))
      await tx
        .deleteFrom("former_hosts")
        .where((row) => row.and(host))
        .execute();
    await tx
      .updateTable("publish_states")
      .set((row) => ({
        requested: row("requested", "+", 1),
        reloaded: row("requested", "+", 1),
        cause: upgraded ? "Pressrun was upgraded" : "The server’s address changed",
      }))
      .execute();
  });
}

function hostsOf({ url, sites_domain }: Installation): FormerHost[] {
  return [
    { kind: "admin", name: new URL(url).hostname },
    { kind: "sites", name: sites_domain },
  ];
}
