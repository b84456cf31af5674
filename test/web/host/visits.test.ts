import { randomUUID } from "node:crypto";
import { load } from "cheerio";
import sharp from "sharp";
import { expect, test } from "vitest";
import { suspendSite } from "../../../src/content/sites/suspension.ts";
import { addFile } from "../../../src/media/add.ts";
import { MediaStore } from "../../../src/media/store.ts";
import { giveDomain, PUBLIC } from "../../content/domains/support.ts";
import { addBlog, startBlog } from "../../support/blog.ts";

const DRAFT = { title: "Plan", body: "Secret words", status: "draft" };
const PAST = "2000-01-01T00:00:00.000Z";

async function ask(blog, url, headers = {}, method = "GET") {
  const { host, pathname, search } = new URL(url, blog.origin);
  const response = await blog.server.app.inject({
    method,
    url: pathname + search,
    headers: { host, ...headers },
  });
  return Object.assign(response, { $: load(response.body) });
}

async function ticketFor(blog, path = "/", member = blog) {
  const cookie = `pressrun_session=${member.token}; __Host-pressrun_session=${member.token}`;
  const response = await blog.get(`/visit?${new URLSearchParams({ path })}`, { cookie });
  expect(response.statusCode).toBe(303);
  return response.headers.location;
}

/** Follows the admin's link as a browser does. `see` then opens a path there with the cookie that it was given. */
async function visit(blog, path = "/", member = blog) {
  await blog.live();
  const ticket = await ticketFor(blog, path, member);
  const { headers } = await ask(blog, ticket);
  const cookie = headers["set-cookie"].split(";")[0];
  const url = new URL(headers.location, ticket).href;
  const see = (to = url, more = {}, method = "GET") =>
    ask(blog, new URL(to, url), { cookie, ...more }, method);
  return { url, cookie, setCookie: headers["set-cookie"], see };
}

async function join(blog, slug, role) {
  const member = await addBlog(blog.server, slug);
  await blog.db
    .insertInto("memberships")
    .values({ site_id: blog.site.id, user_id: member.user.id, role })
    .execute();
  return member;
}

function whole({ statusCode, headers: { date, ...headers }, body }) {
  return { statusCode, headers, body };
}

const barOf = ({ $ }) => [
  $("pressrun-bar b").text(),
  $("pressrun-bar a").text(),
  $("pressrun-bar a").attr("href"),
];

test("a member sees drafts and scheduled posts where they will be, and a reader gets the usual 404", async () => {
  const blog = await startBlog({ posts: 1 });
  const draft = await blog.addPost(DRAFT);
  const page = await blog.addPage({ ...DRAFT, title: "About" });
  const later = await blog.addPost({
    title: "Later",
    body: "Secret words",
    published_at: "2090-07-01T09:00",
  });
  const { url, see, setCookie } = await visit(blog, "/posts/plan/");
  expect(url).toBe(`${blog.origin}/posts/plan/`);
  expect(setCookie).toMatch(/^pressrun_visit=[\w-]+; Max-Age=\d+; Path=\/; HttpOnly; SameSite=Lax$/);
  expect(setCookie).not.toContain(blog.token);

  const missing = whole(await blog.visit("/posts/nothing/"));
  for (const [path, state, editor] of [
    ["/posts/plan/", "Draft", `posts/${draft.id}`],
    ["/about/", "Draft", `pages/${page.id}`],
    ["/posts/later/", "Scheduled", `posts/${later.id}`],
  ]) {
    const seen = await see(path);
    expect(seen.$("main").text()).toContain("Secret words");
    expect(barOf(seen)).toEqual([state, "Edit", `${blog.adminUrl}/${editor}`]);
    expect([seen.headers["cache-control"], seen.headers.etag]).toEqual(["private, no-store", undefined]);
    expect((await see(path.slice(0, -1))).headers.location).toBe(path);
    for (const cookie of ["", "pressrun_visit=guess", `pressrun_visit=${blog.token}`])
      for (const one of [path, path.slice(0, -1)])
        expect(whole(await blog.visit(one, { cookie }))).toEqual(missing);
  }
  expect((await see("/posts/later/")).body).toContain("1 Jul 2090 at 09:00");
  expect((await see("/")).body).not.toContain("Plan");
  expect(await blog.filesWith("Secret")).toEqual([]);
  await blog.submit(`/posts/${draft.id}/delete`);
  expect(whole(await see())).toEqual(whole(await blog.visit("/posts/nothing/")));
});

