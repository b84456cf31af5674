import { once } from "node:events";
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { requestsOf } from "../../../src/content/sites/edit.ts";
import { siteById } from "../../../src/content/sites/site.ts";
import { startBlog, tempFolder } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { startWriting } from "./writer.ts";

const SINGLE = "_default/single.html";

test("shows the published posts with the folder's theme, to this machine alone, and changes nothing", async () => {
  const blog = await startBlog({ settings: { url: "https://example.org/blog/", search: "true" } });
  const { dataDir } = blog.server.services.config;
  const source = tempFolder();
  const red = { width: 40, height: 30, channels: 3, background: "red" } as const;
  await sharp({ create: red }).toFile(join(source, "boat.png"));
  writeFileSync(join(source, "tides.md"), "---\ntitle: Tides\ndate: 2020-01-01\n---\n![Boat](boat.png)");
  await pressrun(dataDir, ["import", "blog", source]);
  await blog.addPost({ title: "Secret", status: "draft" });
  const state = async () => [
    await blog.read("/blog/posts/tides/"),
    await blog.files(),
    await siteById(blog.db, blog.site.id),
    await requestsOf(blog.db, blog.site.id),
    await blog.db.selectFrom("theme_files").selectAll().execute(),
  ];
  const before = await state();

  const dev = await startWriting(blog, {
    [SINGLE]: '<h1>Mine: {{ page.Title }}</h1><link href="{{ "/a.css" | relative_url }}">{{ page.Content }}',
    "static/a.css": "h1 {}",
  });
  const post = await dev.read("/blog/posts/tides/");
  expect(post).toContain('<h1>Mine: Tides</h1><link href="/blog/a.css">');
  expect(await dev.read("/blog/a.css")).toBe("h1 {}");
  const picture = await dev.get(/<img[^>]* src="([^"]+)"/.exec(post)[1]);
  expect(await sharp(await picture.arrayBuffer()).metadata()).toMatchObject({ width: 40 });
  expect(await dev.read("/blog/index.xml")).toContain(`<link>${dev.url}blog/posts/tides/</link>`);
  expect(await dev.read("/blog/search/index.json")).toBe(await blog.read("/blog/search/index.json"));
  expect((await dev.get("/")).headers.get("location")).toBe("/blog/");
  expect((await dev.get("/blog/posts/tides")).headers.get("location")).toBe("/blog/posts/tides/");
  for (const path of ["/blog/posts/secret/", "/a.css", `/blog/${SINGLE}`, "/blog/..%2Ftheme.json"])
    expect((await dev.get(path)).status, path).toBe(404);

  expect((await dev.get("/blog/", { method: "POST" })).status).toBe(405);
  const { port } = new URL(dev.url);
  for (const [host, status] of [
    [`localhost:${port}`, 200],
    [`other.test:${port}`, 403],
    [`127.0.0.1.other.test:${port}`, 403],
  ]) {
    const [response] = await once(get(`${dev.url}blog/`, { headers: { host }, agent: false }), "response");
    expect(response.resume().statusCode, host).toBe(status);
  }

  const second = await pressrun(dataDir, ["theme", "dev", "blog", dev.folder, "--port", port]);
  expect(second).toMatchObject({
    status: 1,
    stderr: `Port ${port} is in use. Choose another with --port.\n`,
  });
  dev.child.kill("SIGINT");
  expect(await dev.ended).toMatchObject({ status: 0, stderr: "" });
  expect(await state()).toEqual(before);
});

test("follows saves by renaming, new folders, deletions, a replaced folder and edits in the admin", async () => {
  const blog = await startBlog({ posts: 1 });
  const dev = await startWriting(blog, { [SINGLE]: "{% if %}", "static/simplecss.css": "mine" });
  const shown = (path = "/posts/post-1/") => expect.poll(() => dev.read(path));
  await expect.poll(() => dev.output.stderr).toMatch(/^Mistake: _default\/single.html, line 1: /);
  expect((await dev.get("/")).status).toBe(500);

  for (const word of ["<p>One", "<p>Two"]) {
    dev.save("_default/.single.tmp", word);
    renameSync(join(dev.folder, "_default/.single.tmp"), join(dev.folder, SINGLE));
    await shown().toContain(word);
  }
  dev.save("posts/single.html", "<p>Three");
  await shown().toContain("<p>Three");
  rmSync(join(dev.folder, "posts"), { recursive: true });
  await shown().toContain("<p>Two");

  rmSync(dev.folder, { recursive: true });
  await expect.poll(() => dev.output.stderr).toContain("There is no file or folder at");
  dev.save(SINGLE, "<p>Four {{ page.Title }}");
  await shown().toContain("<p>Four Post 1");
  expect(await dev.read("/simplecss.css")).not.toBe("mine");

  dev.save("notes/single.html", "<p>A note");
  await expect.poll(() => dev.output.stderr).toContain("this site has no section “notes”");
  const notes = await blog.addSection({ title: "Notes", slug: "notes" });
  await blog.addPost({ title: "Fog", section_id: notes.id });
  await shown("/notes/fog/").toContain("<p>A note");
  await expect.poll(() => dev.output.stderr).toMatch(/Mended\.\n$/);

  // No page that was asked for has this mistake.
  dev.save("_default/archive.html", '\n{% render "partials/gone.html" %}');
  await expect
    .poll(() => dev.output.stderr)
    .toContain('Mistake: _default/archive.html, line 2: the theme has no file "partials/gone.html".');
});

test("theme new never writes over files, and theme dev says what it cannot show", async () => {
  const { dataDir } = (await startBlog()).server.services.config;
  const cwd = tempFolder();
  const run = (...args) => pressrun(dataDir, ["theme", ...args], { cwd });
  expect((await run("new", "themes/old-salt", "--json")).json).toMatchObject({ files: 6 });
  expect(JSON.parse(readFileSync(join(cwd, "themes/old-salt/theme.json"), "utf8")).title).toBe("Old salt");

  for (const [args, status, words] of [
    [["new", "themes"], 1, "themes already holds files"],
    [["new", "themes/old-salt/theme.json"], 1, "A file is in the way"],
    [["dev", "blog", "nowhere", "--port", "0"], 1, "There is no file or folder at nowhere"],
    [["dev", "blog", "themes/old-salt", "--port", "http"], 2, "A port is a whole number"],
  ])
    expect(await run(...args)).toMatchObject({ status, stderr: expect.stringContaining(words) });
  expect(readdirSync(join(cwd, "themes"))).toEqual(["old-salt"]);
});
