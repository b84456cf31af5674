import { expect, test } from "vitest";
import { replaceText } from "../../../src/content/replace/apply.ts";
import { readSearch } from "../../../src/content/replace/search.ts";
import { requestsOf } from "../../../src/content/sites/edit.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { textsOf } from "../../web/roles/team.ts";

const preview = (blog, fields) => blog.get(`/replace?${new URLSearchParams(fields)}`);
const follow = (blog, link) => blog.request({ url: link.attr("href") });
const bodyOf = async (blog, { id }) => (await blog.entry(id)).body;
const inEditor = async (blog, { id }) =>
  (await blog.get(`/posts/${id}`)).$("textarea[name=body]").text().trim();

/** Presses the button of a preview. */
function press(blog, { $ }) {
  const fields = {};
  for (const { name, value } of $("main form[method=post]").serializeArray())
    fields[name] = [...(fields[name] ?? []), value];
  return blog.post("/replace", fields);
}

async function undo(blog) {
  const action = (await blog.get("/replace")).$("form[action$=undo]").attr("action");
  return blog.post(action.slice(blog.base.length));
}

test("a dead link is mended everywhere, in one publish and one line of the log, with no date changed", async () => {
  const [dead, alive] = ["https://old.example/a?b=1", "https://new.example/"];
  const blog = await startBlog();
  const post = await blog.addPost({ title: "One", body: `See [this](${dead}) and <b>[that](${dead})</b>.` });
  await blog.addPage({ title: "About", body: `[Me](${dead})` });
  const trashed = await blog.addPost({ title: "Gone", body: dead });
  await blog.submit(`/posts/${trashed.id}/delete`);
  const neighbour = await addBlog(blog.server, "other");
  const theirs = await neighbour.addPost({ title: "Theirs", body: dead });
  await blog.live();
  const { requested } = await requestsOf(blog.db, blog.site.id);

  const shown = await preview(blog, { find: dead, with: alive });
  expect(textsOf(shown, "main h2")).toEqual(["3 changes in 1 post and 1 page"]);
  expect(textsOf(shown, ".excerpts p")).toContain(`[Me](removed ${dead}added ${alive})`);
  expect(shown.$(".excerpts b")).toHaveLength(0);
  expect((await press(blog, shown)).statusCode).toBe(303);

  expect(await blog.filesWith("old.example")).toEqual([]);
  expect(await blog.read("/about/")).toContain(`href="${alive}"`);
  expect((await blog.entry(post.id)).updated_at).toBe(post.updated_at);
  expect([await bodyOf(blog, trashed), await bodyOf(blog, theirs)]).toEqual([dead, dead]);
  expect((await requestsOf(blog.db, blog.site.id)).requested).toBe(requested + 1);
  expect((await blog.get("/activity")).body.match(/Replaced “/g)).toHaveLength(1);
});

test("undo brings back the very bytes, and leaves alone and names what was edited since", async () => {
  const blog = await startBlog();
  const body = "A cat, a Cat and a dog. A cafe\u0301 cat.";
  const plain = await blog.addPost({ title: "cat nap", summary: "The cat", body });
  const redated = await blog.addPost({ title: "Redated", body });
  const edited = await blog.addPost({ title: "Edited", body });
  const typedIn = await blog.addPost({ title: "Typed in", body });
  await blog.submit("/replace", { find: "cat", with: "dog", ignore_case: "true" });
  await blog.submit(`/posts/${redated.id}`, { published_at: "2020-01-01T09:00" });
  await blog.submit(`/posts/${edited.id}`, { body: "A new dog." });
  await blog.post(`/posts/${typedIn.id}/autosave`, { tab: "a", sequence: 1, body: "Half a dog" });

  expect((await undo(blog)).statusCode).toBe(303);

  const { title, summary, updated_at } = plain;
  expect(await blog.entry(plain.id)).toMatchObject({ title, summary, body, updated_at });
  expect(await blog.read("/posts/redated/")).toContain("A cat, a Cat and a dog.");
  expect([await bodyOf(blog, edited), await inEditor(blog, typedIn)]).toEqual(["A new dog.", "Half a dog"]);
  const after = await blog.get("/replace");
  expect(textsOf(after, ".replace-part a")).toEqual(["Typed in", "Edited"]);
  expect(after.$("form[action$=undo]")).toHaveLength(0);
});

test("only the last replacement can be undone, and not for ever", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.submit("/replace", { find: "Text", with: "Words" });
  const first = (await blog.get("/replace")).$("form[action$=undo]").attr("action").slice(blog.base.length);
  await blog.submit("/replace", { find: "Words", with: "Prose" });
  await blog.submit("/replace", { find: "Nowhere", with: "Here" });

  expect((await blog.post(first)).body).toContain("Only the last replacement can be undone");
  expect((await blog.get("/replace")).$(".replace-part").text()).toContain("“Words” became “Prose”");
  await blog.db.updateTable("replacements").set({ expires_at: "2020-01-01T00:00:00.000Z" }).execute();
  expect((await blog.get("/replace")).$(".replace-part")).toHaveLength(0);
});

