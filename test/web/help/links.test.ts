import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesIn } from "../../../src/files.ts";
import { addFile } from "../../../src/media/add.ts";
import { MediaStore } from "../../../src/media/store.ts";
import { helpUrl } from "../../../src/web/help/manual.ts";
import { helpFor, TOPICS } from "../../../src/web/help/topics.ts";
import { startBlog } from "../../support/blog.ts";
import { attempt, keysFor, PICTURE } from "../roles/attempts.ts";
import { recordsOf } from "../roles/records.ts";
import { ADMIN, ANY_USER, OPEN, OPERATOR } from "../roles/routes.ts";

const PAGES = filesIn("docs").filter((file) => file.endsWith(".md"));

/** Those of `urls` that lead to no page, or to no heading in it. */
async function deadOf(blog, urls) {
  const answers = new Map();
  const dead = [];
  for (const url of new Set(urls)) {
    const [path, id] = url.split("#");
    if (!answers.has(path)) answers.set(path, await blog.request({ url: path }));
    const page = answers.get(path);
    if (page.statusCode !== 200 || (id && page.$(`main [id="${decodeURIComponent(id)}"]`).length !== 1))
      dead.push(url);
  }
  return dead;
}

test("every link, anchor and picture in the manual resolves", async () => {
  const blog = await startBlog();
  for (const file of PAGES) {
    const { $ } = await blog.request({ url: helpUrl(file) });
    const urls = $("main a[href], main img, nav a")
      .toArray()
      .map(({ attribs }) => (attribs.href ?? attribs.src).replace(/^#/, `${helpUrl(file)}#`))
      .filter((url) => !/^[a-z]+:/.test(url));
    expect.soft(await deadOf(blog, urls), file).toEqual([]);

    // These are links only in the repository.
    const text = readFileSync(`docs/${file}`, "utf8");
    const upwards = [...text.matchAll(/\]\((\.\.\/[^)#]+)/g)].map(([, path]) =>
      join("docs", dirname(file), path),
    );
    expect
      .soft(
        upwards.filter((path) => !path.startsWith("docs/") && !existsSync(path)),
        file,
      )
      .toEqual([]);
  }
});

test("every view of the admin has a topic, and every topic is in the manual", async () => {
  // These two go by the address, or lead to the index.
  const shared = ["error", "partials/confirmation"];
  const views = filesIn("views")
    .filter((file) => !file.startsWith("layouts/"))
    .filter((file) => /layout\("\/layouts\/(?!reader|help)/.test(readFileSync(`views/${file}`, "utf8")))
    .map((file) => file.replace(".eta", ""));
  expect(views.filter((view) => !helpFor(view, "")).sort()).toEqual(shared);
  expect(await deadOf(await startBlog(), Object.values(TOPICS).map(helpUrl))).toEqual([]);
});

test("every page of the admin has a Help link, which arrives in another tab", async () => {
  const blog = await startBlog({ settings: { comments: true } });
  const library = new MediaStore(blog.server.services.storage, blog.site);
  await addFile(blog.db, library, { name: "a.png", content: PICTURE });
  await blog.db.updateTable("users").set({ is_admin: 1 }).execute();
  const records = recordsOf(blog, blog, "ours");
  const lines = [
    ...[...OPEN, ...ANY_USER, ...OPERATOR].map((line) => ["", line]),
    ...Object.values(ADMIN).flatMap((some) => some.map((line) => ["/sites/:siteID", line])),
  ];
  const found = new Map();
  for (const [prefix, line] of lines) {
    const [name, options] = [line].flat();
    const [method, path] = name.split(" ");
    if (method !== "GET" || /^\/(help|comment|contact|subscribe|unsubscribe)\b|\.zip$/.test(path)) continue;
    const route = { method, path: prefix + path, send: {}, ...options };
    const { said } = await attempt(
      route,
      OPEN.includes(line) ? {} : blog,
      blog,
      await keysFor(route, records),
    );
    if (!said.includes("/assets/admin.js")) continue;
    const [, url] = /href="([^"]+)" target="_blank" rel="help/.exec(said) ?? [];
    expect(url, name).toBeDefined();
    found.set(path, url);
  }
  expect(Object.fromEntries(found)).toMatchObject({
    "/login": "/help/guides/people#if-you-cannot-sign-in",
    "/posts/new": "/help/guides/writing",
    "/pages/:id": "/help/guides/writing",
    "/design": "/help/guides/design#try-a-new-look",
    "/operator/users": "/help/hosting/helping#let-somebody-in",
  });
  const inSettings = (await blog.get("/posts/new")).$("#settings .help-link").attr("href");
  expect(await deadOf(blog, [...found.values(), inSettings])).toEqual([]);
});

test("a refused form and a question before deleting keep their page's Help", async () => {
  const blog = await startBlog();
  const helpOf = ({ $ }) => $(".help-link").attr("href");
  expect(helpOf(await blog.post("/posts", { title: "x".repeat(501) }))).toBe("/help/guides/writing");

  const { id } = await blog.addCategory({ name: "Walks" });
  const question = await blog.post("/categories/bulk", { action: "delete", ids: id });
  expect(helpOf(question)).toBe("/help/guides/organising#gather-posts-in-categories");
});
