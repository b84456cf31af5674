import { expect, test } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { importTo, rowsOf } from "../import/importing.ts";
import { fileOf } from "../import/sources.ts";
import { addBlog, startBlog } from "../support/blog.ts";
import { enter, guess, PASSPHRASE, PRIVATE, startPrivateBlog } from "../web/host/gate.ts";
import { exported } from "./exporting.ts";

const exportOf = async (blog) => fileOf(await exported(blog), "export.zip");
const visibilityOf = async (blog) => (await siteById(blog.db, blog.site.id)).visibility;

test("a private site's export comes back private, without its passphrase, and an undo leaves it so", async () => {
  const blog = await startPrivateBlog();
  const copy = await addBlog(blog.server, "copy");
  expect((await copy.visit("/")).statusCode).toBe(200);
  const report = await importTo(copy, await exportOf(blog));
  expect(JSON.stringify(report.warnings)).toContain("only members can read it until you choose one");
  expect((await copy.visit("/posts/post-1/")).statusCode).toBe(401);
  expect((await guess(copy, PASSPHRASE)).statusCode).toBe(401);

  await copy.submit("/settings", { passphrase: "a new one" });
  expect((await copy.visit("/posts/post-1/", await enter(copy, "a new one"))).statusCode).toBe(200);
  await copy.submit(`/transfer/reports/${(await rowsOf(copy, "imports")).at(-1).id}/undo`);
  expect(await visibilityOf(copy)).toBe("private");
});

test("a site that has posts takes a private export only once it is private itself", async () => {
  const blog = await startPrivateBlog();
  const other = await addBlog(blog.server, "other");
  await other.addPost({ title: "Mine" });
  const zip = await exportOf(blog);
  await expect(importTo(other, zip)).rejects.toThrow("Make this site private in Settings first");
  expect(await other.titlesAt("/")).toEqual(["Mine"]);

  await other.submit("/settings", PRIVATE);
  await importTo(other, zip);
  expect(await rowsOf(other, "entries")).toHaveLength(2);
});

test("a public site's export does not open a private one", async () => {
  const zip = await exportOf(await startBlog({ posts: 1 }));
  const blog = await startPrivateBlog({ posts: 0 });
  await importTo(blog, zip);
  expect(await visibilityOf(blog)).toBe("private");
});