test("autosaved text is previewed once, replaced and brought back", async () => {
  const blog = await startBlog();
  const far = "Words. ".repeat(20);
  const draft = await blog.addPost({ title: "Draft", status: "draft", body: `teh start. ${far}` });
  const typed = `teh start. ${far}teh end.`;
  await blog.post(`/posts/${draft.id}/autosave`, { tab: "a", sequence: 1, version: 1, body: typed });

  const shown = await preview(blog, { find: "teh", with: "the" });
  expect(textsOf(shown, "main h2, .excerpts small")).toEqual(["2 changes in 1 post", "Autosaved"]);
  await press(blog, shown);
  expect(await inEditor(blog, draft)).toBe(typed.replaceAll("teh", "the"));
  await undo(blog);
  expect(await inEditor(blog, draft)).toBe(typed);
});

test("a change that was not previewed is never made, while an edit elsewhere in the text is no obstacle", async () => {
  const blog = await startBlog();
  const body = `A cat. ${"Words. ".repeat(20)}`;
  const post = await blog.addPost({ title: "One", body });
  const shown = await preview(blog, { find: "cat", with: "dog" });
  await blog.addPost({ title: "Two", body: "A catalogue." });

  const refused = await press(blog, shown);
  expect(refused.statusCode).toBe(409);
  expect(textsOf(refused, "main h2")).toEqual(["2 changes in 2 posts"]);
  expect(await bodyOf(blog, post)).toBe(body);

  await blog.submit(`/posts/${post.id}`, { body: `${body}More.` });
  expect((await press(blog, refused)).statusCode).toBe(303);
  expect(await bodyOf(blog, post)).toMatch(/^A dog.*More\.$/);
});

test("the preview has every change once over its pages, and a post can be left out", async () => {
  const blog = await startBlog();
  const numbered = (from) => Array.from({ length: 40 }, (_, index) => `cat ${from + index}`).join("\n\n");
  const older = await blog.addPost({ title: "Older", body: numbered(40), published_at: "2020-01-01T09:00" });
  const newer = await blog.addPost({ title: "Newer", body: numbered(0) });

  const first = await preview(blog, { find: "cat", with: "" });
  const second = await follow(blog, first.$("a[rel=next]"));
  expect([first, second].flatMap((page) => textsOf(page, ".excerpts p"))).toEqual(
    Array.from({ length: 80 }, (_, index) => `removed cat ${index}`),
  );

  await press(blog, await follow(blog, second.$("a[aria-label='Leave out Older']")));
  expect(await bodyOf(blog, older)).toBe(older.body);
  expect(await bodyOf(blog, newer)).not.toContain("cat");
});

test("a page that would lose its title stops it all, until that page is left out", async () => {
  const blog = await startBlog();
  await blog.addPage({ title: "Old" });
  const post = await blog.addPost({ title: "Old news" });

  expect((await blog.post("/replace", { find: "Old", with: " " })).statusCode).toBe(422);
  const shown = await preview(blog, { find: "Old", with: "" });
  expect(textsOf(shown, ".alert-danger")).toEqual(["This cannot be done to “Old”: a page needs a title."]);
  await press(blog, await follow(blog, shown.$(".toolbar a")));
  expect((await blog.entry(post.id)).title).toBe("news");
});

test("what cannot be done says why, and changes nothing", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({
    title: "Long",
    status: "draft",
    body: "x".repeat(3000) + "y".repeat(200_001),
  });
  const refusal = async (fields) => textsOf(await blog.post("/replace", fields), ".alert-danger")[0];

  expect(await refusal({ find: "", with: "a" })).toBe("Type the text to find.");
  expect(await refusal({ find: "x".repeat(501), with: "a" })).toContain("500 characters at most");
  expect(await refusal({ find: "y", with: "a" })).toContain("more than 200,000 times");
  expect(await refusal({ find: "x", with: "z".repeat(1000) })).toContain("would pass 2,000,000 characters");
  await blog.db.updateTable("sites").set({ max_storage_mb: 1 }).execute();
  expect(await refusal({ find: "x", with: "z".repeat(100) })).toContain("This site may store 1 MB");
  expect((await blog.entry(post.id)).version).toBe(post.version);
});

test("it waits for an import to finish", async () => {
  const blog = await startBlog({ posts: 1 });
  const importing = blog.db.transaction().execute(async (tx) => {
    await tx.insertInto("imports").values({ site_id: blog.site.id, state: "running" }).execute();
    await replaceText(tx, blog.site, readSearch({ find: "Text", with: "Words" }, "as read"));
  });
  await expect(importing).rejects.toThrow("An import into this site is under way");
});

test("the command previews, replaces and undoes, with texts that start with a dash", async () => {
  const blog = await startBlog();
  const post = await blog.addPost({ title: "Flags", body: "Pass `--old` twice: `--old`." });
  const run = (...args) => pressrun(blog.dataDir, ["replace", "blog", ...args]);

  expect((await run("--dry-run", "--", "--old", "-n")).stdout).toContain("Pass `[---old-]{+-n+}` twice");
  expect((await run("--old", "-n")).status).toBe(2);
  expect((await run("old")).status).toBe(2);
  expect((await run("--json", "--", "--old", "")).json).toMatchObject({ entries: 1, changes: 2 });
  expect(await blog.read("/posts/flags/")).not.toContain("--old");

  expect((await run("--undo", "--json")).json).toMatchObject({ entries: 1, kept: [] });
  expect(await bodyOf(blog, post)).toBe(post.body);
  expect((await run("--undo")).status).toBe(1);
});
