// What an owner does with a target, and the one story that every kind of target must live through.
import { createHash } from "node:crypto";
import { expect } from "vitest";
import { targetStatuses } from "../../src/deploy/status.ts";
import { targetsOf } from "../../src/deploy/targets.ts";
import { startBlog, startPressrun } from "../support/blog.ts";
import { contentsOf } from "../support/folders.ts";

/** With a fixed address, a restart on another port changes no page. */
const ENV = { PRESSRUN_URL: "http://localhost:3000" };

export async function startOperatorsBlog({ posts = 2, settings = {}, env = {} } = {}) {
  const blog = await startBlog({ posts, settings, env: { ...ENV, ...env } });
  await setOperator(blog, true);
  await blog.live();
  return blog;
}

export function setOperator(blog, isOperator) {
  return blog.db
    .updateTable("users")
    .set({ is_admin: Number(isOperator) })
    .where("id", "=", blog.user.id)
    .execute();
}

export async function addTarget(blog, fields) {
  await blog.submit("/deploys", { schedule: "manual", ...fields });
  return (await targetsOf(blog.db, blog.site)).at(-1);
}

export async function statusOf(blog, target) {
  return (await targetStatuses(blog.db, blog.site)).find(({ id }) => id === target.id);
}

/** Waits for the runner, and gives the status that the target ends in. */
export async function settled(blog, target) {
  await blog.live();
  await expect
    .poll(async () => (await statusOf(blog, target)).state, { timeout: 50_000 })
    .not.toBe("deploying");
  return statusOf(blog, target);
}

export async function tryToDeploy(blog, target, fields = {}) {
  await blog.live();
  await blog.submit(`/deploys/${target.id}/run`, fields);
  return settled(blog, target);
}

export async function deploy(blog, target, fields = {}) {
  const status = await tryToDeploy(blog, target, fields);
  expect(status).toMatchObject({ error: null, state: "current" });
  return status;
}

/** What "Test connection" says. */
export async function tested(blog, fields, path = "/deploys") {
  return (await blog.post(`${path}/test`, fields)).$(".alert-success, .alert-danger").text();
}

/** What the publish state and the dashboard tell a member. */
export async function shownTo(member) {
  const [state, { $, body }] = [await member.get("/publishes/state"), await member.get("")];
  return {
    label: state.$(".publish-label").text(),
    notices: [...$(".site-notice")].map((notice) => $(notice).text().replace(/\s+/g, " ").trim()),
    isUpToDate: body.includes("up to date"),
  };
}

export function filesOf(folder) {
  return Object.fromEntries(Object.entries(contentsOf(folder)).filter(([, content]) => content !== null));
}

export async function liveFiles(blog) {
  await blog.live();
  const { ".pressrun.json": _, ...files } = filesOf(blog.liveFolder);
  return files;
}

/**
 * `place` has the target's form `fields`; `read`, `write` and `remove`, which reach its files behind Pressrun's
 * back; `stall`, which resolves once a deploy hangs midway; `resume`; and any `extra` files of its kind.
 */
export async function liveThroughDeploys(place) {
  const blog = await startOperatorsBlog({ posts: 12, settings: { slug_style: "unicode" } });
  const others = { CNAME: "blog.example.org\n", "posts/doomed/notes.txt": "Mine." };
  const expectEqualToLive = async () =>
    expect(await place.read()).toEqual({ ...(await liveFiles(blog)), ...place.extra, ...others });
  for (const [path, text] of Object.entries(others)) await place.write(path, text);

  expect(await tested(blog, place.fields)).toContain("The connection works.");
  expect(await place.read()).toEqual(others);

  const doomed = await blog.addPost({ title: "Doomed" });
  await blog.addPost({ title: "重庆 Café" });
  const edited = await blog.addPost({ title: "Edited", body: "Before." });
  await blog.submit("/root-files", { path: ".well-known/atproto-did", content: "did:plc:ours" });
  const target = await addTarget(blog, place.fields);
  const first = await deploy(blog, target);
  await expectEqualToLive();
  expect(await place.read()).toHaveProperty([".well-known/atproto-did"]);

  const before = await liveFiles(blog);
  await blog.submit(`/posts/${edited.id}`, { ...postForm(edited), body: "After." });
  const changed = Object.entries(await liveFiles(blog)).filter(([path, content]) => before[path] !== content);
  expect((await deploy(blog, target)).sent).toBe(changed.length);
  expect(changed.length).toBeLessThan(first.sent / 2);
  await expectEqualToLive();

  await blog.submit(`/posts/${doomed.id}/delete`);
  expect((await deploy(blog, target)).removed).toBeGreaterThan(0);
  expect(await place.read()).not.toHaveProperty(["posts/doomed/index.html"]);
  await expectEqualToLive();

  await cutOff(blog, target, place);
  await expectEqualToLive();

  await place.remove("index.html");
  await place.write("robots.txt", "Changed by someone.");
  await deploy(blog, target, { full: "true" });
  await expectEqualToLive();
  return { blog, target };
}

/** The server stops in the middle of a deploy, the site having changed meanwhile, and starts again. */
async function cutOff(blog, target, place) {
  const posts = [];
  for (let number = 0; number < 10; number++) {
    const noise = createHash("shake256", { outputLength: 12_000 }).update(String(number)).digest("hex");
    posts.push(
      await blog.addPost({
        title: `Late ${number}`,
        summary: "Late.",
        body: `<!-- ${noise} -->\n\n\`${noise}\``,
      }),
    );
  }
  await blog.live();
  const stalled = place.stall("posts/late-9/index.html");
  await blog.submit(`/deploys/${target.id}/run`);
  await stalled;
  expect((await place.read())["index.html"]).not.toContain("Late");

  for (const post of posts.slice(0, 8)) await blog.submit(`/posts/${post.id}/delete`);
  await blog.live();
  expect((await statusOf(blog, target)).state).toBe("deploying");
  await blog.server.stop();
  await place.resume();

  blog.server = await startPressrun({ ...ENV, PRESSRUN_DATA: blog.dataDir });
  blog.db = blog.server.services.db;
  expect(await settled(blog, target)).toMatchObject({ error: null, state: "current" });
}

export function postForm({ guid, title, slug, version }) {
  return { guid, title, slug, version, status: "published" };
}
