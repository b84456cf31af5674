import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addBlog, startBlog, startPressrun } from "../../support/blog.ts";
import { startPostgres } from "../../support/postgres.ts";

async function startSites(slugs) {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase(), PRESSRUN_LOG_LEVEL: "silent" };
  const blog = await startBlog({ env });
  await blog.db.updateTable("users").set({ is_admin: 1 }).execute();
  const sites = {};
  for (const slug of slugs) sites[slug] = await addBlog(blog.server, slug);
  for (const one of Object.values(sites)) await one.live();
  const restart = () => startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
  return { postgres, blog, sites, restart, list: join(blog.dataDir, "hosts.json") };
}

function statuses({ app }, slugs) {
  const read = (slug) => app.inject({ url: "/", headers: { host: `${slug}.localhost` } });
  return Promise.all(slugs.map(async (slug) => (await read(slug)).statusCode));
}

test("sites that were closed just before Postgres stopped stay closed, whatever hosts.json says", async () => {
  const slugs = ["suspended", "pardoned", "deleted", "given-up", "ownerless"];
  const { postgres, blog, sites, restart, list } = await startSites(slugs);
  const operate = async (url, payload = {}) => {
    const { statusCode } = await blog.request({ method: "POST", url: `/operator/${url}`, payload });
    expect(statusCode).toBe(303);
  };
  // With no jobs, a deleted site keeps its files.
  await blog.server.services.queue.stop();
  await operate(`sites/${sites.pardoned.site.id}/suspend`, { reason: "Spam" });
  await operate(`sites/${sites.pardoned.site.id}/unsuspend`);
  expect(await statuses(blog.server, ["pardoned"])).toEqual([200]);
  await operate(`sites/${sites.suspended.site.id}/suspend`, { reason: "Spam" });
  await operate(`sites/${sites.deleted.site.id}/delete`, { confirmation: "deleted" });
  await sites["given-up"].submit("/settings/delete", { confirmation: "given-up" });
  const { id, email } = sites.ownerless.user;
  await operate(`users/${id}/delete`, { confirmation: email, sites: "delete" });
  await postgres.stop();

  const wanted = [403, 200, 404, 404, 404];
  expect(await statuses(blog.server, slugs)).toEqual(wanted);
  await blog.server.stop();
  // As a kill leaves it: from before the changes, or from before the sites.
  for (const standings of [slugs.map((slug) => [slug, "open"]), []]) {
    writeFileSync(list, JSON.stringify({ standings, domains: [] }));
    const server = await restart();
    expect(await statuses(server, slugs)).toEqual(wanted);
    await server.stop();
  }
});

test("a new site is served though hosts.json was written after it, and without it", async () => {
  const slugs = ["read", "unread"];
  const { postgres, blog, restart, list } = await startSites(slugs);
  await postgres.stop();
  await blog.server.stop();
  const lists = JSON.parse(readFileSync(list, "utf8"));
  writeFileSync(list, JSON.stringify({ ...lists, standings: [["read", "open"]] }));

  expect(await statuses(await restart(), [...slugs, "none"])).toEqual([200, 200, 404]);
});
