import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesIn } from "../../../src/files.ts";
import { startBlog } from "../../support/blog.ts";
import { textsOf } from "../roles/team.ts";

const DOCS = filesIn("docs");
const signedOut = (blog, url) => blog.request({ url, headers: { cookie: "" } });

test("someone who is not signed in finds every page of the manual in its index", async () => {
  const blog = await startBlog();
  const { $ } = await signedOut(blog, "/help/");
  const listed = $("main a").map((_, link) => `${link.attribs.href.slice("/help/".length)}.md`);
  expect(listed.toArray().sort()).toEqual(DOCS.filter((file) => file.endsWith(".md")).sort());

  const guide = await signedOut(blog, "/help/guides/start");
  expect(textsOf(guide, "title, h1, .manual-next")).toEqual([
    "Getting started · Pressrun",
    "Getting started",
    "Next: Writing",
  ]);
});

test("only the manual is served, and not on a site's own host", async () => {
  const blog = await startBlog();
  for (const path of [
    "guides",
    "guides/nothing",
    "..%2Fpackage.json",
    "..%2FCONTRIBUTING",
    "guides/start%00",
  ])
    expect((await signedOut(blog, `/help/${path}`)).statusCode, path).toBe(404);
  expect((await blog.visit("/help/")).statusCode).toBe(404);
});

test("a link to a file outside the manual keeps its words and leads nowhere", async () => {
  const { $ } = await signedOut(await startBlog(), "/help/architecture");
  expect($("main").text()).toContain("CONTRIBUTING.md");
  expect($("a[href*=CONTRIBUTING]")).toHaveLength(0);
});

test("every button that a guide names is in the admin", () => {
  const read = (folder, ending) =>
    filesIn(folder)
      .filter((file) => ending.test(file))
      .map((file) => readFileSync(`${folder}/${file}`, "utf8"))
      .join("\n");
  const admin = ["views", "src", "assets"].map((folder) => read(folder, /\.(eta|ts)$/)).join("\n");
  const guides = read("docs/guides", /\.md$/).replace(/`.*?`/g, "");
  const names = new Set([...guides.matchAll(/\*\*(.+?)\*\*/gs)].map(([, name]) => name));
  expect(names).toContain("Publish now");
  expect([...names].filter((name) => !admin.includes(name))).toEqual([]);
});
