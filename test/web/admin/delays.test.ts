import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inSeconds } from "../../../src/time.ts";
import { listen } from "../../deploy/servers.ts";
import { addTarget, deploy, settled, startOperatorsBlog } from "../../deploy/story.ts";
import { startBlog, tempFolder } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { textsOf } from "../roles/team.ts";

const badges = async (blog, path = "/posts") => textsOf(await blog.get(path), ".state-words");

test("while the host refuses, only a post that it already has is called live", async () => {
  const blog = await startOperatorsBlog();
  let status = 200;
  const { port } = await listen(
    createServer((request, response) => request.resume().on("end", () => response.writeHead(status).end())),
  );
  const bucket = { kind: "s3", endpoint: `http://127.0.0.1:${port}`, region: "auto", bucket: "blog" };
  const target = await addTarget(blog, { ...bucket, access_key: "a", secret_key: "b", schedule: "publish" });
  await deploy(blog, target);
  expect(await badges(blog)).toEqual(["Live", "Live"]);

  status = 403;
  await blog.submit("/posts/1", { body: "Second thoughts" });
  await settled(blog, target);
  for (const path of ["/posts", ""]) expect(await badges(blog, path)).toEqual(["Live", "Host not updated"]);
  const desk = await blog.get("/posts/1");
  expect(textsOf(desk, ".state-words, .publish-label, .publish-why")).toEqual([
    "Delayed",
    "Host not updated",
    "See why",
  ]);

  status = 200;
  await deploy(blog, target);
  expect(await badges(blog)).toEqual(["Live", "Live"]);
});

test("a scheduled post whose time has come is not live until it is sent", async () => {
  const blog = await startOperatorsBlog({ posts: 1 });
  const target = await addTarget(blog, { kind: "folder", path: tempFolder() });
  const { id } = await blog.addPost({ title: "Later", published_at: "2099-01-01T09:00" });
  await deploy(blog, target);

  const time = inSeconds(0);
  await blog.db.updateTable("entries").set({ published_at: time }).where("id", "=", id).execute();
  await blog.db.updateTable("publish_states").set({ due_at: time }).execute();
  await expect.poll(() => badges(blog)).toEqual(["Not sent to host", "Live"]);
});

test("a post whose publish failed is not called live", async () => {
  const blog = await startBlog({ posts: 2 });
  await blog.live();
  await blog.useTheme({ "_default/single.html": "{% broken %}" });
  await blog.submit("/posts/2", { body: "Second thoughts" });
  await blog.settled();

  expect(await badges(blog)).toEqual(["Publishing failed", "Live"]);
});

test("an imported post is not live until it is sent, however old its date", async () => {
  const blog = await startOperatorsBlog({ posts: 1 });
  await deploy(blog, await addTarget(blog, { kind: "folder", path: tempFolder() }));
  const source = tempFolder();
  writeFileSync(join(source, "old.md"), "---\ntitle: Old\ndate: 2001-01-01\n---\nWords");
  await pressrun(blog.dataDir, ["import", "blog", source]);
  await blog.live();

  expect(await badges(blog)).toEqual(["Live", "Not sent to host"]);
});
