import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createSite } from "../../src/content/sites/create.ts";
import { tryLock } from "../../src/queue/locks.ts";
import { giveDomain } from "../content/domains/support.ts";
import { upload } from "../media/files.ts";
import { addBlog, startBlog, startPressrun } from "../support/blog.ts";
import { addOperator, atRoot, refusal, rowTitles } from "./operator.ts";

const removals = (db) => db.selectFrom("site_removals").select("slug").execute();

/** The tables in which some row names the site. */
async function tablesNaming(db, site) {
  const found = [];
  for (const { name, columns } of await db.introspection.getTables()) {
    if (!columns.some((column) => column.name === "site_id")) continue;
    if (await db.selectFrom(name).select("site_id").where("site_id", "=", site.id).executeTakeFirst())
      found.push(name);
  }
  return found;
}

test("a deleted site's files go once nothing works on them, even after a restart, and its slug starts clean", async () => {
  const blog = await startBlog({ posts: 2 });
  const folder = dirname(blog.liveFolder);
  await upload(blog, "secret.pdf", "%PDF-1.4\nsecret");
  await blog.addPost({ body: "[Secret](/media/secret.pdf)" });
  await blog.read("/media/secret.pdf");
  const importing = await tryLock(blog.server.services.config, "import", blog.site.id);
  onTestFinished(() => importing.release());

  expect(refusal(await blog.post("/settings/delete", { confirmation: "My bog" }))).toEqual([
    422,
    expect.stringContaining("Nothing was deleted"),
  ]);
  await blog.submit("/settings/delete", { confirmation: " my  Blog " });
  expect((await blog.get("/posts")).statusCode).toBe(404);
  expect(await tablesNaming(blog.db, blog.site)).toEqual(["deleted_sites", "site_removals"]);
  const home = { url: "/", headers: { host: "blog.localhost" } };
  await expect.poll(async () => (await blog.server.app.inject(home)).statusCode).toBe(404);
  expect(refusal(await atRoot(blog).post("/sites", { title: "New", slug: "blog" }))).toEqual([
    422,
    expect.stringContaining("still being removed"),
  ]);
  await blog.server.stop();
  expect(existsSync(blog.liveFolder)).toBe(true);

  await importing.release();
  const server = await startPressrun({ PRESSRUN_DATA: blog.dataDir });
  const { db } = server.services;
  await expect.poll(() => removals(db)).toEqual([]);
  expect(existsSync(folder)).toBe(false);

  await db.deleteFrom("users").execute();
  const next = await addBlog(server, "blog");
  expect(await next.titlesAt("/")).toEqual([]);
  expect((await next.visit("/media/secret.pdf")).statusCode).toBe(404);
});

test("a site that is deleted in the middle of a build leaves nothing", async () => {
  const blog = await startBlog({ posts: 60 });
  const operator = await addOperator(blog.server);
  await expect.poll(() => existsSync(dirname(blog.liveFolder)), { interval: 1 }).toBe(true);
  await operator.submit(`/operator/sites/${blog.site.id}/delete`, { confirmation: "blog" });
  await expect.poll(() => removals(blog.db)).toEqual([]);
  await blog.server.stop();
  expect(existsSync(dirname(blog.liveFolder))).toBe(false);
});

test("a deleted user's own sites go to the operator or go with them, and shared ones stay", async () => {
  const ada = await startBlog({ posts: 1 });
  const bob = await addBlog(ada.server, "bob");
  const operator = await addOperator(ada.server);
  const shared = await createSite(ada.db, bob.user, { title: "Shared" });
  await ada.db
    .insertInto("memberships")
    .values({ site_id: shared.id, user_id: operator.user.id, role: "owner" })
    .execute();
  const remove = ({ user }, fields) =>
    operator.post(`/operator/users/${user.id}/delete`, { confirmation: user.email, ...fields });

  expect((await remove(bob, { confirmation: "bob" })).statusCode).toBe(422);
  expect((await remove(ada)).statusCode).toBe(303);
  expect((await remove(bob, { sites: "delete" })).statusCode).toBe(303);

  expect(rowTitles(await operator.get("/operator/users"))).toEqual(["operator@example.org"]);
  expect(rowTitles(await operator.get("/operator/sites"))).toEqual(["Shared", "My operator", "My blog"]);
  expect((await operator.get(`${ada.base}/settings`)).statusCode).toBe(200);
  expect(await ada.titlesAt("/")).toEqual(["Post 1"]);
});

test("a deleted site's own domain is a 404, and never the admin, until another site has it", async () => {
  const blog = await startBlog();
  await giveDomain(blog, "example.test");
  await blog.submit("/settings/delete", { confirmation: "blog" });
  const status = async (host, url) => (await blog.server.app.inject({ url, headers: { host } })).statusCode;
  for (const host of ["example.test", "www.example.test"])
    expect([await status(host, "/"), await status(host, "/login")]).toEqual([404, 404]);
  expect(await status("localhost", "/tls-check?domain=example.test")).toBe(404);

  const heir = await addBlog(blog.server, "heir");
  await giveDomain(heir, "example.test");
  await heir.live();
  await expect.poll(() => status("example.test", "/")).toBe(200);
});
