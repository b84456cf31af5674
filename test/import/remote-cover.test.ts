import { expect, test } from "vitest";
import { startBlog } from "../support/blog.ts";
import { importTo, rowsOf } from "./importing.ts";
import { fileOf } from "./sources.ts";

test("a cover on another host is shown from there, also after the post is saved again", async () => {
  const cover = `https://photos.example/quay.jpg?token=${"a".repeat(300)}`;
  const posts = [
    { id: 1, title: "Quay", slug: "quay", status: "published", html: "Hi", feature_image: cover },
  ];
  const blog = await startBlog();
  const { warnings } = await importTo(
    blog,
    fileOf(JSON.stringify({ meta: { exported_on: 1 }, data: { posts } })),
  );
  const [{ id }] = await rowsOf(blog, "entries");

  expect(warnings).toContain(`“Quay”: Its cover image is still shown from ${cover}.`);
  expect((await blog.get(`/posts/${id}`)).body).toContain(`value="${cover}"`);
  await blog.submit(`/posts/${id}`, { title: "The quay", body: "Hello", status: "published", cover });

  const $ = await blog.html("/posts/quay/");
  expect($("h1").text()).toContain("The quay");
  expect($("img.cover").attr("src")).toBe(cover);
  expect($('meta[property="og:image"]').attr("content")).toBe(cover);
});
