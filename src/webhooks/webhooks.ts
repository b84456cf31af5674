// What an owner does with a site's webhooks.
import type { Updateable } from "kysely";
import { z } from "zod";
import type { User } from "../accounts/users.ts";
import type { Config } from "../config/config.ts";
import { editSite } from "../content/sites/edit.ts";
import { madeBy } from "../content/sites/left-targets.ts";
import { requireRowRoom } from "../content/sites/quotas.ts";
import type { Site } from "../content/sites/site.ts";
import { countOf } from "../db/query.ts";
import type { Db, Ref, Tables, Tx } from "../db/tables.ts";
import { Invalid, messageOf, NotFound } from "../errors.ts";
import { flag, parse, webUrl } from "../fields.ts";
import { enqueue } from "../queue/enqueue.ts";
import { allowedFor, guardedLookup, isLockedFor } from "../remote/addresses.ts";
import { seal } from "../storage/secrets.ts";
import { now } from "../time.ts";
import { startAnnouncing, stopAnnouncing } from "./announced.ts";
import { addDelivery, deliveriesOf, MAX_WAITING, type Webhook, waitingFor } from "./deliveries.ts";
import { bodyOf, messageAbout, newMessageId, newSecret } from "./message.ts";
import { type Attempt, secretsOf, send } from "./send.ts";
import { NO_TROUBLE } from "./task.ts";

/** Who changes which site's webhooks. */
export interface Editing {
  config: Config;
  site: Site;
  user: User;
}

const Form = z.object({ url: webUrl("The URL", 2000).default("") });

export function webhooksOf(db: Db, site: Ref): Promise<Webhook[]> {
  return db.selectFrom("webhooks").selectAll().where("site_id", "=", site.id).orderBy("id").execute();
}

export function findWebhook(db: Db, site: Ref, id: number): Promise<Webhook> {
  return db
    .selectFrom("webhooks")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, id }))
    .executeTakeFirstOrThrow(() => new NotFound("There is no such webhook."));
}

/** It asks for a publish, which changes no file, and notes which files there are. */
export async function addWebhook(db: Db, editing: Editing, input: unknown): Promise<Ref> {
  const { config, site } = editing;
  const place = readPlace(editing, input);
  const secrets = await seal(config.dataDir, { secret: newSecret() });
  return editSite(db, site, "Added a webhook", async (tx, edit) => {
    edit.onlyEntries([]);
    await requireRowRoom(tx, site, "webhooks");
    const name = await nameAmongOthers(tx, site, place.url);
    await startAnnouncing(tx, site);
    const row = { ...place, name, ...madeBy(site), secrets, site_id: site.id };
    return tx.insertInto("webhooks").values(row).returning("id").executeTakeFirstOrThrow();
  });
}

/** What waits goes to the new URL, at once. */
export function changeUrl(db: Db, editing: Editing, id: number, input: unknown): Promise<void> {
  return editWebhook(db, editing, id, "Changed", async (tx, webhook) => {
    refuseIfLocked(editing, webhook);
    const place = readPlace(editing, input, webhook);
    if (place.url === webhook.url) return;
    const name = await nameAmongOthers(tx, editing.site, place.url, webhook);
    await update(tx, webhook, {
      ...place,
      name,
      ...madeBy(editing.site),
      ...(!webhook.paused_by && NO_TROUBLE),
    });
  });
}

export async function renewSecret(db: Db, editing: Editing, id: number): Promise<void> {
  const { dataDir } = editing.config;
  await editWebhook(db, editing, id, "Renewed the secret of", async (tx, webhook) => {
    refuseIfLocked(editing, webhook);
    // Renewing is also how a secret that the server's key no longer opens is replaced.
    const [former = ""] = await secretsOf(dataDir, webhook).catch(() => []);
    const secrets = await seal(dataDir, { secret: newSecret(), former });
    await update(tx, webhook, { secrets, renewed_at: now(), not_before: null });
  });
}

export function pauseWebhook(db: Db, editing: Editing, id: number): Promise<void> {
  return editWebhook(db, editing, id, "Paused", (tx, webhook) =>
    update(tx, webhook, { ...NO_TROUBLE, paused_by: "owner" }),
  );
}

export function resumeWebhook(db: Db, editing: Editing, id: number): Promise<void> {
  return editWebhook(db, editing, id, "Resumed", (tx, webhook) =>
    update(tx, webhook, { ...NO_TROUBLE, paused_by: null }),
  );
}

export function removeWebhook(db: Db, editing: Editing, id: number): Promise<void> {
  return editWebhook(db, editing, id, "Removed", async (tx) => {
    await tx.deleteFrom("webhooks").where("id", "=", id).execute();
    if ((await webhooksOf(tx, editing.site)).length === 0) await stopAnnouncing(tx, editing.site);
  });
}

