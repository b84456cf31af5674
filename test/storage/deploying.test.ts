import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addTarget, deploy, filesOf, postForm, startOperatorsBlog } from "../deploy/story.ts";
import { tempFolder } from "../support/blog.ts";
import { startShared } from "./machines.ts";

test("a deploy after one edit fetches only what changed from the bucket, though the cache is gone", async () => {
  const { bucket, env } = await startShared();
  const [blog, path] = [await startOperatorsBlog({ posts: 3, env }), tempFolder()];
  const post = await blog.addPost({ title: "Edited", body: "Before." });
  const target = await addTarget(blog, { kind: "folder", path });
  await deploy(blog, target);

  await blog.submit(`/posts/${post.id}`, { ...postForm(post), body: "After." });
  await blog.live();
  rmSync(join(blog.dataDir, "cache/copies"), { recursive: true });
  bucket.calls.length = 0;
  const { sent } = await deploy(blog, target);
  const fetched = bucket.calls.filter((call) => call.startsWith("GET sites/blog/published/"));
  // The other is the built-in host's own file, which has the content types.
  expect(fetched.length).toBeLessThanOrEqual(sent + 1);
  expect(fetched.length).toBeGreaterThan(0);

  const { ".pressrun.json": _, ...live } = await blog.server.services.storage.live.withFolder(
    "blog",
    async (folder) => filesOf(folder),
  );
  expect(filesOf(path)).toEqual(live);
  expect(sent).toBeLessThan(Object.keys(live).length / 2);
});
