import { expect, test } from "vitest";
import { block, span } from "../../markdown/portable-text/convert.ts";
import { call, script } from "./client.ts";

const FORMAT = "?format=portable-text";

test.each(["posts", "pages"])(
  "one of the %s is written, published and read as Portable Text",
  async (kind) => {
    const { blog, api } = await script();
    const sent = [block([span("1. <b> and "), span("bold", "strong")])];
    const fields = { title: "Hello", status: "published", body_portable_text: sent };
    const { status, json, headers } = await api("POST", `/${kind}${FORMAT}`, fields);
    expect([status, headers.get("location")]).toEqual([201, `/api/v1${blog.base}/${kind}/${json.id}`]);
    expect(json).toMatchObject({ body: "1\\. \\<b> and **bold**", body_portable_text: sent });
    expect(await blog.read(new URL(json.url).pathname)).toContain("1. &lt;b&gt; and <strong>bold</strong>");

    expect((await api("GET", `/${kind}/${json.id}${FORMAT}`)).json).toEqual(json);
    expect((await api("GET", `/${kind}${FORMAT}`)).json.items).toContainEqual(json);
    expect((await api("GET", `/${kind}/${json.id}`)).json).not.toHaveProperty("body_portable_text");
    expect((await api("GET", `/${kind}?format=xml`)).json.error.field).toBe("format");
  },
);

test("sending back what was read saves nothing, and of two forms the changed one counts", async () => {
  const { api } = await script();
  const body = "Title\n=====\n\n* __a__\n";
  const { id, body_portable_text: blocks } = (await api("POST", `/posts${FORMAT}`, { body })).json;
  const patch = async (fields) => (await api("PATCH", `/posts/${id}`, fields)).json;

  expect(await patch({ body_portable_text: blocks })).toMatchObject({ body, version: 1 });
  expect(await patch({ body, body_portable_text: blocks })).toMatchObject({ body, version: 1 });
  expect((await patch({ body: "One", body_portable_text: [block("Two")] })).error).toEqual({
    code: "invalid",
    field: "body_portable_text",
    message: "“body_portable_text” and “body” are two different texts. Send only one of them.",
  });
  expect((await patch({ body: "One", body_portable_text: blocks })).body).toBe("One");
  expect((await patch({ body: "One", body_portable_text: [block("Two")] })).body).toBe("Two");
  expect((await api("POST", "/posts", { body, body_portable_text: blocks })).json.body).toBe(body);
  expect((await patch({ body_portable_text: [] })).body).toBe("");
});

test("a refused text names its place and adds no post", async () => {
  const { api } = await script();
  const { status, json } = await api("POST", "/posts", {
    body_portable_text: [block("a"), { _type: "tweet" }],
  });
  expect([status, json.error.field]).toEqual([422, "body_portable_text"]);
  expect(json.error.message).toContain("“body_portable_text[1]._type” is “tweet”");
  expect((await api("GET", "/posts")).json.total).toBe(0);
});

test("the OpenAPI document describes the format and its blocks", async () => {
  const { blog } = await script();
  const { paths, components } = (await call(`${blog.server.url}/api/v1/openapi.json`)).json;
  const { Post, PortableTextBlock } = components.schemas;
  expect(paths["/sites/{siteID}/posts/{id}"].get.parameters.map(({ name }) => name)).toContain("format");
  expect(Post.properties.body_portable_text.items).toEqual({
    $ref: "#/components/schemas/PortableTextBlock",
  });
  const bookmark = PortableTextBlock.oneOf.find(({ properties }) => properties._type.const === "bookmark");
  expect(bookmark.required).toEqual(["_type", "url"]);
});
