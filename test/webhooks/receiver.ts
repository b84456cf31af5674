import { createHmac } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect } from "vitest";
import { listen } from "../deploy/servers.ts";
import { startBlog } from "../support/blog.ts";

export const ANY_ADDRESS = { PRESSRUN_ALLOW_PRIVATE_ADDRESSES: "true" };
export const PATIENTLY = { interval: 10, timeout: 30_000 };

/** A service on loopback. Set its `answer` to make it misbehave. */
export async function startReceiver() {
  const receiver = { calls: [], answer: (response) => response.end("Thanks") };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    receiver.calls.push({ path: request.url, headers: request.headers, body, ...JSON.parse(body) });
    receiver.answer(response);
  });
  const { port } = await listen(server);
  return Object.assign(receiver, {
    port,
    url: `http://127.0.0.1:${port}/hook?key=hush`,
    answerWith(status, headers = {}, body = "") {
      receiver.answer = (response) => response.writeHead(status, headers).end(body);
    },
    /** Waits for a call, and takes it out of `calls`. */
    async take() {
      await expect.poll(() => receiver.calls.length, PATIENTLY).toBeGreaterThan(0);
      return receiver.calls.shift();
    },
  });
}

/** Gives the path of its page. */
export async function addWebhook(blog, url) {
  await blog.live();
  return (await blog.submit("/webhooks", { url })).headers.location.slice(blog.base.length);
}

export async function startHookedBlog({ env = {}, ...options } = {}) {
  const blog = await startBlog({ ...options, env: { ...ANY_ADDRESS, ...env } });
  const receiver = await startReceiver();
  const hook = await addWebhook(blog, receiver.url);
  await blog.live();
  return { blog, receiver, hook };
}

export function deliveries(blog) {
  const rows = blog.db.selectFrom("webhook_deliveries").selectAll().where("site_id", "=", blog.site.id);
  return rows.orderBy("id").execute();
}

export function allDelivered(blog) {
  return expect
    .poll(async () => (await deliveries(blog)).map(({ state }) => state), PATIENTLY)
    .not.toContain("waiting");
}

/** Waits until the site's webhook has failed this many times in a row, and gives its row. */
export async function failed(blog, times = 1) {
  const row = () =>
    blog.db.selectFrom("webhooks").selectAll().where("site_id", "=", blog.site.id).executeTakeFirst();
  await expect.poll(async () => (await row()).failures, PATIENTLY).toBe(times);
  return row();
}

export async function secretAt(blog, hook) {
  return (await blog.get(hook)).$("#secret").text();
}

/** As a receiver checks it. */
export function isSignedWith(secret, { headers, body }) {
  const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  const digest = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64")).update(signed);
  return headers["webhook-signature"].split(" ").includes(`v1,${digest.digest("base64")}`);
}

export const titles = (entries) => entries.map(({ title }) => title);
