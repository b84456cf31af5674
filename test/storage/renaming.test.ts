import { expect, test } from "vitest";
import { upload } from "../media/files.ts";
import { PDF } from "../media/images.ts";
import { startBlog, startPressrun } from "../support/blog.ts";
import { startPostgres } from "../support/postgres.ts";
import { answerAt, rename } from "../web/host/moving/support.ts";
import { startShared } from "./machines.ts";

const PRESSRUN_URL = "http://localhost:3000";

test("a renamed site keeps its files in the bucket, and another machine serves both names", async () => {
  const { env } = await startShared();
  const blog = await startBlog({ env: { ...env, PRESSRUN_URL } });
  await upload(blog, "a.pdf", PDF);
  await blog.addPost({ body: "[File](/media/a.pdf)" });
  await rename(blog, "moved");
  expect(await blog.read("/sitemap.xml")).toContain("moved.localhost");
  await blog.server.services.storage.collect();
  const unused = blog.db.selectFrom("stored_files").select("key").where("unused_since", "is not", null);
  expect(await unused.where("key", "like", "%/media/%").execute()).toEqual([]);

  const other = await startPressrun({ ...env, PRESSRUN_URL });
  expect(await answerAt(other, "moved.localhost", "/media/a.pdf")).toBe("200");
  expect(await answerAt(other, "blog.localhost")).toBe("301 http://moved.localhost:3000/");

  await blog.submit("/settings/delete", { confirmation: "moved" });
  await expect.poll(() => blog.db.selectFrom("site_removals").selectAll().execute()).toEqual([]);
  expect(await blog.server.services.storage.list("sites").next()).toMatchObject({ done: true });
});

test("old hosts redirect while Postgres is down, even after a restart", async () => {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: await postgres.createDatabase(), PRESSRUN_LOG_LEVEL: "silent", PRESSRUN_URL };
  const blog = await startBlog({ env });
  await rename(blog, "moved");
  await blog.live();
  await blog.server.stop();
  const moved = { ...env, PRESSRUN_DATA: blog.dataDir, PRESSRUN_SITES_DOMAIN: "sites.test" };
  await (await startPressrun(moved)).stop();
  await postgres.stop();

  const server = await startPressrun(moved);
  for (const host of ["blog.sites.test", "blog.localhost", "moved.localhost"])
    expect(await answerAt(server, host), host).toBe("301 http://moved.sites.test:3000/");
  expect(await answerAt(server, "moved.sites.test")).toBe("200");
});
