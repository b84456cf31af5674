import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { suspendSite } from "../../../src/content/sites/suspension.ts";
import { onDisk, rows } from "../../media/files.ts";
import { plain } from "../../media/images.ts";
import { startBlog } from "../../support/blog.ts";
import { call, multipart, tokenFor } from "./client.ts";

async function writingApp(options = {}, scopes = undefined) {
  const blog = await startBlog(options);
  const token = await tokenFor(blog, scopes);
  const endpoint = `${blog.adminUrl}/micropub`;
  const send = (body) => call(endpoint, { token, body });
  const ask = (query) => call(`${endpoint}?${new URLSearchParams(query)}`, { token });
  const create = async (body) => {
    const response = await send(body.constructor === Object ? { type: ["h-entry"], properties: body } : body);
    expect(response.status, response.json.error_description).toBe(201);
    return response.headers.get("location");
  };
  const source = async (url) => (await ask({ q: "source", url })).json.properties;
  return { blog, token, endpoint, send, ask, create, source };
}

const png = () => plain().png().toBuffer();

test("a form, JSON and a multipart form each publish a post", async () => {
  const { blog, create, source, ask } = await writingApp();
  const form = "h=entry&name=Tea+<b>&content=*Hot*&category[]=Drinks,+hot&category[]=Food&mp-slug=cuppa";
  const url = await create(
    new URLSearchParams(`${form}&summary=Short&published=2020-05-01+10:00:07+%2B0200`),
  );
  expect(url).toBe(`${blog.origin}/posts/cuppa/`);
  expect(await source(url)).toEqual({
    name: ["Tea <b>"],
    content: ["*Hot*"],
    summary: ["Short"],
    category: ["Drinks, hot", "Food"],
    published: ["2020-05-01T08:00:07.000Z"],
    "post-status": ["published"],
    "mp-slug": ["cuppa"],
    url: [url],
  });
  expect((await blog.html("/posts/cuppa/"))("article em").text()).toBe("Hot");
  expect((await ask({ q: "category", filter: "foo" })).json).toEqual({ categories: ["Food"] });
  expect((await ask({ q: "source", url, "properties[]": "name" })).json).toEqual({
    properties: { name: ["Tea <b>"] },
  });

  const note = await create({ content: [{ html: "<p>A <strong>bold</strong> note</p>" }] });
  expect((await source(note)).content).toEqual(["A **bold** note"]);

  const alt = "A [blue] *square* <b>";
  await create(multipart(["name", "Pic"], ["photo[]", await png(), "Blue.png"], ["mp-photo-alt[]", alt]));
  expect((await blog.html("/posts/pic/"))('article img[src="/media/blue.png"]').attr("alt")).toBe(alt);
  expect((await blog.visit("/media/blue.png")).statusCode).toBe(200);
  const listed = (await ask({ q: "source", offset: 1, limit: 1 })).json.items;
  expect(listed.map(({ properties }) => properties.url[0])).toEqual([note]);
});

test("an update changes what it names and leaves the rest", async () => {
  const { blog, token, send, ask, create, source } = await writingApp();
  const media = (await ask({ q: "config" })).json["media-endpoint"];
  const photo = (await call(media, { token, body: multipart(["file", await png(), "a.png"]) })).headers.get(
    "location",
  );
  const url = await create({
    name: ["Reply"],
    summary: ["Short"],
    content: [`Old ${photo}`],
    category: ["One", "Two"],
    photo: [{ value: photo, alt: "Blue" }],
    "in-reply-to": [{ type: ["h-cite"], properties: { url: ["https://example.org/a_(b)"] } }],
  });
  expect((await blog.entry(1)).body).toBe(
    `In reply to <https://example.org/a_%28b%29>\n\nOld ${photo}\n\n![Blue](/media/a.png)`,
  );
  const update = (changes) => send({ action: "update", url, ...changes });

  await update({
    replace: { content: ["New"] },
    add: { category: ["Three"] },
    delete: { category: ["one"] },
  });
  expect(await source(url)).toMatchObject({
    content: ["New"],
    summary: ["Short"],
    category: ["Three", "Two"],
    photo: [{ value: `${blog.origin}/media/a.png`, alt: "Blue" }],
  });
  await update({ delete: { photo: [photo] } });
  expect((await update({ delete: ["summary", "in-reply-to", "category"] })).status).toBe(200);
  expect(await blog.entry(1)).toMatchObject({ title: "Reply", body: "New", summary: "" });
  expect(await source(url)).not.toHaveProperty("category");
});

