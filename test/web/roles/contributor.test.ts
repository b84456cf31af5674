import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { changeRole } from "../../../src/accounts/memberships.ts";
import { createCategory } from "../../../src/content/catalogue/categories.ts";
import { editSite } from "../../../src/content/sites/edit.ts";
import { memberSite } from "../../../src/content/sites/site.ts";
import { picture } from "../../import/importing.ts";
import { startBlog } from "../../support/blog.ts";
import { call, multipart, tokenFor } from "../api/client.ts";
import { unique } from "./records.ts";
import { bylineId, colleague, invite, send, textsOf } from "./team.ts";

/** Cy, a contributor, with a draft and a post that the owner has published. */
async function startWithCy() {
  const blog = await startBlog();
  const cy = await colleague(blog, "cy", "contributor");
  await send(blog, "/account/name", { name: "Cy" }, cy);
  const token = await tokenFor(cy);
  const api = (method, path, body = undefined) =>
    call(`${blog.server.url}/api/v1${blog.base}${path}`, { token, method, body });
  const micropub = (body) => call(`${blog.adminUrl}/micropub`, { token, body });
  const draft = await cy.addPost({ title: "Draft", status: "draft" });
  const live = await cy.addPost({ title: "Live", status: "draft" });
  await blog.submit(`/posts/${live.id}`, { status: "published" });
  return { blog, cy, api, micropub, draft, live };
}

/** Less the search index, whose numbers move when a draft is deleted for good. */
async function published(blog) {
  const paths = (await blog.files()).filter((path) => !path.startsWith("search/"));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(blog.liveFolder, path), "latin1")]));
}

const statusOf = (answer) => answer.statusCode ?? answer.status;

test("a contributor can neither publish nor touch their published post, by any route", async () => {
  const { blog, cy, api, micropub, draft, live } = await startWithCy();
  const category = await blog.addCategory({ name: "Boats" });
  const section = await blog.addSection({ title: "Notes" });
  const later = await cy.addPost({ title: "Later", status: "draft" });
  await blog.submit(`/posts/${later.id}`, { status: "published", published_at: "2999-01-01T09:00" });
  const binned = await cy.addPost({ title: "Binned", status: "draft" });
  await blog.submit(`/posts/${binned.id}`, { status: "published" });
  await blog.submit(`/posts/${binned.id}/delete`);
  const rows = () => blog.db.selectFrom("entries").selectAll().orderBy("id").execute();
  const before = [await published(blog), await rows()];

  const urlOf = ({ slug }) => `${blog.origin}/posts/${slug}/`;
  const bulk = (action, { id }) => [`/posts/bulk`, { action, post_ids: id }];
  const forms = [
    ["/posts", { title: "New", status: "published" }],
    ["/posts", { guid: live.guid, body: "Changed" }],
    ["/posts/autosave", { guid: live.guid, body: "Changed" }],
    [`/posts/${draft.id}`, { status: "published" }],
    [`/posts/${draft.id}`, { status: "published", published_at: "2999-01-01T09:00" }],
    [`/posts/${draft.id}/shares`],
    bulk("publish", draft),
    ...[live, later].flatMap((post) => [
      [`/posts/${post.id}`, { body: "Changed" }],
      [`/posts/${post.id}`, { status: "draft" }],
      [`/posts/${post.id}/autosave`, { body: "Changed" }],
      [`/posts/${post.id}/revisions/1/restore`],
      [`/posts/${post.id}/delete`],
      ...["unpublish", "delete", `file:${category.id}`, `section:${section.id}`].map((one) =>
        bulk(one, post),
      ),
    ]),
    ...["restore", "purge"].flatMap((action) => [[`/posts/${binned.id}/${action}`], bulk(action, binned)]),
    ["/profile", { biography: "Changed" }],
  ];
  for (const [path, fields] of forms)
    expect.soft(statusOf(await cy.post(path, fields)), `${path} ${JSON.stringify(fields)}`).toBe(403);
  const calls = [
    () => api("POST", "/posts", { title: "New", status: "published" }),
    () => api("PATCH", `/posts/${draft.id}`, { status: "published" }),
    () => api("PATCH", `/posts/${live.id}`, { title: "Changed" }),
    () => api("DELETE", `/posts/${live.id}`),
    () => api("POST", `/posts/${binned.id}/restore`),
    () => micropub({ type: ["h-entry"], properties: { content: ["New"], "post-status": ["published"] } }),
    () => micropub({ action: "update", url: urlOf(draft), replace: { "post-status": ["published"] } }),
    () => micropub({ action: "update", url: urlOf(draft), delete: ["post-status"] }),
    () => micropub({ action: "update", url: urlOf(live), replace: { content: ["Changed"] } }),
    () => micropub({ action: "delete", url: urlOf(live) }),
    () => micropub({ action: "undelete", url: urlOf(binned) }),
  ];
  for (const attempt of calls) expect.soft(statusOf(await attempt()), String(attempt)).toBe(403);
  expect((await calls[1]()).json.error.message).toBe(
    "Publishing takes an author, an editor or an owner of the site, and you are a contributor.",
  );
  await send(blog, "/account/name", { name: "Somebody Else" }, cy);
  expect([await published(blog), await rows()]).toEqual(before);

  const page = await cy.get(`/posts/${live.id}`);
  expect([page.$("#entry").length, page.$("main").text()]).toEqual([
    0,
    expect.stringContaining("ask an editor"),
  ]);
});

