import { expect, test } from "vitest";
import { mailSettled, startInbox } from "../mail/inbox.ts";
import { startBlog } from "../support/blog.ts";
import { call, tokenFor } from "../web/api/client.ts";
import { colleague, send, textsOf } from "../web/roles/team.ts";

async function startTeam(env = {}) {
  const blog = await startBlog({ env });
  const [cy, ed] = [await colleague(blog, "cy", "contributor"), await colleague(blog, "ed", "editor")];
  await send(blog, "/account/name", { name: "Cy <b>" }, cy);
  const draft = (title, fields = {}) => cy.addPost({ title, status: "draft", ...fields });
  return { blog, cy, ed, draft };
}

async function newsTold({ db, server }) {
  await expect
    .poll(() => db.selectFrom("reviews").selectAll().where("is_news", "=", 1).execute())
    .toEqual([]);
  await mailSettled(server);
}

const queueOf = async (who) => textsOf(await who.get("/posts?filter=review"), ".row-title");

test("a draft is sent for review, comes back with a note, and is published, with one mail for each step", async () => {
  const inbox = await startInbox();
  const { blog, cy, ed, draft } = await startTeam(inbox.env);
  await colleague(blog, "ann", "author");
  const { id } = await draft("Boats", { review_requested: true });
  const path = `/posts/${id}`;
  for (const { user } of [blog, ed]) {
    const mail = await inbox.take(user.email);
    expect([mail.subject, mail.path]).toEqual(["Review “Boats”: My blog", blog.base + path]);
  }
  await cy.submit(path, { body: "More." });
  await cy.submit(path, { body: "Yet more.", review_requested: true });
  expect(textsOf(await ed.get("/posts"), ".tabs a")).toContain("In review (1)");
  expect(textsOf(await ed.get("/"), ".panel :is(h2, .row-title)")).toEqual(["Waiting for review", "Boats"]);
  expect((await ed.get(path)).$("#entry-review").text()).toContain("Cy <b> asked for review");

  expect((await ed.post(`${path}/send-back`, { note: " " })).statusCode).toBe(422);
  const note = "Cut the <i>start</i>.\nThen it is done.";
  await ed.submit(`${path}/send-back`, { note });
  expect((await inbox.take(cy.user.email)).text).toContain("> Cut the <i>start</i>.\n> Then it is done.");
  expect((await cy.get(path)).$(".review-note").text()).toBe(note);
  expect([await queueOf(ed), textsOf(await cy.get("/posts"), ".state-words")]).toEqual([[], ["Sent back"]]);
  const late = await blog.post(`${path}/send-back`, { note: "Too late" });
  expect([late.statusCode, late.$("[name=note]").val()]).toEqual([409, "Too late"]);

  await cy.submit(path, { review_requested: true });
  for (const { user } of [blog, ed]) await inbox.take(user.email);
  await ed.submit(path, { status: "published" });
  const mail = await inbox.take(cy.user.email);
  expect([mail.subject, mail.link.href]).toEqual([
    "“Boats” is published: My blog",
    `${blog.origin}/posts/boats/`,
  ]);
  await ed.submit(path, { body: "Mended." });
  await newsTold(blog);
  expect([inbox.mails, await queueOf(ed), await blog.filesWith("Cut the")]).toEqual([[], [], []]);
});

test("a writer who cancels and asks again mails the editors once an hour", async () => {
  const inbox = await startInbox();
  const { blog, cy, draft } = await startTeam(inbox.env);
  const { id } = await draft("Boats");
  const mailsAfterAsking = async () => {
    for (const review_requested of [false, true]) await cy.submit(`/posts/${id}`, { review_requested });
    await newsTold(blog);
    return inbox.mails.length;
  };
  expect([await mailsAfterAsking(), await mailsAfterAsking()]).toEqual([2, 2]);
  await blog.db.updateTable("rate_limits").set({ expires_at: "2000-01-01T00:00:00.000Z" }).execute();
  expect(await mailsAfterAsking()).toBe(4);
});

