// Owners hear of waiting comments, failed publishes and stuck deploys and webhooks. All are read off the database once a
// minute, so a burst merges by itself, and a failure that mends at once is seldom told.
import type { Selectable } from "kysely";
import { z } from "zod";
import { counted } from "../amounts.ts";
import { describeLeft, type LeftTarget, unmailedLeftTargets } from "../content/sites/left-targets.ts";
import type { Db, Tables, Tx } from "../db/tables.ts";
import { parse, yesNo } from "../fields.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { inSeconds, now } from "../time.ts";
import { adminLink, type Mail, queueMail } from "./outbox.ts";

type Topic = Selectable<Tables["owner_notices"]>["topic"];
type Notice = { site_id: number; title: string; mark: number };

/** Between two mails on one topic about one site. */
const QUIET_SECONDS = 3600;
/** Older comments, such as imported ones, are no news. */
const NEWS_SECONDS = 24 * 3600;
const QUOTED_COMMENTS = 5;
/** Providers have short outages, which a deploy's own retries outlast. */
const STUCK_SECONDS = 15 * 60;

/** The switch in an owner's account that each topic obeys. */
const SWITCHES = {
  comments: "mail_comments",
  messages: "mail_messages",
  failures: "mail_failures",
  deploys: "mail_failures",
  webhooks: "mail_failures",
  newsletters: "mail_failures",
} as const;

const STUCK = {
  deploys: {
    table: "deploy_targets",
    subject: "Deploying has stopped",
    missed: "the site’s host, so readers may see an older version",
    resume: "Deploy now",
    outlook: "You get no more mail about this for as long as it lasts.",
  },
  webhooks: {
    table: "webhooks",
    subject: "A webhook is not getting its messages",
    missed: "a webhook",
    resume: "Resume",
    outlook: "A webhook that fails for three days is paused. Its messages are kept until you resume it.",
  },
} as const;

const Choices = z.object({
  mail_comments: yesNo("Mail of comments"),
  mail_messages: yesNo("Mail of messages").optional(),
  mail_failures: yesNo("Mail of failures"),
});

export async function chooseNotices(db: Db, user: { id: number }, input: unknown): Promise<void> {
  await db.updateTable("users").set(parse(Choices, input)).where("id", "=", user.id).execute();
}

export function noticesChore(db: Db): Task {
  return chore(db, "owner-notices", 60, () => tellOwners(db));
}

export async function tellOwners(db: Db): Promise<void> {
  for (const target of await unmailedLeftTargets(db))
    await db.transaction().execute((tx) => tellOfLeft(tx, target));
  for (const site of await sitesWithComments(db)) {
    const mail = await commentsMail(db, site);
    if (mail) await db.transaction().execute((tx) => tell(tx, "comments", site, mail));
  }
  for (const site of await failingSites(db)) {
    const text = `The latest changes to “${site.title}” could not be published:

${quoted(site.error ?? "", 1000)}

Readers still see the last good version. You get no more mail about this until a publish has succeeded.

${await adminLink(db, `/sites/${site.site_id}/publishes`)}`;
    const mail = { subject: `Publishing failed: ${site.title}`, text };
    await db.transaction().execute((tx) => tell(tx, "failures", site, mail));
  }
  for (const topic of ["deploys", "webhooks"] as const) {
    for (const site of await sitesWithStuck(db, topic)) {
      const mail = await stuckMail(db, topic, site);
      await db.transaction().execute((tx) => tell(tx, topic, site, mail));
    }
  }
}

function sitesWithComments(db: Db): Promise<(Notice & { last: number | null })[]> {
  return db
    .selectFrom("comments")
    .innerJoin("sites", "sites.id", "comments.site_id")
    .leftJoin("owner_notices as told", (join) =>
      join.onRef("told.site_id", "=", "sites.id").on("topic", "=", "comments"),
    )
    .select(({ fn }) => ["comments.site_id", "title", "told.mark as last", fn.max("comments.id").as("mark")])
    .where("status", "=", "pending")
    .where("comments.created_at", ">", inSeconds(-NEWS_SECONDS))
    .where("suspended_at", "is", null)
    .where((row) =>
      row("sent_at", "is", null).or(
        row("sent_at", "<", inSeconds(-QUIET_SECONDS)).and("comments.id", ">", row.ref("told.mark")),
      ),
    )
    .groupBy(["comments.site_id", "title", "told.mark"])
    .execute();
}

/** `published` stands still for as long as a run of failures lasts, so it names the run. */
function failingSites(db: Db): Promise<(Notice & { error: string | null })[]> {
  return db
    .selectFrom("publish_states as states")
    .innerJoin("sites", "sites.id", "states.site_id")
    .leftJoin("owner_notices as told", (join) =>
      join.onRef("told.site_id", "=", "sites.id").on("topic", "=", "failures"),
    )
    .select(["states.site_id", "title", "error", "published as mark"])
    .where("error", "is not", null)
    .where("suspended_at", "is", null)
    .where((row) =>
      row("sent_at", "is", null).or(
        row("sent_at", "<", inSeconds(-QUIET_SECONDS)).and("published", "!=", row.ref("told.mark")),
      ),
    )
    .execute();
}

