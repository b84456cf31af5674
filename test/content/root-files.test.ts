import { expect, test } from "vitest";
import { listRootFiles, rootFilePath, saveRootFile } from "../../src/content/root-files/files.ts";
import { send } from "../media/files.ts";
import { startBlog } from "../support/blog.ts";
import { textsOf } from "../web/roles/team.ts";

const upload = (blog, name, content) => send(blog, [[name, content]], {}, "/root-files/upload");
const idOf = async (blog) => (await listRootFiles(blog.db, blog.site))[0].id;

/** Sends the page's form, with what was typed over it. */
function press(blog, { $ }, typed = {}) {
  const form = $("main form[method=post]").first();
  const fields = Object.fromEntries(form.serializeArray().map(({ name, value }) => [name, value]));
  return blog.post(form.attr("action").slice(blog.base.length), { ...fields, ...typed });
}

async function refusal(blog, fields) {
  const response = await blog.post("/root-files", { content: "Typed", ...fields });
  expect(response.statusCode).toBe(422);
  return textsOf(response, ".alert-danger")[0];
}

test("a file is typed, edited, renamed and deleted, and readers follow", async () => {
  const blog = await startBlog();
  await blog.submit("/root-files", { path: "/ads.txt", content: "one\r\n<two>" });
  expect(await blog.read("/ads.txt")).toBe("one\n<two>");

  const id = await idOf(blog);
  await press(blog, await blog.get(`/root-files/${id}`), { path: "app-ads.txt", content: "three" });
  expect(await blog.read("/app-ads.txt")).toBe("three");
  expect((await blog.visit("/ads.txt")).statusCode).toBe(404);

  await blog.submit(`/root-files/${id}/delete`);
  expect((await blog.visit("/app-ads.txt")).statusCode).toBe(404);
});

test("each is served as its readers expect", async () => {
  const blog = await startBlog();
  const types = {
    "ads.txt": "text/plain; charset=utf-8",
    "google123.html": "text/html; charset=utf-8",
    "BingSiteAuth.xml": "application/xml",
    CNAME: "text/plain; charset=utf-8",
    ".well-known/security.txt": "text/plain; charset=utf-8",
    ".well-known/atproto-did": "text/plain; charset=utf-8",
    ".well-known/apple-app-site-association": "application/json",
    ".well-known/matrix/server": "application/json",
    ".well-known/webfinger": "application/jrd+json",
  };
  for (const path of Object.keys(types)) await blog.submit("/root-files", { path, content: path });

  for (const [path, type] of Object.entries(types)) {
    const { body, headers } = await blog.visit(`/${path}?resource=me`);
    expect([body, headers["content-type"]]).toEqual([path, type]);
    expect(headers["access-control-allow-origin"]).toBe(path.startsWith(".") ? "*" : undefined);
  }
});

test("an upload keeps its bytes through a rename, and the next of its name takes its place", async () => {
  const blog = await startBlog();
  await press(blog, await upload(blog, "security.txt", Buffer.from("Signed\r\n")), { path: "signed.txt" });
  await press(blog, await blog.get(`/root-files/${await idOf(blog)}`), { path: ".well-known/security.txt" });
  expect(await blog.read("/.well-known/security.txt")).toBe("Signed\r\n");

  expect((await upload(blog, "atproto-did", "did")).$("#path").val()).toBe(".well-known/atproto-did");

  const bytes = Buffer.from([0, 255, 13, 10]);
  await press(blog, await upload(blog, "security.txt", bytes));
  await press(blog, await blog.get(`/root-files/${await idOf(blog)}`), { path: "favicon.ico" });
  expect((await blog.visit("/favicon.ico")).rawPayload).toEqual(bytes);
  expect(await listRootFiles(blog.db, blog.site)).toHaveLength(1);
});

test("the owner is told first what a file replaces, or that a page hides it", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.addPage({ title: "Mine", slug: "mine.html", body: "The page." });
  const ask = (path) => blog.post("/root-files", { path, content: "The file." });

  for (const [path, words] of Object.entries({
    "sitemap.xml": "replaces the sitemap",
    "index.html": "replaces the home page",
    "favicon.svg": "replaces the theme’s own favicon.svg",
    "posts/index.xml": "replaces the feed of /posts/",
    "posts/post-1/index.html": "replaces the post “Post 1”",
  }))
    expect((await ask(path)).$(".confirmation").text(), path).toContain(words);

  const robots = await ask("robots.txt");
  expect(await blog.read("/robots.txt")).toContain("Sitemap:");
  await press(blog, robots);
  expect(await blog.read("/robots.txt")).toBe("The file.");

  const hidden = await ask("mine.html");
  expect(hidden.$("h1").text()).toBe("A page hides mine.html");
  await press(blog, hidden);
  expect(await blog.read("/mine.html")).toContain("The page.");
  expect(textsOf(await blog.get("/root-files"), ".rows .row-meta")).toEqual([
    "1 KB · Readers get the page “Mine” instead",
    expect.stringContaining("Replaces the robots.txt that Pressrun writes"),
  ]);
});

test.each([
  ["../ads.txt", "start or end with a dot"],
  [".well-known/../.htaccess", "start or end with a dot"],
  [".pressrun.json", "start or end with a dot"],
  ["a/.well-known/b.txt", "start or end with a dot"],
  [".well-known", "must name a file"],
  ["a//b.txt", "must name a file"],
  ["a\\b.txt", "only the letters"],
  ["https://example.org/ads.txt", "leave out the site’s address"],
  ["Media/a.txt", "the folder media is the server’s own"],
  [".well-known/acme-challenge/a", "is the server’s own"],
  ["_preview/a.txt", "a folder’s name"],
  ["robots.txt/a.txt", "a folder’s name"],
  ["about", "needs an ending"],
  [`${"a".repeat(200)}.txt`, "200 characters at most"],
])("the name %s is refused", (path, words) => {
  expect(() => rootFilePath(path)).toThrow(words);
});

test("no two files, and no file and folder, share a name", async () => {
  const blog = await startBlog();
  await blog.submit("/root-files", { path: ".well-known/matrix/server" });
  await blog.addPost({ title: "Notes", path: "/v1.0/notes/" });

  expect(await refusal(blog, { path: ".well-known/matrix/Server" })).toContain("already has");
  expect(await refusal(blog, { path: ".well-known/matrix" })).toContain("both a file and a folder");
  expect(await refusal(blog, { path: ".well-known/matrix/server/a" })).toContain("both a file and a folder");
  expect(await refusal(blog, { path: "v1.0" })).toContain("A post is at /v1.0/notes/");
  expect((await blog.post("/root-files", { path: "about", content: "Typed" })).$("textarea").text()).toBe(
    "Typed",
  );
});

test("size, number and the site's quota are limited", async () => {
  const blog = await startBlog();
  const tooLarge = await upload(blog, "a.txt", Buffer.alloc(2 ** 20 + 1));
  expect(textsOf(tooLarge, ".alert-danger")).toEqual(["a.txt is too large: 1 MB at most."]);
  expect((await press(blog, await upload(blog, "a.txt", Buffer.alloc(2 ** 20)))).statusCode).toBe(303);

  await blog.db.updateTable("sites").set({ max_storage_mb: 1 }).execute();
  expect(await refusal(blog, { path: "b.txt" })).toContain("This site may store 1 MB");
  await blog.db.transaction().execute(async (tx) => {
    for (let number = 2; number <= 50; number++)
      await saveRootFile(tx, blog.site, { path: `${number}.txt`, content: Buffer.alloc(0) });
  });
  expect(await refusal(blog, { path: "b.txt" })).toContain("50 of these files at most");
});
