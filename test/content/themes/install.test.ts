import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { importTheme } from "../../../src/content/themes/import.ts";
import { openTheme } from "../../../src/import/theme.ts";
import { addBlog, startBlog, tempFolder } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { folderOf, install, store, upload, zipOf } from "./themes.ts";

const SINGLE = "_default/single.html";

test("the command installs a folder of one file, then a zip from a Mac", async () => {
  const blog = await startBlog({ posts: 1 });
  const run = (path) => pressrun(blog.dataDir, ["theme", "install", "blog", path, "--json"]);

  const folder = folderOf({ [SINGLE]: "One: {{ page.Title }}" });
  symlinkSync(folderOf({ "a.txt": "secret" }), join(folder, "static"));
  const linked = "static is a link or a special file, and was not read.";
  expect(await run(folder)).toMatchObject({
    status: 0,
    json: { theme: "plain", files: 1, warnings: [linked] },
  });
  expect(await blog.read("/posts/post-1/")).toBe("One: Post 1");
  expect(await blog.filesWith("secret")).toEqual([]);

  const zip = join(tempFolder(), "Plain.zip");
  writeFileSync(
    zip,
    zipOf({ [`v2/${SINGLE}`]: "Two", "v2/.DS_Store": "", "__MACOSX/v2/._theme.json": "\0" }),
  );
  expect((await run(zip)).json).toEqual({ theme: "plain", files: 1, warnings: [] });

  expect(await blog.read("/posts/post-1/")).toBe("Two");
});

test("a theme that the site cannot be published with changes nothing, also in place of the one in use", async () => {
  const blog = await startBlog({ posts: 1 });
  const run = (path) => pressrun(blog.dataDir, ["theme", "install", "blog", path, "--json"]);
  await install(blog, "plain", { [SINGLE]: "Sound: {{ page.Title }}" });
  const stored = () =>
    Promise.all(
      (["theme_files", "theme_originals", "sites", "activities"] as const).map((table) =>
        blog.db.selectFrom(table).selectAll().execute(),
      ),
    );
  const before = await stored();

  for (const [path, text] of [
    [SINGLE, "\n{% if x %}"],
    ["theme.json", "{\n,}"],
  ]) {
    const error = expect.stringMatching(`^Nothing was installed.*: ${path}, line 2`);
    expect(await run(folderOf({ [path]: text }))).toMatchObject({ status: 1, json: { error } });
  }
  const failing = { [SINGLE]: "\n\n{% render 'partials/none.html' %}" };
  const refusal = expect.stringMatching(/Nothing was installed.*single.html, line 3.*partials\/none.html/);
  for (const name of ["plain", "other"]) {
    expect(await run(folderOf(failing, name))).toMatchObject({ status: 1, json: { error: refusal } });
    const response = await upload(blog, `${name}.zip`, zipOf(failing));
    expect([response.statusCode, response.$(".alert-danger").text()]).toEqual([422, refusal]);
  }

  expect(await stored()).toEqual(before);
  await blog.addPost({ title: "Next" });
  expect(await blog.read("/posts/next/")).toBe("Sound: Next");
});

test.each([
  [["posts/single.html"], ["posts/single.html"]],
  [["a/b/posts/single.html"], ["posts/single.html"]],
  [["static/css/a.css"], ["static/css/a.css"]],
  [
    ["a/theme.json", "a/demo/theme.json", "README.md"],
    ["theme.json", "demo/theme.json"],
  ],
])("the top of %j is found", async (paths, expected) => {
  const { files } = await openTheme(folderOf(Object.fromEntries(paths.map((path) => [path, ""]))));
  expect([...files.keys()].sort()).toEqual(expected.sort());
});

