import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, test } from "vitest";
import { plain } from "../../media/images.ts";
import { addBlog } from "../../support/blog.ts";
import { call, multipart, script, tokenFor } from "./client.ts";

test("the OpenAPI document is valid", async () => {
  const { blog } = await script();
  const { json } = await call(`${blog.server.url}/api/v1/openapi.json`);
  expect(json.components.schemas.Post.required).toContain("category_ids");
  expect(await new Validator().validate(json)).toEqual({ valid: true });
});

test("a post is written, changed, trashed, restored and purged", async () => {
  const { blog, api } = await script();
  const category = (await api("POST", "/categories", { name: "Tea", description: "Hot" })).json;
  const fields = { guid: "g", title: "Hello", body: "Text", category_ids: [category.id], show_toc: true };
  const created = await api("POST", "/posts", fields);
  const path = `/posts/${created.json.id}`;
  expect([created.status, created.headers.get("location")]).toEqual([201, `/api/v1${blog.base}${path}`]);
  expect(created.json).toMatchObject({
    ...fields,
    state: "draft",
    version: 1,
    url: `${blog.origin}/posts/hello/`,
  });
  expect(created.json).not.toHaveProperty("import_id");
  expect((await api("POST", "/posts", { guid: " g", body: "Other" })).status).toBe(409);

  const changed = await api("PATCH", path, { status: "published", show_toc: false, version: 1 });
  expect(changed.json).toMatchObject({
    body: "Text",
    category_ids: [category.id],
    show_toc: false,
    version: 2,
  });
  expect((await api("PATCH", path, { body: "Stale", version: 1 })).json.error.code).toBe("conflict");
  await expect
    .poll(async () => (await api("GET", "/publish-state")).json, { timeout: 30_000 })
    .toEqual({ state: "live", error: null });
  expect(await blog.titlesAt("/categories/tea/")).toEqual(["Hello"]);

  const renamed = await api("PATCH", `/categories/${category.id}`, { name: "Teas" });
  expect(renamed.json).toEqual({ ...category, name: "Teas" });
  await api("DELETE", `/categories/${category.id}`);
  expect((await api("GET", "/categories")).json.total).toBe(0);

  expect((await api("POST", `${path}/purge`)).status).toBe(409);
  expect((await api("DELETE", path, undefined, { "content-type": "application/json" })).status).toBe(204);
  expect((await api("GET", "/posts?filter=deleted")).json.items).toMatchObject([{ state: "trashed" }]);
  await api("POST", `${path}/restore`);
  expect((await api("GET", path)).json.state).toBe("published");
  await api("DELETE", path);
  await api("POST", `${path}/purge`);
  expect((await api("GET", path)).status).toBe(404);
});

test("a page uses an upload, which then is deleted only when confirmed", async () => {
  const { blog, api } = await script();
  const form = multipart(["file", await plain().png().toBuffer(), "Sky.png"], ["alt", "Blue"]);
  const file = (await api("POST", "/media", form)).json;
  expect(file).toMatchObject({
    name: "sky.png",
    alt: "Blue",
    width: 40,
    url: `${blog.origin}/media/sky.png`,
  });
  await api("POST", "/pages", { title: "About", body: file.markdown, show_in_nav: true });
  await api("PATCH", `/media/${file.id}`, { alt: "Sky" });
  expect((await blog.html("/about/"))("article img").attr("alt")).toBe("Sky");
  expect((await api("GET", "/pages")).json.items).toMatchObject([{ slug: "about", show_in_nav: true }]);
  expect((await api("DELETE", `/media/${file.id}`)).status).toBe(409);
  expect((await api("DELETE", `/media/${file.id}?confirmed=true`)).status).toBe(204);
  expect((await api("GET", "/media")).json.items).toEqual([]);
});