test("a draft has its autosaved words and address, and then is published as it was shown", async () => {
  const blog = await startBlog();
  const { see } = await visit(blog);
  const typed = {
    guid: randomUUID(),
    title: "Just typed",
    body: "First words",
    slug: "",
  };
  await blog.post("/posts/autosave", typed);
  expect((await see("/posts/just-typed/")).body).toContain("First words");

  const dated = { ...typed, slug: "Other Slug", body: "More words", published_at: "2020-01-01T09:00" };
  await blog.post("/posts/1/autosave", dated);
  const shown = await see("/posts/other-slug/");
  expect((await see("/posts/just-typed/")).statusCode).toBe(404);
  await blog.submit("/posts/1", { ...dated, status: "published" });
  expect(shown.$("main").html()).toBe((await blog.html("/posts/other-slug/"))("main").html());
  await blog.post("/posts/1/autosave", { body: "Half a thought" });
  expect((await see("/posts/other-slug/")).body).not.toContain("Half a thought");
});

test("a live page has a bar for the member alone, whatever ETag either sends", async () => {
  const blog = await startBlog({ posts: 1 });
  const before = await blog.visit("/posts/post-1/");
  const { see } = await visit(blog);
  const seen = await see("/posts/post-1/", { "if-none-match": before.headers.etag });
  expect([seen.statusCode, seen.headers["cache-control"], seen.headers.etag]).toEqual([
    200,
    "private, no-store",
    undefined,
  ]);
  expect(seen.body.startsWith(before.body)).toBe(true);
  expect(barOf(seen)).toEqual(["Live", "Edit", `${blog.adminUrl}/posts/1`]);
  expect(barOf(await see("/"))).toEqual(["Live", "Dashboard", blog.adminUrl]);
  expect(whole(await blog.visit("/posts/post-1/"))).toEqual(whole(before));
  expect(whole(await see("/index.xml"))).toEqual(whole(await blog.visit("/index.xml")));
});

test("a script's request or a frame gets what a reader gets", async () => {
  const blog = await startBlog();
  await blog.addPost(DRAFT);
  const { url, see } = await visit(blog, "/posts/plan/");
  const status = async (dest) => (await see(url, { "sec-fetch-dest": dest })).statusCode;
  expect(await Promise.all(["document", "empty", "iframe", "script"].map(status))).toEqual([
    200, 404, 404, 404,
  ]);
});

test("an author sees only their own drafts, by the role that they have now", async () => {
  const blog = await startBlog({ posts: 1 });
  const ada = await join(blog, "ada", "editor");
  await blog.addPost(DRAFT);
  await blog.post("/posts/autosave", { guid: randomUUID(), title: "Typed only" });
  await blog.post("/posts", { ...DRAFT, title: "Mine" }, { cookie: `pressrun_session=${ada.token}` });
  const { see } = await visit(blog, "/", ada);
  for (const path of ["/posts/plan/", "/posts/typed-only/"]) expect((await see(path)).statusCode).toBe(200);

  await blog.db
    .updateTable("memberships")
    .set({ role: "author" })
    .where("user_id", "=", ada.user.id)
    .execute();
  const missing = whole(await blog.visit("/nothing/"));
  for (const path of ["/posts/plan/", "/posts/plan", "/posts/typed-only/"])
    expect(whole(await see(path))).toEqual(missing);
  expect(barOf(await see("/posts/mine/"))[1]).toBe("Edit");
  expect(barOf(await see("/posts/post-1/"))[1]).toBe("Dashboard");
});

test("a draft's pictures and scripts come with it, and no other unpublished file", async () => {
  const blog = await startBlog();
  const store = new MediaStore(blog.server.services.storage, blog.site);
  for (const [name, background] of Object.entries({ "own.png": "red", "other.png": "blue" })) {
    const content = await sharp({ create: { width: 8, height: 8, channels: 3, background } })
      .png()
      .toBuffer();
    await addFile(blog.db, store, { name, content });
  }
  await blog.addPost({ ...DRAFT, body: '![](/media/own.png)\n\n```mermaid\npie\n"a": 1\n```' });
  const { url, see } = await visit(blog, "/posts/plan/");
  // Before the page, as on another server.
  const picture = await see("/media/own.png", { referer: url, "sec-fetch-dest": "image" });
  expect(picture.headers).toMatchObject({
    "content-type": "image/png",
    "cache-control": "private, no-store",
  });
  const parts = (await see())
    .$("img[src], script[src]")
    .toArray()
    .map(({ attribs }) => attribs.src);
  expect(parts).toContain("/scripts/mermaid.js");
  for (const path of parts) expect((await see(path)).statusCode, path).toBe(200);
  expect((await see("/media/other.png", { referer: url })).statusCode).toBe(404);
  expect((await blog.visit("/media/own.png", { referer: url })).statusCode).toBe(404);
});

