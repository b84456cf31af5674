// Only the built-in host asks for a passphrase, so a private site is sent nowhere else.
import type { Site } from "../content/sites/site.ts";
import type { Db, Ref } from "../db/tables.ts";
import { Invalid } from "../errors.ts";
import { KINDS } from "./kinds.ts";

const NO_GATE =
  "Only Pressrun asks for the passphrase. If another web server, such as nginx, serves this site’s live folder, anyone can read it there.";

/** By the database, since the site may have turned private after it was read. */
export async function refuseIfPrivate(db: Db, { id }: Ref): Promise<void> {
  const site = await db.selectFrom("sites").select("visibility").where("id", "=", id).executeTakeFirst();
  if (site?.visibility === "private") {
    throw new Invalid(
      "A private site cannot be deployed, because another host would not ask for the passphrase.",
    );
  }
}

/** A sentence for each target that was sent any of the site, even by a deploy that failed or is under way. */
export async function copiesOutThere(db: Db, site: Ref): Promise<string[]> {
  const files = db.selectFrom("deploy_files").select("path");
  const targets = await db
    .selectFrom("deploy_targets")
    .select(["name", "kind", "settings"])
    .where("site_id", "=", site.id)
    .where((row) =>
      row.or([
        row("deployed_at", "is not", null),
        row("progress", "is not", null),
        row.exists(files.where("target_id", "=", row.ref("deploy_targets.id"))),
      ]),
    )
    .orderBy("id")
    .execute();
  return targets.map(
    ({ name, kind, settings }) =>
      `The copy that was deployed to “${name}” (${KINDS[kind].where(JSON.parse(settings))}) is still there, and needs no passphrase. Delete it at that host, then remove the target.`,
  );
}

/** Where a private site can be read without its passphrase. */
export async function privacyWarnings(db: Db, site: Site): Promise<string[]> {
  return site.visibility === "private" ? [...(await copiesOutThere(db, site)), NO_GATE] : [];
}