/** Sent at once, even past a pause or a line of messages, and never tried again. */
export async function sendTest(db: Db, editing: Editing, id: number): Promise<Attempt> {
  const { config, site } = editing;
  const test = { message_id: newMessageId(), body: bodyOf(await messageAbout(db, site, "test")) };
  const attempt = await send(config, await findWebhook(db, site, id), test);
  await editWebhook(db, editing, id, "Tested", async (tx, webhook) => {
    const state = attempt.isTaken ? "delivered" : "failed";
    await addDelivery(tx, webhook, { ...test, state, answer: attempt.answer, tries: 1, tried_at: now() });
    // The receiver is back, so what waits for it need wait no longer.
    if (attempt.isTaken) await update(tx, webhook, { not_before: null });
  });
  return attempt;
}

/** A message that was delivered joins the back of the line. For one that waits, the line is tried now. */
export function sendAgain(db: Db, editing: Editing, id: number, deliveryId: number): Promise<void> {
  return editWebhook(db, editing, id, "Sent a message again to", async (tx, webhook) => {
    const { message_id, body, state } = await deliveriesOf(tx, webhook)
      .selectAll()
      .where("id", "=", deliveryId)
      .executeTakeFirstOrThrow(() => new NotFound("That message is not in the log any more."));
    if (state === "failed") throw new Invalid("A test is not sent again. Send a new one.");
    if (webhook.paused_by) throw new Invalid("This webhook is paused. Resume it first.");
    if (state === "delivered") {
      if ((await countOf(waitingFor(tx, webhook))) >= MAX_WAITING)
        throw new Invalid(
          `${MAX_WAITING} messages are waiting already. Try again once they have been delivered.`,
        );
      await addDelivery(tx, webhook, { message_id, body, state: "waiting" });
    }
    await update(tx, webhook, { not_before: null });
  });
}

/**
 * For a database that was restored. It has no messages, and its first publish is no news.
 * Gives the number of webhooks that are now paused, so that a trial restore calls no real receiver.
 */
export async function restoreWebhooks(db: Db, { hold }: { hold: boolean }): Promise<number> {
  await db.updateTable("announced_versions").set({ generation: "restored", knows: "nothing" }).execute();
  const running = db
    .updateTable("webhooks")
    .where("paused_by", "is", null)
    .set({ failures: 0, error: null, not_before: null });
  const { numUpdatedRows } = await running
    .set(hold ? { paused_by: "restore", stuck_since: now() } : { stuck_since: null })
    .executeTakeFirstOrThrow();
  return hold ? Number(numUpdatedRows) : 0;
}

function editWebhook(
  db: Db,
  { site }: Editing,
  id: number,
  did: string,
  change: (tx: Tx, webhook: Webhook) => Promise<void>,
): Promise<void> {
  return editSite(db, site, did, async (tx, edit) => {
    const webhook = await findWebhook(tx, site, id);
    edit.nothingPublic();
    edit.describe(`${did} the webhook “${webhook.name}”`);
    await change(tx, webhook);
  });
}

async function update(tx: Tx, { id }: Webhook, values: Updateable<Tables["webhooks"]>): Promise<void> {
  await tx.updateTable("webhooks").set(values).where("id", "=", id).execute();
  await enqueue(tx, "webhook", id);
}

function readPlace(
  { config, user }: Editing,
  input: unknown,
  before?: Webhook,
): Pick<Webhook, "url" | "by_operator"> {
  const { url } = parse(Form, input);
  if (!url) throw new Invalid("Type the URL that the other service gave you.", "url");
  const { origin, hostname } = new URL(url);
  // An operator who only changes the path of a member's webhook has not vouched for its server.
  const by_operator =
    before && new URL(before.url).origin === origin ? before.by_operator : flag(user.is_admin === 1);
  try {
    // This refuses an IP address. A name is checked each time that it is looked up.
    guardedLookup(hostname, allowedFor(config, { by_operator }));
  } catch (error) {
    throw new Invalid(messageOf(error), "url");
  }
  return { url, by_operator };
}

function refuseIfLocked({ user }: Editing, webhook: Webhook): void {
  if (isLockedFor(user, webhook))
    throw new Invalid(
      "An operator set this webhook up, so only an operator can change its URL or its secret.",
    );
}

/** Its host, with a number if another has that name. The rest of a URL may be a secret. */
async function nameAmongOthers(tx: Tx, site: Ref, url: string, before?: Webhook): Promise<string> {
  const all = await webhooksOf(tx, site);
  if (all.some((other) => other.url === url))
    throw new Invalid("This site already has a webhook with that URL.", "url");
  const { host } = new URL(url);
  if (before && new URL(before.url).host === host) return before.name;
  let name = host;
  for (let number = 2; all.some((other) => other.name === name); number++) name = `${host} (${number})`;
  return name;
}