test("a ticket works once, for a minute, on its own site, and so its cookie counts only there", async () => {
  const blog = await startBlog();
  const other = await addBlog(blog.server, "other");
  await other.addPost(DRAFT);
  await blog.addPost(DRAFT);
  await Promise.all([blog.live(), other.live()]);
  const gives = async (url) => "set-cookie" in (await ask(blog, url)).headers;
  const ticket = await ticketFor(blog);
  const asCookie = `pressrun_visit=${new URL(ticket).searchParams.get("ticket")}`;
  expect((await blog.visit("/posts/plan/", { cookie: asCookie })).statusCode).toBe(404);
  expect(await gives(ticket.replace(blog.origin, other.origin))).toBe(false);
  expect((await Promise.all([gives(ticket), gives(ticket)])).sort()).toEqual([false, true]);
  const late = await ticketFor(blog);
  await blog.db.updateTable("visits").set({ ticket_expires_at: PAST }).execute();
  expect(await gives(late)).toBe(false);

  const { cookie } = await visit(blog);
  expect((await other.visit("/posts/plan/", { cookie })).statusCode).toBe(404);
  const asSession = cookie.replace("visit", "session");
  expect((await blog.get("/posts", { cookie: asSession })).headers.location).toMatch(/^\/login/);
});

test("a visit ends by its button, and with the session, the membership or a suspension", async () => {
  const blog = await startBlog();
  await blog.addPost(DRAFT);
  const { db } = blog;
  const endings = {
    button: async (_, see) => {
      const { headers } = await see((await see()).$("pressrun-bar form").attr("action"), {}, "POST");
      expect([headers.location, headers["set-cookie"]]).toEqual(["/", expect.stringContaining("Max-Age=0")]);
    },
    "signs-out": (member) => member.request({ method: "POST", url: "/logout" }),
    expires: ({ user }) =>
      db.updateTable("sessions").set({ expires_at: PAST }).where("user_id", "=", user.id).execute(),
    leaves: ({ token }) => blog.post("/members/leave", {}, { cookie: `pressrun_session=${token}` }),
    suspended: ({ user }) =>
      db.updateTable("users").set({ suspended_at: PAST }).where("id", "=", user.id).execute(),
    site: () => suspendSite(db, blog.site, { reason: "Spam" }),
  };
  for (const [name, end] of Object.entries(endings)) {
    const member = await join(blog, name, "editor");
    const { see } = await visit(blog, "/posts/plan/", member);
    expect((await see()).body, name).toContain("Secret words");
    await end(member, see);
    expect((await see()).body, name).not.toContain("Secret words");
  }
});

test("a visit goes to the site's own domain and path, or to the subdomain if readers get it elsewhere", async () => {
  const blog = await startBlog();
  await blog.addPost(DRAFT);
  const viewSite = async () => (await blog.get("/posts")).$("a.publish-view").attr("href");
  await giveDomain(blog, "mine.test");
  const own = `http://mine.test:${blog.server.port}`;
  await blog.submit("/settings", { url: `${own}/blog/` });
  const { url, see } = await visit(blog, "/posts/plan/");
  expect([url, await viewSite()]).toEqual([`${own}/blog/posts/plan/`, `${blog.base}/visit?path=%2F`]);
  expect((await see()).$("link[rel=stylesheet]").attr("href")).toMatch(/^\/blog\//);
  expect((await see(`${blog.origin}/blog/posts/plan/`)).statusCode).toBe(404);

  await blog.submit("/settings", { url: "https://elsewhere.test/notes/" });
  const away = await visit(blog, "/posts/plan/");
  expect([away.url, await viewSite()]).toEqual([
    `${blog.origin}/notes/posts/plan/`,
    "https://elsewhere.test/notes/",
  ]);
  expect((await away.see()).body).toContain("Secret words");
});

test("under HTTPS no sibling site can set the cookie", async () => {
  const blog = await startBlog({ env: PUBLIC });
  const { url, setCookie } = await visit(blog, "/été/?a=1#top");
  expect(url).toBe("https://blog.sites.test/%C3%A9t%C3%A9/?a=1#top");
  expect(setCookie).toMatch(/^__Host-pressrun_visit=.*; Path=\/;.*; Secure$/);
});

test("a path that would leave the site is refused", async () => {
  const blog = await startBlog();
  for (const path of [
    "//away.test/",
    "https://away.test/",
    "/\\away.test",
    "/\t/away.test",
    "/.//away.test",
    "a",
    "/%",
  ]) {
    const refused = await blog.get(`/visit?${new URLSearchParams({ path })}`);
    expect([refused.statusCode, refused.body], path).toEqual([422, expect.stringContaining("on this site")]);
    expect((await ask(blog, `/_visit?${new URLSearchParams({ to: path })}`)).headers.location).toBe("/");
  }
});
