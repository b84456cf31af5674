// A reader at a private site's gate.
import { load } from "cheerio";
import { expect } from "vitest";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { formBody, startBlog } from "../../support/blog.ts";

export const PASSPHRASE = "plums in the icebox";
export const PRIVATE = { visibility: "private", passphrase: PASSPHRASE };

/** Made private in a transaction, which does not wait for hosts that have never heard of the site. */
export async function startPrivateBlog({ settings = {}, ...options } = {}) {
  const blog = await startBlog({ posts: 1, ...options });
  await blog.db.transaction().execute((tx) => saveSettings(tx, blog.site, { ...PRIVATE, ...settings }));
  await blog.live();
  return blog;
}

export async function ask(blog, url, headers = {}, options = {}) {
  const { host, pathname, search } = new URL(url, blog.origin);
  const request = { url: pathname + search, headers: { host, ...headers }, ...options };
  const response = await blog.server.app.inject(request);
  return Object.assign(response, { $: load(response.body) });
}

export function guess(blog, passphrase, { at = "/", from = "127.0.0.1" } = {}) {
  const type = { "content-type": "application/x-www-form-urlencoded" };
  return ask(blog, at, type, { method: "POST", payload: formBody({ passphrase }), remoteAddress: from });
}

/** The headers of a reader who has typed the passphrase. */
export async function enter(blog, passphrase = PASSPHRASE) {
  const { statusCode, headers } = await guess(blog, passphrase);
  expect(statusCode).toBe(303);
  return { cookie: headers["set-cookie"].split(";")[0] };
}