test("an edit that does not say what it changes is refused to a contributor", async () => {
  const { blog, cy, draft } = await startWithCy();
  const site = await memberSite(blog.db, cy.user, blog.site.id);
  const hidingACategory = editSite(blog.db, site, "Edited a draft", async (tx, edit) => {
    edit.onlyEntries([draft.id]);
    await createCategory(tx, site, { name: "Boats" });
  });
  await expect(hidingACategory).rejects.toThrow("Changing what readers see takes an author");
  expect(await blog.db.selectFrom("categories").selectAll().execute()).toEqual([]);
});

test("a contributor writes, files, copies and deletes drafts, and readers see none of it", async () => {
  const { blog, cy, micropub, draft, live } = await startWithCy();
  await blog.addCategory({ name: "Boats" });
  const before = await published(blog);

  await cy.submit(`/posts/${draft.id}`, { body: "More", new_categories: "boats", translation_of: live.id });
  const refused = await cy.post(`/posts/${draft.id}`, { body: "Kept", new_categories: "Boats, Trains" });
  expect([refused.statusCode, refused.$("[name=body]").val()]).toEqual([422, "Kept"]);
  expect(refused.$(".alert-danger").text()).toContain("There is no category “Trains”.");
  expect((await micropub(new URLSearchParams({ content: "Hi", category: "Trains" }))).status).toBe(400);
  expect((await micropub(new URLSearchParams({ content: "Hi", category: "Boats" }))).status).toBe(201);
  await cy.submit(`/posts/${live.id}/duplicate`);
  for (const action of ["delete", "restore", "delete", "purge"])
    await cy.submit(`/posts/${draft.id}/${action}`);
  const other = await cy.addPost({ title: "Other", status: "draft" });
  for (const action of ["delete", "purge"]) await cy.submit("/posts/bulk", { action, post_ids: other.id });
  expect(textsOf(await cy.get("/posts?filter=drafts"), ".row-title")).toEqual(["Live (copy)", "Hi"]);
  expect(await published(blog)).toEqual(before);

  const typed = await cy.addPost({ title: "Typed", status: "draft" });
  await cy.post(`/posts/${typed.id}/autosave`, { body: "Words", new_categories: "Trains" });
  await blog.submit("/posts/bulk", { action: "publish", post_ids: typed.id });
  expect([(await blog.filesWith("Words")).length > 0, await blog.filesWith("Trains")]).toEqual([true, []]);
});

test("a contributor's file is theirs to change until readers may see it, and fills no gap in a live page", async () => {
  const { blog, cy, api, draft } = await startWithCy();
  await blog.addPost({ title: "Gap", body: "![](/media/gap.png) ![](/media/hole.png)" });
  const before = await published(blog);
  const upload = async (name, colour) => multipart(["file", await picture(colour), name]);
  const file = (await api("POST", "/media", await upload("gap.png", "red"))).json;
  expect(file.name).toBe("gap-2.png");
  expect(statusOf(await cy.post(`/media/${file.id}/rename`, { name: "hole" }))).toBe(403);
  await cy.submit(`/posts/${draft.id}`, { body: "![](/media/gap-2.png)" });
  const changes = [
    () => cy.post(`/media/${file.id}`, { alt: "A boat" }),
    () => cy.post("/media/descriptions", { [`alt_${file.id}`]: "A red boat" }),
    () => cy.post(`/media/${file.id}/rename`, { name: unique() }),
    async () =>
      cy.request({
        method: "POST",
        url: `${cy.base}/media/${file.id}/replace`,
        payload: await upload("b.png", "blue"),
      }),
  ];
  for (const change of changes) expect(statusOf(await change()), String(change)).toBeLessThan(400);
  expect(await published(blog)).toEqual(before);

  await cy.submit(`/posts/${draft.id}`, { review_requested: true });
  for (const change of changes) expect(statusOf(await change()), String(change)).toBe(403);

  await blog.submit(`/posts/${draft.id}`, { status: "published" });
  expect((await blog.html("/posts/draft/"))("article img").attr("alt")).toBe("A red boat");
  const removals = [
    () => cy.post(`/media/${file.id}/delete`, { confirmed: true }),
    () => cy.post("/media/delete", { media_ids: file.id }),
  ];
  for (const change of [...changes, ...removals]) expect(statusOf(await change()), String(change)).toBe(403);
});

test("an editor changes a contributor's published name, and their own counts again once they are an author", async () => {
  const { blog, cy } = await startWithCy();
  await send(blog, "/account/name", { name: "Cyril" }, cy);
  await blog.submit(`/authors/${await bylineId(cy)}`, { name: "C. Writer" });
  expect(await blog.read("/posts/live/")).toContain("C. Writer");
  await changeRole(blog.db, blog.site, cy.user.id, { role: "author" });
  expect(await blog.read("/posts/live/")).toContain("Cyril");
});

test("an author who is made a contributor loses their share links", async () => {
  const blog = await startBlog();
  const ann = await colleague(blog, "ann", "author");
  const { id } = await ann.addPost({ title: "Mine", status: "draft" });
  await ann.submit(`/posts/${id}/shares`);
  const { pathname } = new URL((await ann.get(`/posts/${id}/shares`)).$("input[type=url]").val());
  expect((await blog.visit(pathname)).statusCode).toBe(200);
  await blog.submit(`/members/${ann.user.id}`, { role: "contributor" });
  expect((await blog.visit(pathname)).statusCode).toBe(404);
});

test("an owner invites a contributor", async () => {
  const blog = await startBlog();
  const cy = await colleague(blog, "cy");
  const token = await invite(blog, cy.user.email, "contributor");
  expect(textsOf(await blog.get("/members"), ".row-meta").join()).toContain("Invited as a contributor");
  await send(blog, "/join/accept", { token }, cy);
  expect((await cy.get("/members")).$("main").text()).toContain("You are a contributor");
});