test("a URL finds its post as a draft, after a move and in the trash, under a site URL with a path", async () => {
  const settings = {
    url: "https://example.org/blog/",
    permalink: "/:year/:slug.html",
    slug_style: "unicode",
  };
  const { blog, send, ask, create, source } = await writingApp({ settings });
  const draft = await create({ name: ["Café"], "post-status": ["draft"] });
  expect(await blog.filesWith("Café")).toEqual([]);

  const replace = { "post-status": ["published"], published: ["2019-01-02"] };
  const dated = (await send({ action: "update", url: draft, replace })).json.url;
  expect(dated).toBe("https://example.org/blog/2019/caf%C3%A9.html");
  expect((await source(draft)).url).toEqual([dated]);
  const moved = await send({ action: "update", url: dated, replace: { "mp-slug": ["bar"] } });
  expect([moved.status, moved.headers.get("location")]).toEqual([
    201,
    "https://example.org/blog/2019/bar.html",
  ]);

  await send(new URLSearchParams({ action: "delete", url: dated }));
  expect(await blog.files()).not.toContain("2019/bar.html");
  await send({ action: "undelete", url: dated });
  expect(await blog.files()).toContain("2019/bar.html");
  for (const url of ["https://example.org/2019/bar.html", "https://example.com/blog/2019/bar.html", "bar"]) {
    expect((await ask({ q: "source", url })).status).toBe(400);
  }
});

test("an app can publish a post unlisted, and list it later", async () => {
  const { blog, send, create } = await writingApp();
  const url = await create({ name: ["Quiet"], visibility: ["unlisted"] });
  await send({ action: "update", url, replace: { content: ["Edited"] } });
  expect(await blog.filesWith("Quiet")).toEqual(["posts/quiet/index.html"]);
  await send({ action: "update", url, replace: { visibility: ["public"] } });
  expect(await blog.titlesAt("/")).toEqual(["Quiet"]);
});

test("a post's point is kept, or the post is refused", async () => {
  const { blog, send, create } = await writingApp();
  const like = await create({ "like-of": ["https://example.org/nice"] });
  expect(
    (await blog.html(new URL(like).pathname))('article a[href="https://example.org/nice"]'),
  ).toHaveLength(1);
  expect((await send({ properties: { content: ["Here"], location: ["geo:1,2"] } })).json.ignored).toEqual([
    "location",
  ]);

  for (const [body, cause] of [
    [{ properties: { checkin: [{}] } }, "cannot publish checkin"],
    [{ properties: { content: ["Secret"], visibility: ["private"] } }, "cannot be private"],
    [{ properties: { content: "Bare" } }, "every value is an array"],
    [{ properties: { photo: ["javascript:alert(1)"] } }, "must be a URL"],
    [{ properties: { name: ["A"], published: ["soon"], category: ["Stray"] } }, "not a date"],
    [new URLSearchParams("h=event&name=Party"), "Only an h-entry"],
    [{ action: "update", url: like, replace: { content: "Bare" } }, "every value is an array"],
    [{ action: "burn", url: like }, "The action must be"],
    [multipart(["photo", await png(), "a.png"], ["published", "soon"]), "not a date"],
    [multipart(["photo", "<script>", "a.html"]), ""],
    ["plain text", "Content-Type"],
  ]) {
    expect(await send(body)).toMatchObject({
      status: 400,
      json: { error: "invalid_request", error_description: expect.stringContaining(cause) },
    });
  }
  expect(await blog.db.selectFrom("entries").select("id").execute()).toHaveLength(2);
  expect(await blog.db.selectFrom("categories").select("id").execute()).toEqual([]);
  expect([await rows(blog), onDisk(blog)]).toEqual([[], []]);
});

