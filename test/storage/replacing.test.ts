import { expect, test } from "vitest";
import { replace, resized, upload } from "../media/files.ts";
import { plain } from "../media/images.ts";
import { startBlog } from "../support/blog.ts";
import { startShared } from "./machines.ts";

test("a picture in a bucket is replaced and renamed, and its old address redirects", async () => {
  const blog = await startBlog({ env: (await startShared()).env });
  const file = await upload(blog, "a.png", await plain().png().toBuffer());
  await blog.addPost({ title: "Boat", body: "![](/media/a.png)" });
  await resized(blog);
  const { etag } = (await blog.visit("/media/a.png")).headers;

  const red = await plain(60, 60, "#f00").png().toBuffer();
  expect((await replace(blog, file, "b.png", red)).statusCode).toBe(303);
  expect((await blog.visit("/media/a.png", { "if-none-match": etag })).rawPayload).toEqual(red);

  await blog.submit(`/media/${file.id}/rename`, { name: "boat" });
  expect((await blog.visit("/media/a.png")).headers.location).toBe("/media/boat.png");
  expect((await blog.visit("/media/a.png.40w.webp")).headers.location).toBe("/media/boat.png.60w.webp");
  expect((await blog.visit("/media/boat.png.60w.webp")).statusCode).toBe(200);
  expect(await blog.read("/posts/boat/")).toContain('src="/media/boat.png"');
});
