import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";

test("a reader gets what was live when they asked, however many others are reading that page", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.live();
  const page = join(blog.liveFolder, "index.html");
  const read = async () =>
    (await blog.server.app.inject({ url: "/", headers: { host: "blog.localhost" } })).body;
  let isReading = true;
  const crowd = Array.from({ length: 8 }, async () => {
    while (isReading) await read();
  });

  for (let version = 10; version < 40; version++) {
    // As another process publishes: the server is told nothing.
    writeFileSync(`${page}.next`, `Version ${version}`);
    renameSync(`${page}.next`, page);
    expect(await read()).toBe(`Version ${version}`);
  }
  isReading = false;
  await Promise.all(crowd);
});
