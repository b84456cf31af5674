import { expect, test } from "vitest";
import { goLive, publishSite } from "../../src/publish/task.ts";
import { discardCache } from "../../src/storage/site-folder.ts";
import { inSeconds } from "../../src/time.ts";
import { startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { startBucket } from "../support/s3.ts";
import {
  ANY_ADDRESS,
  addWebhook,
  allDelivered,
  deliveries,
  isSignedWith,
  secretAt,
  startHookedBlog,
  startReceiver,
  titles,
} from "./receiver.ts";

/** Changes a post behind the queue's back, so that only a publish that trusts nothing finds it. */
function retitle(blog, title) {
  return blog.db.updateTable("entries").set({ title }).where("slug", "=", "post-1").execute();
}

test("a post is published, moved and removed, and each signed message names what changed", async () => {
  const { blog, receiver, hook } = await startHookedBlog({ posts: 2 });
  const { id } = await blog.addPost({ title: "Grüße <b>", slug: "hello" });
  const entry = { id, kind: "post", title: "Grüße <b>", url: `${blog.origin}/posts/hello/`, unlisted: false };

  const first = await receiver.take();
  expect(first).toMatchObject({ path: "/hook?key=hush", type: "site.published" });
  expect(first.data).toEqual({
    site: { id: blog.site.id, slug: "blog", title: "My blog", url: `${blog.origin}/` },
    cause: "edit",
    published: [entry],
    updated: [],
    removed: [],
    addresses: expect.arrayContaining([`${blog.origin}/`, entry.url, `${blog.origin}/index.xml`]),
    truncated: false,
  });
  expect(first.data.addresses).not.toContain(`${blog.origin}/robots.txt`);
  expect(isSignedWith(await secretAt(blog, hook), first)).toBe(true);
  expect(Date.now() / 1000 - first.headers["webhook-timestamp"]).toBeLessThan(60);

  await blog.submit(`/posts/${id}`, { slug: "moved" });
  const moved = { ...entry, url: `${blog.origin}/posts/moved/` };
  expect((await receiver.take()).data).toMatchObject({
    published: [],
    updated: [{ ...moved, previous_url: entry.url }],
  });

  await blog.submit(`/posts/${id}`, { status: "draft", title: "Private again", slug: "private" });
  const last = await receiver.take();
  expect(last.data).toMatchObject({ updated: [], removed: [moved] });
  expect(last.body).not.toMatch(/private/i);
});

test("the tests' receiver accepts the example of the standard's own libraries", () => {
  const headers = {
    "webhook-id": "msg_p5jXN8AQM9LWM0D4loKWxJek",
    "webhook-timestamp": "1614265330",
    "webhook-signature": "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
  };
  expect(isSignedWith("MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", { headers, body: '{"test": 2432232314}' })).toBe(
    true,
  );
});

test("drafts, a save that changes nothing, a repair and a lost cache are no news", async () => {
  const { blog } = await startHookedBlog();
  const post = await blog.addPost({ title: "Old" });
  await blog.live();
  await blog.addPost({ title: "Draft", status: "draft" });
  await blog.addPost({ title: "Later", published_at: "2999-01-01T09:00" });
  await blog.submit(`/posts/${post.id}`, { title: "Old" });
  await blog.live();
  await publishSite(blog.server.services, blog.site, { repair: true });
  discardCache(`${blog.liveFolder}/..`);
  await publishSite(blog.server.services, blog.site);
  expect(await deliveries(blog)).toHaveLength(1);
});

test("a scheduled post is named when its time comes", async () => {
  const { blog, receiver } = await startHookedBlog();
  const { id } = await blog.addPost({ title: "Soon", published_at: "2999-01-01T09:00" });
  await blog.live();
  expect(await deliveries(blog)).toEqual([]);
  const time = inSeconds(0);
  await blog.db.updateTable("entries").set({ published_at: time }).where("id", "=", id).execute();
  await blog.db.updateTable("publish_states").set({ due_at: time }).execute();
  expect((await receiver.take()).data).toMatchObject({ cause: "schedule", published: [{ id }] });
});

test("a post that is published right after the first webhook is added is news, and older ones are not", async () => {
  const [blog, receiver] = [await startBlog({ posts: 2, env: ANY_ADDRESS }), await startReceiver()];
  await addWebhook(blog, receiver.url);
  await blog.addPost({ title: "New" });
  const { data } = await receiver.take();
  expect([titles(data.published), data.updated, data.removed]).toEqual([["New"], [], []]);
  expect(data.addresses).not.toContain(`${blog.origin}/robots.txt`);
});

test("a new look names addresses and no entries, and a long list is cut and says so", async () => {
  const { blog, receiver } = await startHookedBlog({
    posts: 40,
    settings: { url: `https://blog.test/${"deep/".repeat(30)}`, posts_per_page: "1" },
  });
  await blog.submit("/settings", { title: "Renamed" });
  const { data, body } = await receiver.take();
  expect(data).toMatchObject({ published: [], updated: [], removed: [] });
  expect(data.addresses.length).toBeGreaterThan(80);

  await blog.submit("/settings", { url: `https://moved.test/${"deep/".repeat(30)}` });
  const cut = await receiver.take();
  expect(cut.data.truncated).toBe(true);
  expect(cut.data.updated[0].title).toBe("Post 40");
  for (const text of [body, cut.body]) expect(Buffer.byteLength(text)).toBeLessThanOrEqual(20_000);
});

test("the publish command has the server send its news", async () => {
  const { blog, receiver } = await startHookedBlog({ posts: 1 });
  await retitle(blog, "By command");
  expect((await pressrun(blog.dataDir, ["publish", "blog", "--repair"])).status).toBe(0);
  expect((await receiver.take()).data).toMatchObject({
    cause: "command",
    updated: [{ title: "By command" }],
  });
});

const PLACES = process.env.PRESSRUN_TEST_DATABASE === "postgres" ? ["on disk", "in a bucket"] : ["on disk"];

test.each(PLACES)(
  "a publish that went live %s and was never recorded is told by the next, once",
  async (place) => {
    const env = place === "on disk" ? {} : (await startBucket()).env;
    const { blog, receiver } = await startHookedBlog({ posts: 1, env });
    const { services } = blog.server;
    const { id, folder, guid } = blog.site;
    await retitle(blog, "Unheard");
    await goLive(services, blog.site, { repair: true }, (options) =>
      services.builders.run("publish", { site: { id, folder, guid }, ...options }, { siteId: id }),
    );
    expect(await blog.read("/posts/post-1/")).toContain("Unheard");
    expect(await deliveries(blog)).toEqual([]);

    await Promise.all([publishSite(services, blog.site), publishSite(services, blog.site)]);
    const { data } = await receiver.take();
    expect(titles(data.updated)).toEqual(["Unheard"]);
    expect(data.addresses).toContain(`${blog.origin}/posts/post-1/`);
    await allDelivered(blog);
    expect(await deliveries(blog)).toHaveLength(1);
  },
);

test("a site whose last webhook is removed keeps no record, and its publishes compare nothing", async () => {
  const { blog, hook } = await startHookedBlog({ posts: 1 });
  await blog.submit(`${hook}/delete`);
  expect((await publishSite(blog.server.services, blog.site)).news).toBeUndefined();
  expect(await blog.db.selectFrom("announced_items").selectAll().execute()).toEqual([]);
});