test("a bad upload is refused with its cause, and stores nothing", async () => {
  const blog = await startBlog();
  const big = Buffer.alloc(9 * 2 ** 20);
  for (const [content, cause] of [
    ["just text", "There is no theme in this"],
    [zipOf({ [SINGLE]: "a" }).subarray(0, 60), "a.zip is damaged"],
    [zipOf({ [SINGLE]: "{% for %}" }), `${SINGLE}, line 1`],
    [zipOf(Object.fromEntries([1, 2, 3, 4].map((n) => [`static/${n}.bin`, big]))), "larger than 30 MB"],
    [
      zipOf(Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`static/${n}.txt`, ""]))),
      "1,000 files",
    ],
    [Buffer.alloc(30 * 2 ** 20 + 5), "The zip is larger than 30 MB"],
  ]) {
    const response = await upload(blog, "a.zip", content);
    expect([response.statusCode, response.$(".alert-danger").text()]).toEqual([
      422,
      expect.stringContaining(cause),
    ]);
  }
  expect((await blog.post("/theme/upload")).statusCode).toBe(422);
  expect(await blog.db.selectFrom("theme_files").selectAll().execute()).toEqual([]);
});

test("a downloaded theme uploads again as one of the site's own, with the same pages", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.submit("/theme/simplecss/files", { path: "static/a.css", source: "a{}", next: "publish" });
  const before = await blog.read("/posts/post-1/");
  const { rawPayload } = await blog.get("/theme/simplecss/download");
  expect(Object.keys(unzipSync(rawPayload))).toContain("simplecss/static/a.css");

  expect((await upload(blog, "simplecss (1).zip", rawPayload)).statusCode).toBe(303);
  await blog.submit("/theme", { theme: "my-simplecss" });
  expect(await blog.read("/posts/post-1/")).toBe(before);

  expect((await blog.post("/theme/my-simplecss/delete")).statusCode).toBe(409);
  await blog.submit("/theme", { theme: "simplecss" });
  await blog.submit("/theme/my-simplecss/delete");
  expect((await blog.get("/theme/my-simplecss/files")).statusCode).toBe(404);
});

test("a theme that fails is not chosen, its files are inert in the admin, and no other site sees it", async () => {
  const blog = await startBlog();
  const script = "</textarea><script>alert(1)</script>";
  const files = {
    [SINGLE]: `${script}{% render 'a/b' %}`,
    "thumbnail.png": script,
    "theme.json": JSON.stringify({ title: script }),
  };
  await store(blog, "odd", files);
  expect((await blog.post("/theme", { theme: "odd" })).$(".alert-danger").text()).toContain("not chosen");

  expect((await blog.get("/theme/odd/thumbnail")).headers).toMatchObject({
    "content-type": "image/png",
    "x-content-type-options": "nosniff",
    "content-security-policy": expect.stringContaining("sandbox"),
  });
  for (const path of ["/theme", "/theme/odd/files"])
    expect((await blog.get(path)).body).not.toContain("<script>alert");

  const other = await addBlog(blog.server, "other");
  for (const path of ["thumbnail", "download", "files"])
    expect((await other.get(`/theme/odd/${path}`)).statusCode).toBe(404);
  expect((await other.post("/theme", { theme: "odd" })).statusCode).toBe(404);
});

test("an imported theme keeps only the option values that it takes", async () => {
  const blog = await startBlog({ posts: 1 });
  await install(blog, "first", { [SINGLE]: "First" });
  const options = { a: { type: "color" }, b: { type: "color" }, c: { type: "text" } };
  const files = new Map([
    [SINGLE, Buffer.from("{{ site.Params.a }}|{{ site.Params.b }}|{{ site.Params.c }}|{{ site.CustomCSS }}")],
    ["theme.json", Buffer.from(JSON.stringify({ options }))],
  ]);
  await importTheme(blog.db, blog.site, {
    name: "b",
    files,
    options: { a: "#112233", b: "red}", c: [1] },
    custom_css: "p{}",
  });
  expect(await blog.read("/posts/post-1/")).toBe("#112233|||p{}");
});
