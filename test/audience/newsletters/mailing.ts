import { expect } from "vitest";
import { savePolicy } from "../../../src/content/policy.ts";
import { LONG_AGO } from "../../accounts/visitor.ts";
import { startInbox } from "../../mail/inbox.ts";
import { startBlog } from "../../support/blog.ts";

export const SEND = { send_newsletter: "true" };
export const SOON = { interval: 10, timeout: 30_000 };

/** A blog whose newsletter is on, with `readers` subscribers: reader1@example.org and so on. */
export async function startMailing({ readers = 3, delay = 0, perMinute = null, smtp = {}, env = {} } = {}) {
  const inbox = await startInbox(smtp);
  const settings = { newsletter: "true", newsletter_delay_minutes: String(delay) };
  const blog = await startBlog({ env: { ...inbox.env, ...env }, settings });
  await subscribe(blog, readers);
  await savePolicy(blog.db, { newsletter_mails_per_minute: perMinute });
  return { blog, inbox };
}

export function addresses(count, name = "reader") {
  return Array.from({ length: count }, (_, index) => `${name}${index + 1}@example.org`);
}

export async function subscribe({ db, site }, count, name = "reader") {
  const time = new Date().toISOString();
  const row = { site_id: site.id, state: "active", created_at: time, changed_at: time };
  const rows = addresses(count, name).map((email) => ({
    ...row,
    email,
    token: `token-${email.split("@")[0]}`,
  }));
  if (count > 0) await db.insertInto("subscribers").values(rows).execute();
}

export function recipients(inbox) {
  return inbox.mails.flatMap((mail) => mail.recipients).sort();
}

/** What the Newsletters page says of each, newest first. */
export async function listed(blog) {
  const { $ } = await blog.get("/newsletters");
  return $(".rows .row-main")
    .toArray()
    .map((row) => $(row).text().replace(/\s+/g, " ").trim());
}

export function untilListed(blog, words) {
  return expect.poll(async () => (await listed(blog))[0], SOON).toContain(words);
}

/** Whatever waits for a time is due, and any delay is over. */
export async function letTimePass({ db }) {
  await db.updateTable("newsletter_mails").set({ due_at: LONG_AGO }).execute();
  await db.updateTable("newsletters").set({ live_at: LONG_AGO }).where("live_at", "is not", null).execute();
  await db.updateTable("newsletters").set({ due_at: LONG_AGO }).where("due_at", "is not", null).execute();
}

export function refusal(answer) {
  return answer && Object.assign(new Error(answer.slice(4)), { responseCode: Number(answer.slice(0, 3)) });
}
