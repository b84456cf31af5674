// Editors hear that a post waits for them, and its writer that it was sent back or published.
import { counted } from "../amounts.ts";
import { siteUrl, Urls } from "../content/addresses.ts";
import { addressOfEntry, findEntry, stateOf } from "../content/entries/entry.ts";
import { readInstallation } from "../content/installation.ts";
import { REVIEW_TASK, type Review, reviewsIn } from "../content/review/reviews.ts";
import { hasRole, mayOpen, type SiteView } from "../content/sites/roles.ts";
import { type Site, siteById } from "../content/sites/site.ts";
import { siteTransaction } from "../db/locks.ts";
import type { Db, Tx } from "../db/tables.ts";
import { adminLink, type Mail, queueMail } from "../mail/outbox.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { wallClock } from "../time.ts";
import { trySpend } from "./rate-limits.ts";

type News = Review & { title: string; author_id: number | null };
type Member = SiteView & { userId: number; email: string };
type Letter = Omit<Mail, "to">;

/** A mail about many posts names this many. */
const NAMED = 20;

/** It also runs where there is no mail, so that setting mail up later sends no old news. */
export function reviewTask(db: Db, { hasMail }: { hasMail: boolean }): Task {
  return {
    name: REVIEW_TASK,
    atOnce: 1,
    async due() {
      const sites = db.selectFrom("reviews").select("site_id").distinct().where("is_news", "=", 1);
      return (await sites.orderBy("site_id").limit(MAX_DUE).execute()).map(({ site_id }) => site_id);
    },
    run: (id) =>
      siteTransaction(db, { id }, async (tx) => {
        if (hasMail) await tellAll(tx, id);
        await tx
          .deleteFrom("reviews")
          .where((row) => row.and({ site_id: id, step: "published" }))
          .execute();
        await tx
          .updateTable("reviews")
          .set({ is_news: 0 })
          .where((row) => row.and({ site_id: id, is_news: 1 }))
          .execute();
      }),
  };
}

async function tellAll(tx: Tx, id: number): Promise<void> {
  const steps: News[] = await reviewsIn(tx, { id })
    .innerJoin("entries", "entries.id", "entry_id")
    .select(["entries.title", "entries.author_id"])
    .where("is_news", "=", 1)
    .where("entries.deleted_at", "is", null)
    .orderBy("entry_id")
    .execute();
  const all: News[] = [];
  // A request that follows a new note from an editor is no repeat.
  for (const news of steps)
    if (news.step !== "asked" || (await trySpend(tx, ["reviewMail", news.entry_id, news.note])))
      all.push(news);
  if (all.length === 0) return;
  const site = await siteById(tx, id);
  for (const member of await activeMembers(tx, id)) {
    const theirs = all.filter((news) => concerns(news, member));
    const published = theirs.filter(({ step }) => step === "published");
    const letters = published.length > 0 ? [await publishedMail(tx, site, published)] : [];
    for (const news of theirs) {
      const url = news.step !== "published" && (await adminLink(tx, `/sites/${id}/posts/${news.entry_id}`));
      if (url) letters.push((news.step === "asked" ? askedMail : sentBackMail)(site, news, url));
    }
    for (const letter of letters) await queueMail(tx, { ...letter, to: member.email });
  }
}

/** Nobody is told of what they did themselves, or of a post that is no longer theirs. */
function concerns({ step, asker_id, reviewer_id, author_id }: News, member: Member): boolean {
  if (step === "asked") return hasRole(member, "editor") && member.userId !== asker_id;
  if (member.userId === reviewer_id || ![asker_id, author_id].includes(member.userId)) return false;
  return step === "published" || mayOpen(member, { kind: "post", author_id });
}

async function activeMembers(tx: Tx, id: number): Promise<Member[]> {
  const members = await tx
    .selectFrom("memberships")
    .innerJoin("users", "users.id", "user_id")
    .select(["users.id as userId", "email", "role"])
    .where("site_id", "=", id)
    .where("suspended_at", "is", null)
    .orderBy("users.id")
    .execute();
  return members.map(({ role, ...user }) => ({
    id,
    ...user,
    actor: { userId: user.userId, role, via: "admin" },
  }));
}

function named({ title }: News): string {
  return `“${title || "Untitled"}”`;
}

function askedMail(site: Site, news: News, url: string): Letter {
  const text = `${news.asker ?? "A writer"} asks you to review ${named(news)} on “${site.title}”.

Read it, then publish it or send it back with a note:
${url}

You get this as an editor or owner of the site.
`;
  return { subject: `Review ${named(news)}: ${site.title}`, text };
}

function sentBackMail(site: Site, news: News, url: string): Letter {
  const text = `${news.reviewer ?? "An editor"} sent ${named(news)} back with this note:

${news.note.replace(/^/gm, "> ")}

Change it, then ask for review again:
${url}
`;
  return { subject: `${named(news)} was sent back: ${site.title}`, text };
}

/** One mail, however many posts were published at once. */
async function publishedMail(tx: Tx, site: Site, all: News[]): Promise<Letter> {
  const urls = new Urls(siteUrl(await readInstallation(tx), site));
  const parts = [];
  let subject = "";
  for (const news of all.slice(0, NAMED)) {
    const post = await findEntry(tx, site, "post", news.entry_id);
    const isLater = stateOf(post) === "scheduled";
    const done = isLater ? "scheduled" : "published";
    const time = wallClock(post.listed_at, site.timezone).replace("T", " at ");
    const when = isLater ? ` for ${time} (${site.timezone}). It will be at` : ". It is at";
    const url = urls.absolute(await addressOfEntry(tx, site, post));
    parts.push(`${news.reviewer ?? "An editor"} ${done} ${named(news)}${when}:\n${url}`);
    subject = `${named(news)} is ${done}`;
  }
  if (all.length > NAMED) parts.push(`And ${counted(all.length - NAMED, "other")}.`);
  if (all.length > 1) subject = `${counted(all.length, "post")} of yours are published`;
  return { subject: `${subject}: ${site.title}`, text: `${parts.join("\n\n")}\n` };
}