/** A mail names every target that is stuck, so only one that got stuck after it is news. */
function sitesWithStuck(db: Db, topic: keyof typeof STUCK): Promise<Notice[]> {
  return db
    .selectFrom(db.dynamic.table(STUCK[topic].table).as("target"))
    .innerJoin("sites", "sites.id", "target.site_id")
    .leftJoin("owner_notices as told", (join) =>
      join.onRef("told.site_id", "=", "sites.id").on("topic", "=", topic),
    )
    .select(({ lit }) => ["target.site_id", "title", lit(0).as("mark")])
    .distinct()
    .where("stuck_since", "<", inSeconds(-STUCK_SECONDS))
    .where("suspended_at", "is", null)
    .where((row) =>
      row("sent_at", "is", null).or(
        row("sent_at", "<", inSeconds(-QUIET_SECONDS)).and("stuck_since", ">", row.ref("told.sent_at")),
      ),
    )
    .execute();
}

async function stuckMail(
  db: Db,
  topic: keyof typeof STUCK,
  { site_id, title }: Notice,
): Promise<Omit<Mail, "to">> {
  const { table, subject, missed, resume, outlook } = STUCK[topic];
  const targets = await db
    .selectFrom(table)
    .select(["name", "error"])
    .where("site_id", "=", site_id)
    .where("stuck_since", "is not", null)
    .orderBy("id")
    .execute();
  const held = `It is on hold, because the site was restored from a backup. Look the site over, then choose ${resume}.`;
  const text = `Changes to “${title}” are not reaching ${missed}:

${targets.map(({ name, error }) => quoted(`${name}: ${error ?? held}`, 1000)).join("\n\n")}

${outlook}

${await adminLink(db, `/sites/${site_id}/${topic}`)}`;
  return { subject: `${subject}: ${title}`, text };
}

/** None if they were all moderated a moment ago. */
async function commentsMail(
  db: Db,
  site: Notice & { last: number | null },
): Promise<Omit<Mail, "to"> | undefined> {
  const comments = await db
    .selectFrom("comments")
    .innerJoin("entries", "entries.id", "comments.entry_id")
    .select(["comments.author", "comments.body", "entries.title"])
    .where("comments.site_id", "=", site.site_id)
    .where("comments.status", "=", "pending")
    .where("comments.created_at", ">", inSeconds(-NEWS_SECONDS))
    .where("comments.id", ">", site.last ?? 0)
    .where("comments.id", "<=", site.mark)
    .orderBy("comments.id")
    .execute();
  if (comments.length === 0) return undefined;
  const parts = comments
    .slice(0, QUOTED_COMMENTS)
    .map(({ author, body, title }) => `On “${title || "Untitled"}”:\n${quoted(`${author}: ${body}`, 400)}`);
  if (comments.length > QUOTED_COMMENTS) parts.push(`And ${comments.length - QUOTED_COMMENTS} more.`);
  parts.push(`Approve or delete:\n${await adminLink(db, `/sites/${site.site_id}/comments`)}`);
  return { subject: `${counted(comments.length, "new comment")}: ${site.title}`, text: parts.join("\n\n") };
}

/** On one marked line, so that a stranger's words cannot pass for ours. */
export function quoted(text: string, max: number): string {
  const letters = [...text.replace(/[\s\p{Cc}]+/gu, " ")];
  return `> ${letters.slice(0, max).join("")}${letters.length > max ? "…" : ""}`;
}

async function tell(tx: Tx, topic: Topic, { site_id, mark }: Notice, mail: Omit<Mail, "to">): Promise<void> {
  const told = { mark, sent_at: now() };
  await tx
    .insertInto("owner_notices")
    .values({ site_id, topic, ...told })
    .onConflict((conflict) => conflict.columns(["site_id", "topic"]).doUpdateSet(told))
    .execute();
  await mailOwners(tx, site_id, topic, mail);
}

/** Those of them who have not switched off mail on this topic. */
export async function mailOwners(
  tx: Tx,
  siteId: number,
  topic: keyof typeof SWITCHES,
  mail: Omit<Mail, "to">,
): Promise<void> {
  const owners = await ownersOf(tx, siteId).where(SWITCHES[topic], "=", 1).execute();
  const text = `${mail.text}\n\nYou get this as an owner of the site. To switch it off:\n${await adminLink(tx, "/account")}\n`;
  for (const { email } of owners) await queueMail(tx, { ...mail, to: email, text });
}

/** It is about who gets the site, so it has no switch. */
async function tellOfLeft(tx: Tx, target: LeftTarget): Promise<void> {
  const { table, noun, path, id, site_id, name, title } = target;
  await tx.updateTable(table).set({ mailed_at: now() }).where("id", "=", id).execute();
  const text = `${describeLeft(target)} Keep it or remove it here:

${await adminLink(tx, `/sites/${site_id}/${path}`)}
`;
  for (const { email } of await ownersOf(tx, site_id).execute())
    await queueMail(tx, { to: email, subject: `Check the ${noun} “${name}”: ${title}`, text });
}

function ownersOf(tx: Tx, siteId: number) {
  return tx
    .selectFrom("memberships")
    .innerJoin("users", "users.id", "memberships.user_id")
    .select("email")
    .where("site_id", "=", siteId)
    .where("role", "=", "owner")
    .where("suspended_at", "is", null);
}
