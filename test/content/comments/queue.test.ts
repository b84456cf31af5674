import { load } from "cheerio";
import { expect, test } from "vitest";
import { commentHtml, threadComments } from "../../../src/build/variables/comments/threads.ts";
import { insertComment } from "../../../src/content/comments/comments.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { sendComment, storedComments, texts } from "./reader.ts";

async function startWithComments(...comments) {
  const blog = await startBlog({ settings: { comments: "true" } });
  const post = await blog.addPost({ title: "Boats" });
  for (const fields of comments) await sendComment(blog, post, fields);
  const published = async () => texts(await blog.html("/posts/boats/"), ".comment-text");
  return { blog, post, published, ids: (await storedComments(blog)).map(({ id }) => id) };
}

test("an approved comment is published as text, without its e-mail address", async () => {
  const body = "<script>alert(1)</script> {{ site.Title }} **See** https://a.example/?x=1&y=2.";
  const { blog, ids, published } = await startWithComments({
    author: "<i>Ada</i>",
    email: "ada@private.example",
    url: "https://ada.example/",
    body,
  });
  const queue = (await blog.get("/comments")).$;
  expect(texts(queue, ".sidebar .badge")).toEqual(["1 waiting"]);
  expect(texts(queue, ".comment-text, .rows b")).toEqual(["<i>Ada</i>", body]);
  expect(await published()).toEqual([]);

  await blog.submit(`/comments/${ids[0]}/approve`);
  expect(await published()).toEqual([body]);
  const $ = await blog.html("/posts/boats/");
  expect(
    $("#comments a[href^=https]")
      .toArray()
      .map(({ attribs }) => attribs),
  ).toEqual([
    { href: "https://ada.example/", rel: "nofollow ugc" },
    { href: "https://a.example/?x=1&y=2", rel: "nofollow ugc" },
  ]);
  expect(await blog.filesWith("private.example")).toEqual([]);

  await blog.submit("/settings", { comments: "false" });
  expect(await published()).toEqual([]);
});

test("comments are decided in bulk, and only what readers would notice is published", async () => {
  const { blog, ids, published } = await startWithComments(...["A", "B", "C", "D"].map((body) => ({ body })));
  const [a, b, c, d] = ids;
  const decide = (decision, ...comment_ids) =>
    blog.submit("/comments?status=spam&page=2", { decision, comment_ids });
  const requested = async () =>
    (await blog.db.selectFrom("publish_states").select("requested").executeTakeFirst()).requested;

  const before = await requested();
  expect((await decide("spam", c, d)).headers.location).toBe(`${blog.base}/comments?status=spam&page=2`);
  await decide("approve");
  expect(await requested()).toBe(before);

  await decide("approve", a, b, c);
  expect(await published()).toEqual(["A", "B", "C"]);
  await decide("spam", a);
  expect(await published()).toEqual(["B", "C"]);
  await decide("delete", b);
  expect(await published()).toEqual(["C"]);
  expect(texts((await blog.get("/comments?status=spam")).$, ".comment-text")).toEqual(["D", "A"]);
  await blog.submit("/comments/spam/empty");
  expect(await storedComments(blog)).toMatchObject([{ id: c }]);
  expect((await blog.post("/comments", { decision: "burn", comment_ids: c })).statusCode).toBe(422);
});

test("a reply approves what it answers, nests under it, and outlives it", async () => {
  const { blog, ids, published } = await startWithComments({ body: "Why?" });
  const path = `/comments/${ids[0]}/reply`;
  expect((await blog.get(path)).$("#author").val()).toBe("My blog");
  const refused = await blog.post(path, { author: "", body: "Because." });
  expect([refused.statusCode, refused.$("textarea").val()]).toEqual([422, "Because."]);

  await blog.submit(path, { author: "Grace", body: "Because." });
  await blog.submit(path, { author: "Grace", body: "Because." });
  expect(texts(await blog.html("/posts/boats/"), ".thread .thread .comment-text")).toEqual(["Because."]);
  expect((await blog.get(path)).$("#author").val()).toBe("Grace");

  await blog.submit(`/comments/${ids[0]}/delete`);
  expect(await published()).toEqual(["Because."]);
});

test("the queue is paged, and another site cannot touch it", async () => {
  const { blog, post, ids } = await startWithComments({ body: "Oldest" });
  for (let number = 0; number < 50; number++)
    await insertComment(blog.db, blog.site, {
      entry_id: post.id,
      status: "pending",
      author: "B",
      body: `${number}`,
    });
  expect(texts((await blog.get("/comments?page=2")).$, ".comment-text")).toEqual(["Oldest"]);

  const other = await addBlog(blog.server, "other");
  for (const action of ["approve", "spam", "delete", "reply"])
    expect((await other.post(`/comments/${ids[0]}/${action}`, { author: "X", body: "Y" })).statusCode).toBe(
      404,
    );
  await other.submit("/comments", { decision: "delete", comment_ids: ids });
  expect((await storedComments(blog))[0]).toMatchObject({ id: ids[0], status: "pending" });
});

test("replies nest four deep and then go on at that depth, whatever their dates", () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => ({
    id: index + 1,
    parent_id: index || null,
    guid: `${index + 1}`,
    url: "",
    body: "",
  }));
  const [first, ...others] = threadComments([chain[1], chain[0], ...chain.slice(2)]);
  expect([first.Id, others]).toEqual(["1", []]);
  const deepest = first.Replies[0].Replies[0].Replies;
  expect(deepest.map((reply) => reply.Id)).toEqual(chain.slice(3).map((comment) => comment.guid));
});

test.each([
  ["(see https://a.example/x).", ["https://a.example/x"]],
  ["https://a.example/wiki/Go_(game), yes", ["https://a.example/wiki/Go_(game)"]],
  ["见https://a.example/文章。好", ["https://a.example/文章"]],
  ['https://a.example/"onclick="x', ["https://a.example/"]],
  ["javascript:alert(1) http://...", []],
])("the links in %s", (body, links) => {
  const $ = load(commentHtml(body));
  expect(
    $("a")
      .toArray()
      .map((link) => link.attribs.href),
  ).toEqual(links);
  expect($("p").text()).toBe(body);
});
