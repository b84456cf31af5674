import { get } from "node:http";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";

/** Over a socket, since an injected request begins inside Fastify. */
async function ask(blog, path, headers = {}) {
  const response = await new Promise((resolve, reject) => {
    const to = { host: "127.0.0.1", port: blog.server.port, path, agent: false };
    get({ ...to, headers: { host: new URL(blog.origin).host, ...headers } }, resolve).on("error", reject);
  });
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("the request after a publish gets the new page, and the new redirect", async () => {
  const blog = await startBlog({ posts: 1 });
  for (const word of ["first", "second", "third"]) {
    await blog.submit("/posts/1", { body: `The ${word} text`, slug: word });
    await blog.live();
    expect((await ask(blog, `/posts/${word}/`)).body).toContain(`The ${word} text`);
    expect((await ask(blog, "/posts/post-1/")).headers.location).toBe(`/posts/${word}/`);
  }
});

test("the admin and previews are on the same port, and only a listed proxy may name another host", async () => {
  for (const trusted of ["", "loopback"]) {
    const blog = await startBlog({ posts: 1, env: { PRESSRUN_TRUST_PROXY: trusted } });
    await blog.live();
    expect((await ask(blog, "/login", { host: "localhost" })).body).toContain("Sign in");
    const forwarded = { host: "localhost", "x-forwarded-host": "blog.localhost" };
    expect((await ask(blog, "/posts/post-1/", forwarded)).status).toBe(trusted ? 200 : 404);
    const preview = await blog.submit("/posts/preview", { title: "Not yet" });
    expect((await ask(blog, new URL(preview.headers.location).pathname)).body).toContain("Not yet");
  }
});

test("only a file that is named by its content may be kept for good", async () => {
  const blog = await startBlog({ posts: 1 });
  const files = await blog.files();
  const kept = [];
  for (const file of files) {
    const { headers } = await ask(blog, `/${file}`);
    if (headers["cache-control"]?.includes("immutable")) kept.push(file);
  }
  expect(kept).not.toEqual([]);
  expect(kept).toEqual(files.filter((file) => file.startsWith("search/words/")));
  expect((await ask(blog, "/search/words/0123456789.txt")).headers["cache-control"]).toBe("no-cache");
});
