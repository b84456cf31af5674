// Every row of a restore changes in one transaction, so a kill leaves the site as it was.
import { recordOnServer } from "../../accounts/server-activity.ts";
import { bylineOf, followName } from "../../content/catalogue/bylines.ts";
import { stopAllNewsletters, stopNewsletters } from "../../content/newsletters/requests.ts";
import { editSite, requestsOf } from "../../content/sites/edit.ts";
import type { Actor } from "../../content/sites/roles.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import type { Ref, Tx } from "../../db/tables.ts";
import { doubtTargets } from "../../deploy/schedule.ts";
import { type Instant, now } from "../../time.ts";
import { restoreWebhooks } from "../../webhooks/webhooks.ts";
import { ContentCopy, RESTORED } from "./content.ts";
import { countPast, type Ids } from "./ids.ts";
import { membersFor, readersFor, siteAndUserIds, writeReaders } from "./people.ts";
import { type Settings, settingsFor } from "./settings.ts";
import { IF_DELETED, insertRows } from "./tables.ts";
import type { Target } from "./target.ts";
import type { Unchanged } from "./unchanged.ts";

/** Under the installation's lock. Gives the site as it then is. */
export async function writeSite(
  tx: Tx,
  target: Target,
  { savedAt, actor, unchanged }: { savedAt: Instant; actor: Actor; unchanged: Unchanged },
): Promise<Site> {
  const { kind, source, saved, replaced } = target;
  const settings = await settingsFor(tx, target);
  const readers = await readersFor(tx, target, savedAt, settings.row.visibility === "private");
  const { id } = replaced ?? (await addSite(tx, target, settings, actor));
  const ids = await siteAndUserIds(tx, source, { id });

  const cause = `${kind === "copy" ? `Copied ${saved.slug}` : "Restored the site"} from the backup of ${savedAt.slice(0, 16).replace("T", " ")} UTC`;
  await editSite(tx, { id, actor }, cause, async () => {
    if (kind === "replace") await endWorkUnderWay(tx, { id });
    const content = new ContentCopy(tx, source, { id, request: (await requestsOf(tx, id)).requested }, ids);
    await content.replace(unchanged);
    if (kind !== "copy") await content.addPast();
    if (kind === "return") {
      await stopAllNewsletters(source.db);
      await restoreWebhooks(source.db, { hold: true });
      await doubtTargets(source.db, { hold: true });
      await content.add(IF_DELETED);
    }
    await writeReaders(tx, { id }, ids, readers);
    await writeSettings(tx, { id }, settings, ids);
    await followMembers(tx, { id });
    await silenceComments(tx, { id });
  });
  await recordOnServer(tx, actor, `Restored the site ${target.slug} from a backup`);
  return siteById(tx, id);
}

async function addSite(tx: Tx, target: Target, { row, domain }: Settings, actor: Actor): Promise<Ref> {
  const { kind, source, saved, access, folder, former } = target;
  const members = await membersFor(tx, target, actor.userId ?? undefined);
  // A builder may still know the deleted site by its id, and with the folder that it had.
  const keepsId = kind === "return" && folder === (access?.folder ?? folder) && (await isIdFree(tx, saved));
  if (keepsId) await countPast(tx, "sites", saved.id);
  const site = await tx
    .insertInto("sites")
    .values({ ...row, id: keepsId ? saved.id : undefined, home_page_id: null })
    .returning("id")
    .executeTakeFirstOrThrow();
  const here = { site_id: site.id };
  // Its entries and deploy targets remember requests by their numbers.
  const { requested } = await requestsOf(source.db, saved.id);
  await insertRows(tx, "publish_states", [{ ...here, requested, attempted: requested }]);
  await insertRows(
    tx,
    "memberships",
    members.map(({ user_id, role }) => ({ ...here, user_id, role })),
  );
  await insertRows(
    tx,
    "former_slugs",
    former.map((slug) => ({ ...here, slug })),
  );
  const mails = access ? access.mails : (await source.all("newsletter_caps"))[0]?.mails;
  if (mails !== undefined) await insertRows(tx, "newsletter_caps", [{ ...here, mails }]);
  if (domain) await insertRows(tx, "domains", [{ ...domain, ...here, id: undefined }]);
  if (kind === "return") await tx.deleteFrom("deleted_sites").where("guid", "=", saved.guid).execute();
  return site;
}

/** The id of another site that was deleted is not: that one may come back too. */
async function isIdFree(tx: Tx, { id, guid }: Site): Promise<boolean> {
  const holder = tx
    .selectFrom("sites")
    .select("id")
    .where("id", "=", id)
    .unionAll(tx.selectFrom("site_removals").select("site_id as id").where("site_id", "=", id))
    .unionAll(
      tx
        .selectFrom("deleted_sites")
        .select("site_id as id")
        .where("site_id", "=", id)
        .where("guid", "!=", guid),
    );
  return !(await holder.executeTakeFirst());
}

/** It was for the content that is about to go. */
async function endWorkUnderWay(tx: Tx, site: Ref): Promise<void> {
  const unsent = tx
    .selectFrom("newsletters")
    .select("id")
    .where("site_id", "=", site.id)
    .where("due_at", "is not", null);
  for (const newsletter of await unsent.execute()) await stopNewsletters(tx, site, newsletter, RESTORED);
  // Posts that come back are no news to its webhooks.
  await tx
    .updateTable("announced_versions")
    .set({ generation: `restored ${now()}`, knows: "nothing" })
    .where("site_id", "=", site.id)
    .execute();
  await tx
    .deleteFrom("import_uploads")
    .where("site_id", "=", site.id)
    .where("import_id", "is not", null)
    .execute();
  await tx.deleteFrom("replacements").where("site_id", "=", site.id).execute();
}

async function writeSettings(tx: Tx, site: Ref, { row, passphrase }: Settings, ids: Ids): Promise<void> {
  const home_page_id = ids.get("entries", row.home_page_id) ?? null;
  // Postgres locks a row harder if its keys are set.
  await tx
    .updateTable("sites")
    .set({ ...row, id: undefined, slug: undefined, folder: undefined, home_page_id })
    .where("id", "=", site.id)
    .execute();
  await tx.deleteFrom("passphrases").where("site_id", "=", site.id).execute();
  if (passphrase) await insertRows(tx, "passphrases", [{ ...passphrase, site_id: site.id }]);
}

/** Members may have joined or changed their names since. A contributor's byline may be an editor's to change. */
async function followMembers(tx: Tx, site: Ref): Promise<void> {
  for (const { user_id, role } of await tx
    .selectFrom("memberships")
    .selectAll()
    .where("site_id", "=", site.id)
    .execute()) {
    if (role === "contributor") await bylineOf(tx, site, user_id);
    else await followName(tx, site, { id: user_id });
  }
}

/** The owners have been mailed of the comments that wait, under whatever ids those had. */
async function silenceComments(tx: Tx, site: Ref): Promise<void> {
  const { mark } = await tx
    .selectFrom("comments")
    .select(({ fn }) => fn.max<number | null>("id").as("mark"))
    .where((row) => row.and({ site_id: site.id, status: "pending" }))
    .executeTakeFirstOrThrow();
  if (!mark) return;
  await tx
    .insertInto("owner_notices")
    .values({ site_id: site.id, topic: "comments", mark, sent_at: now() })
    .onConflict((conflict) => conflict.columns(["site_id", "topic"]).doUpdateSet({ mark }))
    .execute();
}
