import { expect } from "vitest";
import { mailSettled, startInbox } from "../../mail/inbox.ts";
import { formBody, startBlog } from "../../support/blog.ts";

export async function startNewsletter(settings = {}, inboxOptions = {}) {
  const inbox = await startInbox(inboxOptions);
  return { inbox, blog: await startBlog({ env: inbox.env, settings: { newsletter: "true", ...settings } }) };
}

/** A request with no cookie, from a page on another site. With `fields` it is a form's. */
export function asReader(blog, url, fields, remoteAddress) {
  const headers = { cookie: "", "sec-fetch-site": "cross-site" };
  if (!fields) return blog.request({ url, headers });
  headers["content-type"] = "application/x-www-form-urlencoded";
  return blog.request({ method: "POST", url, headers, payload: formBody(fields), remoteAddress });
}

export function ask(blog, email, remoteAddress) {
  return asReader(blog, `/subscribe/${blog.site.slug}`, { email }, remoteAddress);
}

/** Asks, opens the link in the mail and presses its button. */
export async function subscribe(blog, inbox, email) {
  await ask(blog, email);
  const { $ } = await asReader(blog, (await inbox.take(email)).path);
  return asReader(blog, $("form").attr("action"), {});
}

export async function confirmationsSettled(blog) {
  const waiting = blog.db.selectFrom("subscription_requests").select("id").where("token_hash", "is", null);
  await expect.poll(() => waiting.execute(), { timeout: 30_000 }).toEqual([]);
  await mailSettled(blog.server);
}

export function rowOf(blog, email) {
  return blog.db
    .selectFrom("subscribers")
    .selectAll()
    .where("site_id", "=", blog.site.id)
    .where("email", "=", email)
    .executeTakeFirst();
}

/** Each address in the owner's download, with its status. */
export async function statuses(blog) {
  const lines = (await blog.get("/subscribers.csv?filter=all")).body.trim().split("\r\n");
  return Object.fromEntries(lines.slice(1).map((line) => line.split(",")));
}

export function importList(blog, content, name = "list.csv") {
  const payload = new FormData();
  payload.set("file", new Blob([content]), name);
  return blog.request({ method: "POST", url: `${blog.base}/subscribers/import`, payload });
}

export function texts({ $ }, selector) {
  return $(selector)
    .toArray()
    .map((one) => $(one).text().trim());
}