test("lists come in pages, and end with an empty one", async () => {
  const { blog, token, api } = await script({ posts: 26 });
  await addBlog(blog.server, "other");
  expect((await api("GET", "/posts?page=2")).json).toMatchObject({
    items: [{ title: "Post 1" }],
    pages: 2,
    total: 26,
  });
  expect((await api("GET", "/posts?page=3")).json).toEqual({ items: [], page: 3, pages: 2, total: 26 });
  const [section] = (await api("GET", "/sections")).json.items;
  expect((await api("GET", `/posts?q=26&section_id=${section.id}`)).json.total).toBe(1);
  expect((await call(`${blog.server.url}/api/v1/sites`, { token })).json.items).toMatchObject([
    { slug: "blog" },
  ]);
});

test("every error has one shape and names its cause", async () => {
  const { blog, api } = await script();
  const foreign = await (await addBlog(blog.server, "other")).addPost({ title: "Theirs" });
  const json = { "content-type": "application/json" };
  const cutOff = [
    '--x\r\nContent-Disposition: form-data; name="file"; filename="a.png"\r\n\r\nabc',
    { "content-type": "multipart/form-data; boundary=x" },
  ];
  for (const [request, status, code, cause, field] of [
    [["GET", "/nothing"], 404, "not_found", "has no GET"],
    [["PATCH", `/posts/${foreign.id}`, { title: "Mine" }], 404, "not_found", "no such post"],
    [["GET", "/posts/x"], 400, "bad_request", "not a number"],
    [["POST", "/posts", "{oops", json], 400, "bad_request", "not JSON"],
    [["POST", "/posts", "[]", json], 422, "invalid", "The body must be an object."],
    [["POST", "/posts", new URLSearchParams("title=A")], 415, "unsupported_media_type", "urlencoded"],
    [["POST", "/posts", { tilte: "A" }], 422, "invalid", "tilte", "tilte"],
    [["POST", "/posts", { title: 1 }], 422, "invalid", "“title” must be text.", "title"],
    [["POST", "/sections", {}], 422, "invalid", "“title” is missing.", "title"],
    [
      ["POST", "/posts", { category_ids: ["a"] }],
      422,
      "invalid",
      "“category_ids[0]” must be a number.",
      "category_ids",
    ],
    [["POST", "/posts", { title: "a".repeat(501) }], 422, "invalid", "500 characters", "title"],
    [["GET", "/posts?page=0"], 422, "invalid", "“page” must be at least 1.", "page"],
    [["POST", "/media", {}], 415, "unsupported_media_type", "multipart"],
    [["POST", "/media", multipart(["alt", "A"])], 422, "invalid", "Send one file", "file"],
    [["POST", "/media", ...cutOff], 400, "bad_request", "did not arrive whole"],
  ]) {
    const { status: given, json: answer } = await api(...request);
    expect([given, answer]).toEqual([
      status,
      { error: { code, field, message: expect.stringContaining(cause) } },
    ]);
  }
  const payload = JSON.stringify({ body: "a".repeat(10 * 2 ** 20) });
  const headers = { ...json, authorization: `Bearer ${await tokenFor(blog)}` };
  const large = await blog.server.app.inject({
    method: "POST",
    url: `/api/v1${blog.base}/posts`,
    headers,
    payload,
  });
  expect(large.json().error).toEqual({
    code: "too_large",
    message: "The request is too large: 10 MB at most.",
  });
});

test("a token for drafts changes nothing that readers see", async () => {
  const { blog, api } = await script({ posts: 1 }, ["draft", "update", "delete"]);
  const category = await blog.addCategory({ name: "Tea" });
  const page = (await api("POST", "/pages", { title: "About" })).json;
  expect(page.status).toBe("draft");
  for (const request of [
    ["POST", "/posts", { status: "published" }],
    ["PATCH", `/pages/${page.id}`, { status: "published" }],
    ["PATCH", "/posts/1", { status: "draft" }],
    ["DELETE", "/posts/1"],
    ["DELETE", `/categories/${category.id}`],
    ["PATCH", "/sections/1", { title: "Mine" }],
    ["PATCH", "/menus/main", { items: [] }],
  ]) {
    expect((await api(...request)).status).toBe(403);
  }
});