test("publishing many posts empties the queue, and their writer gets one mail", async () => {
  const inbox = await startInbox();
  const { blog, cy, ed, draft } = await startTeam(inbox.env);
  const posts = [
    await draft("Asked", { review_requested: true }),
    await draft("Unasked", { published_at: "2999-01-01T09:00" }),
  ];
  await ed.submit("/posts/bulk", { action: "publish", post_ids: posts.map(({ id }) => id) });
  const { subject, text } = await inbox.take(cy.user.email);
  expect(subject).toBe("2 posts of yours are published: My blog");
  expect(text).toContain("scheduled “Unasked” for 2999-01-01 at 09:00");
  expect([await queueOf(ed), (await blog.entry(posts[0].id)).review_requested]).toEqual([[], 0]);
});

test("what a writer types after asking for review is not published unread", async () => {
  const { blog, cy, ed, draft } = await startTeam();
  const { id } = await draft("Boats", { body: "Read", review_requested: true });
  await cy.post(`/posts/${id}/autosave`, { body: "Swapped" });
  const byApi = await call(`${blog.server.url}/api/v1${blog.base}/posts/${id}`, {
    token: await tokenFor(ed),
    method: "PATCH",
    body: { status: "published" },
  });
  const inBulk = await ed.post("/posts/bulk", { action: "publish", post_ids: [id] });
  expect([byApi.status, inBulk.statusCode]).toEqual([422, 422]);
  expect(inBulk.body).toContain("has changed since it was sent for review");

  await ed.post(`/posts/${id}/autosave`, { body: "Mended" });
  await ed.submit("/posts/bulk", { action: "publish", post_ids: [id] });
  expect(await blog.read("/posts/boats/")).toContain("Mended");
});

test("without mail, an author asks and cancels through the API, and only a draft can wait", async () => {
  const { blog, cy, ed } = await startTeam();
  const ann = await colleague(blog, "ann", "author");
  const token = await tokenFor(ann);
  const api = (method, path, body = undefined) =>
    call(`${blog.server.url}/api/v1${blog.base}/posts${path}`, { token, method, body });
  const { id, review_requested } = (await api("POST", "", { title: "Mine", review_requested: true })).json;
  const change = async (fields) => (await api("PATCH", `/${id}`, fields)).json.review_requested;
  expect([review_requested, await change({ title: "Boats" })]).toEqual([true, true]);
  await ann.post(`/posts/${id}/autosave`, { body: "Typed", review_requested: false });
  await ann.submit(`/posts/${id}/duplicate`);
  expect([await queueOf(ed), await queueOf(ann), await queueOf(cy)]).toEqual([["Boats"], ["Boats"], []]);
  await ann.submit(`/posts/${id}/delete`);
  expect(await queueOf(ed)).toEqual([]);
  await ann.submit(`/posts/${id}/restore`);
  expect([await change({ review_requested: false }), await queueOf(ed)]).toEqual([false, []]);
  expect([await change({ review_requested: true }), await change({ status: "published" })]).toEqual([
    true,
    false,
  ]);
  expect((await api("PATCH", `/${id}`, { review_requested: true })).status).toBe(422);
  expect(await change({ status: "draft" })).toBe(false);
  await newsTold(blog);
  expect(await blog.db.selectFrom("outbox").selectAll().execute()).toEqual([]);
});

test("whoever opens an entry is told who else has it open, until they leave or fall silent", async () => {
  const { blog, cy, ed, draft } = await startTeam();
  const path = `/posts/${(await draft("Boats")).id}`;
  const opens = async (who) => (await who.get(path)).$(".entry-presence").text();
  const stays = async (who) => (await who.post(`${path}/presence`)).json().others;
  expect([await opens(cy), await opens(cy), await opens(ed)]).toEqual([
    "",
    "",
    "Cy <b> also has this post open.",
  ]);
  expect(await opens(blog)).toBe("Cy <b> and ed@example.org also have this post open.");
  await blog.post(`${path}/presence/end`);
  expect(await stays(cy)).toEqual(["ed@example.org"]);
  await blog.db.updateTable("open_entries").set({ expires_at: "2020-01-01T00:00:00.000Z" }).execute();
  expect([await stays(cy), await stays(ed)]).toEqual([[], ["Cy <b>"]]);
  await blog.submit(`/members/${cy.user.id}/delete`);
  expect(await stays(ed)).toEqual([]);
});
