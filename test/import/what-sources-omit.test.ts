import { expect, test } from "vitest";
import { startBlog } from "../support/blog.ts";
import { importTo, markdown, picture, rowsOf } from "./importing.ts";
import { folderOf } from "./sources.ts";

const leadsTo = async (blog, path) => (await blog.visit(path)).headers.location;
const said = ({ findings }, kind) =>
  findings.filter((one) => one.kind === kind).map(({ message }) => message);

test("a vault says what becomes public, and nothing of its private folder does", async () => {
  const blog = await startBlog();
  const uses = "![[pay.txt]] [[pay.txt|Pay]] ![](Private/scan.png) [Scan][s]\n\n[s]: Private/scan.png";
  const vault = {
    "Open.md": markdown({ cover: "scan.png" }, uses),
    "Private/Diary.md": markdown({}, "Dear diary"),
    "Private/pay.txt": "Salary",
    "Private/scan.png": await picture(),
  };

  const report = await importTo(blog, folderOf(vault), { keepAddresses: true });

  expect(said(report, "public")).toEqual([expect.stringContaining("is published: 1 note.")]);
  expect(said(report, "left-out").join()).toMatch(/uses Private\/scan.png.*uses Private\/pay.txt/);
  expect(await rowsOf(blog, "media")).toEqual([]);
  expect(await blog.filesWith("/private/")).toEqual([]);
  expect(said(await importTo(blog, folderOf(vault)), "public")).toEqual([]);
  const marked = folderOf({ ...vault, "Log.md": markdown({ publish: true }) });
  expect(said(await importTo(blog, marked), "public")).toEqual([]);
});

test("a list whose file is left out leads to the posts", async () => {
  const blog = await startBlog();
  const list = '+++\ntitle = "Releases"\n+++\n';

  await importTo(blog, folderOf({ "content/releases/_index.md": list, "content/a.md": markdown({}) }));

  expect(await leadsTo(blog, "/releases/")).toBe("/posts/");
});

test("Tumblr's months and Medium's profile redirect, and both warn of what they cannot tell", async () => {
  const blog = await startBlog();
  const tumblr = `<html><body><p>Dusk</p><div id="footer"> <span id="timestamp"> July 4th, 2011 9:36pm </span></div></body></html>`;
  const medium = `<html><body><h1 class="p-name">Tides</h1><section data-field="body"><h3 class="graf graf--title">Tides</h3></section>
    <footer><a href="https://medium.com/@ann" class="p-author">Ann</a><time class="dt-published" datetime="2020-01-02T03:04:05Z"></time></footer></body></html>`;

  for (const files of [{ "posts/html/1.html": tumblr }, { "posts/Tides-0123456789ab.html": medium }])
    expect(said(await importTo(blog, folderOf(files)), "public")).toHaveLength(1);

  expect(await leadsTo(blog, "/archive/2011/7")).toBe("/archive/2011/");
  expect(await leadsTo(blog, "/@ann")).toBe("/posts/");
  expect(await leadsTo(blog, "/feed/@ann")).toBe("/index.xml");
});

test("a Substack's recording is offered for download, and its About page is in the menu", async () => {
  const blog = await startBlog();
  const folder = folderOf({
    "posts.csv": `post_id,post_date,is_published,type,audience,title,podcast_url
1.tides,2023-04-05T06:07:08Z,true,podcast,everyone,Tides,https://pods.example/1.mp3
2.about,2023-04-05T06:07:08Z,true,page,everyone,Who we are,`,
    "posts/1.tides.html": '<p><a href="https://pods.example/">More shows</a></p>',
    "posts/2.about.html": "<p>Us</p>",
  });

  const report = await importTo(blog, folder);

  expect(report.remote).toBe(1);
  expect(said(report, "remote").join()).toContain("https://pods.example/1.mp3");
  expect(await blog.read("/posts/tides/")).toMatch(/Who we are.*href="https:\/\/pods.example\/"/s);
});