test("a token goes in the header or the body, or in both if it is the same", async () => {
  const { blog, token, endpoint, send } = await writingApp();
  const photo = ["photo", await png(), "a.png"];
  const form = new URLSearchParams({ content: "Hi", access_token: token });
  const other = await tokenFor(blog);
  for (const body of [form, multipart(photo, ["access_token", token])]) {
    const { status, json } = await call(endpoint, { token: other, body });
    expect([status, json.error_description]).toEqual([400, expect.stringContaining("differs")]);
  }
  expect((await call(endpoint, { body: multipart(photo, ["access_token", token]) })).status).toBe(401);
  expect(onDisk(blog)).toEqual([]);
  expect((await call(endpoint, { body: form })).json.ignored).toEqual([]);
  expect((await call(endpoint, { body: multipart(["access_token", token], photo) })).status).toBe(201);
  for (const body of [form, multipart(photo, ["access_token", token])])
    expect((await send(body)).status).toBe(201);
});

test("an upload's URL answers at once, to nobody who guesses, and a post publishes its file", async () => {
  const { blog, token, endpoint, create } = await writingApp();
  const upload = async (name, bytes) =>
    (await call(`${endpoint}/media`, { token, body: multipart(["file", bytes, name]) })).json.url;
  const url = await upload("a.png", await png());
  const answer = await fetch(url);
  const bytes = Buffer.from(await answer.arrayBuffer());
  expect([answer.status, answer.headers.get("content-type")]).toEqual([200, "image/png"]);
  expect(answer.headers.get("content-security-policy")).toContain("sandbox");

  await create({ photo: [url], "post-status": ["draft"] });
  expect([(await blog.visit("/media/a.png")).statusCode, await blog.filesWith("a.png")]).toEqual([404, []]);
  const second = await upload("b.png", await plain().negate().png().toBuffer());
  const guesses = [`${endpoint}/media/key/a.png`, url.replace("a.png", "b.png"), `${url}x`];
  for (const guess of guesses)
    expect(await call(guess)).toMatchObject({ status: 404, json: { error: "not_found" } });

  await create({ name: ["App"], photo: [url] });
  await blog.addPost({ title: "Pasted", body: `![](${second})` });
  expect((await blog.html("/posts/app/"))("article img").attr("src")).toBe("/media/a.png");
  expect((await blog.visit("/media/a.png")).rawPayload).toEqual(bytes);
  expect([(await blog.visit("/media/b.png")).statusCode, await blog.filesWith("micropub/media")]).toEqual([
    200,
    [],
  ]);

  await blog.submit("/settings", { visibility: "private", passphrase: "a few words" });
  expect((await call(url)).status).toBe(404);
  await blog.submit("/settings", { visibility: "public" });
  await suspendSite(blog.db, blog.site, { reason: "Spam" });
  expect((await call(url)).status).toBe(404);
});

test("a token for drafts cannot reach what is published", async () => {
  const { blog, send, create, source } = await writingApp({ posts: 1 }, ["draft", "update", "delete"]);
  const url = await create({ name: ["Mine"], "post-status": ["published"] });
  expect((await send({ action: "update", url, replace: { content: ["More"] } })).status).toBe(200);
  const published = `${blog.origin}/posts/post-1/`;
  for (const body of [
    { action: "update", url, replace: { "post-status": ["published"] } },
    { action: "update", url, delete: ["post-status"] },
    { action: "update", url: published, replace: { content: ["Mine now"] } },
    { action: "delete", url: published },
  ]) {
    expect((await send(body)).json.error).toBe("insufficient_scope");
  }
  expect((await source(url))["post-status"]).toEqual(["draft"]);
});

test("a sender whose upload is refused can still finish sending it", async () => {
  const { endpoint } = await writingApp();
  const form = new Response(multipart(["file", Buffer.alloc(32 * 2 ** 20), "a.png"]));
  const sending = request(`${endpoint}/media`, { method: "POST", headers: Object.fromEntries(form.headers) });
  sending.end(Buffer.from(await form.arrayBuffer()));
  const [[response]] = await Promise.all([once(sending, "response"), once(sending, "finish")]);
  expect(response.resume().statusCode).toBe(401);
});

test("a post is found at a path of its own, before one whose slug is in that path", async () => {
  const { blog, source } = await writingApp();
  await blog.addPost({ title: "Notes", path: "/2019/notes.html" });
  await blog.addPost({ title: "Other", path: "/posts/notes/", status: "draft" });
  expect((await source(`${blog.origin}/2019/notes.html`)).name).toEqual(["Notes"]);
  expect((await source(`${blog.origin}/posts/notes`)).name).toEqual(["Other"]);
});
