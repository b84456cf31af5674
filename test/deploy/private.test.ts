import { expect, test } from "vitest";
import { dueTargets } from "../../src/deploy/schedule.ts";
import { tempFolder } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { PRIVATE } from "../web/host/gate.ts";
import { addTarget, filesOf, liveFiles, settled, shownTo, startOperatorsBlog } from "./story.ts";

const REFUSAL = "A private site cannot be deployed";

test("a deployed site that turns private says what is still out there, and sends nothing until it is public", async () => {
  const blog = await startOperatorsBlog();
  const path = tempFolder();
  const target = await addTarget(blog, { kind: "folder", name: "Mirror", path, schedule: "publish" });
  await addTarget(blog, { kind: "folder", name: "Unused", path: tempFolder() });
  await settled(blog, target);
  const sent = filesOf(path);

  const { cookies } = await blog.submit("/settings", PRIVATE);
  const cookie = [
    `pressrun_session=${blog.token}`,
    ...cookies.map((one) => `${one.name}=${encodeURIComponent(one.value)}`),
  ].join("; ");
  const { $ } = await blog.get("/settings", { cookie });
  const copy = `“Mirror” (${path}) is still there`;
  expect($("body").text().split(copy)).toHaveLength(3);
  expect($(".for-private").text()).not.toContain("Unused");
  await blog.addPost({ title: "Secret" });
  await blog.live();
  expect(await shownTo(blog)).toMatchObject({
    label: "Copy still public",
    notices: [expect.stringContaining(copy)],
  });

  expect(await dueTargets(blog.db)).toEqual([]);
  expect((await blog.get("/deploys")).body).not.toMatch(/Deploy now|Add another target/);
  for (const refused of [
    await blog.post(`/deploys/${target.id}/run`),
    await blog.post("/deploys", { kind: "folder", path: tempFolder(), schedule: "publish" }),
  ])
    expect([refused.statusCode, refused.body]).toEqual([422, expect.stringContaining(REFUSAL)]);
  const { status, stderr } = await pressrun(blog.dataDir, ["deploy", "blog"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(REFUSAL)]);
  expect(filesOf(path)).toEqual(sent);

  await blog.submit("/settings", { visibility: "hidden" });
  await settled(blog, target);
  expect(filesOf(path)).toEqual(await liveFiles(blog));
  expect(String(filesOf(path)["index.html"])).toContain('content="noindex, nofollow"');
});

test("a deploy that was queued, or had started, before the site turned private sends nothing", async () => {
  const blog = await startOperatorsBlog();
  const path = tempFolder();
  const target = await addTarget(blog, { kind: "folder", path });
  await blog.server.services.queue.stop();
  await blog.submit(`/deploys/${target.id}/run`);
  expect(await dueTargets(blog.db)).toHaveLength(1);

  await blog.submit("/settings", PRIVATE);
  expect(await dueTargets(blog.db)).toEqual([]);
  await pressrun(blog.dataDir, ["deploy", "blog", `--due=${target.id}`]);
  expect(filesOf(path)).toEqual({});
});
