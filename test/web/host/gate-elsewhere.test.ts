import { expect, test } from "vitest";
import { sendComment } from "../../content/comments/reader.ts";
import { startPrivateBlog } from "./gate.ts";

test("the comment form's pages on the admin's origin name nothing of a private site", async () => {
  const blog = await startPrivateBlog({ settings: { comments: true } });
  const post = await blog.addPost({ title: "Hush", allow_comments: "true" });
  const sent = await blog.server.app.inject((await sendComment(blog, post)).headers.location);
  const refused = await sendComment(blog, post, { author: "" });
  expect([sent.statusCode, refused.statusCode]).toEqual([200, 422]);
  for (const { body } of [sent, refused]) {
    expect(body).toContain(`href="${blog.origin}/"`);
    expect(body).not.toMatch(/hush|My blog/i);
  }
});
