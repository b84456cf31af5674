import { expect, test } from "vitest";
import { addMember, membersOf, removeMember } from "../../../src/accounts/memberships.ts";
import { unsubscribe } from "../../../src/audience/subscribers/leaving.ts";
import { removeSubscriber } from "../../../src/audience/subscribers/subscribers.ts";
import { approveDomain, claimDomain, domainOf } from "../../../src/content/domains/domains.ts";
import { suspendSite } from "../../../src/content/sites/suspension.ts";
import { HELD } from "../../../src/deploy/schedule.ts";
import { hasMark } from "../../../src/storage/marks.ts";
import { startAnnouncing } from "../../../src/webhooks/announced.ts";
import { addBlog, startBlog } from "../../support/blog.ts";
import { backUp } from "../installation.ts";
import { at, readersOf, remove, restore, rowsIn, subscribe } from "./restoring.ts";

const LATER = "2999-01-01T00:00:00.000Z";
const emailsOf = async ({ db, site }) => (await membersOf(db, site)).map(({ email }) => email);
const add = ({ db, site }, table, row) =>
  db
    .insertInto(table)
    .values({ site_id: site.id, ...row })
    .execute();

/** A blog with all that reaches out of it. None of it is due, so nothing is sent. */
async function startConnectedBlog() {
  const blog = await startBlog({ posts: 1, settings: { newsletter: "true" } });
  const { db, site, user } = blog;
  const editor = await addBlog(blog.server, "editor");
  await addMember(db, site, editor.user, { role: "editor" });
  const post = await at(editor, site).addPost({ title: "By the editor" });
  const readers = await subscribe(blog, "ann", "bob", "cy");
  await claimDomain(db, site, { domain: "blog.example" });
  await approveDomain(db, await domainOf(db, site));
  await blog.live();
  const created_at = new Date().toISOString();
  await add(blog, "api_tokens", {
    user_id: user.id,
    scope: "read",
    token_hash: "t",
    name: "Script",
    created_at,
  });
  await add(blog, "newsletters", {
    entry_id: post.id,
    title: "",
    state: "waiting",
    created_at,
    due_at: LATER,
  });
  await add(blog, "webhooks", { url: "http://127.0.0.1/", name: "Hook", secrets: "", not_before: LATER });
  const target = { kind: "folder", name: "Mirror", settings: "{}", credentials: "", by_operator: 0 };
  await add(blog, "deploy_targets", { ...target, schedule: "publish", minutes: 0, not_before: LATER });
  await db.transaction().execute((tx) => startAnnouncing(tx, site));
  return { blog, editor, post, readers, ...(await backUp(blog)) };
}

async function shutOut({ blog, editor, readers }) {
  await removeMember(blog.db, blog.site, editor.user.id);
  await blog.db.deleteFrom("api_tokens").execute();
  await unsubscribe(blog.db, blog.site, readers.ann.token);
}

test("whoever was shut out stays out, whoever joined stays in, and nothing is sent again", async () => {
  const connected = await startConnectedBlog();
  const { blog, editor, post, readers, file } = connected;
  await shutOut(connected);
  await removeSubscriber(blog.db, blog.site, readers.ann.id);
  await removeSubscriber(blog.db, blog.site, readers.bob.id);
  await subscribe(blog, "dee");
  const [first] = (await rowsIn(blog, "entries")).filter(({ id }) => id !== post.id);
  await blog.submit(`/posts/${first.id}/delete`);
  await blog.live();
  const told = await rowsIn(blog, "webhook_deliveries");

  const { notes, kept } = await restore(blog, file);
  await blog.live();
  expect(notes).toContain("1 post or page that was taken down is published again.");
  expect(notes).toContain("1 unsent newsletter is stopped.");
  expect(await emailsOf(blog)).toEqual(["blog@example.org"]);
  expect((await blog.entry(post.id)).author_id).toBe(editor.user.id);
  expect(await rowsIn(blog, "api_tokens")).toEqual([]);
  expect(await readersOf(blog)).toEqual(["bob active", "cy active", "dee active"]);
  expect(await rowsIn(blog, "newsletters")).toMatchObject([
    { entry_id: post.id, state: "stopped", due_at: null },
  ]);
  expect(await rowsIn(blog, "webhook_deliveries")).toEqual(told);
  await blog.addPost({ title: "News" });
  await blog.live();
  expect(await rowsIn(blog, "webhook_deliveries")).toHaveLength(told.length + 1);

  await restore(blog, kept);
  expect(await readersOf(blog)).toEqual(["cy active", "dee active"]);
});

test("a copy has today's members, and nothing that reaches out", async () => {
  const connected = await startConnectedBlog();
  await shutOut(connected);
  const { site, notes } = await restore(connected.blog, connected.file, { as: "copy" });
  const copy = at(connected.blog, site);
  expect(notes.join()).toContain("It is hidden from search engines");
  expect(await copy.read("/")).toContain("noindex");
  expect(await emailsOf(copy)).toEqual(["blog@example.org"]);
  expect(copy.site).toMatchObject({ url: "", newsletter: 0 });
  for (const table of ["domains", "api_tokens", "subscribers", "newsletters", "webhooks", "deploy_targets"])
    expect(await rowsIn(copy, table), table).toEqual([]);
});

test("a deleted site of which nothing is known returns with its owners alone, and sends nothing unasked", async () => {
  const { blog, file } = await startConnectedBlog();
  await remove(blog);
  await blog.db.deleteFrom("deleted_sites").execute();
  const { notes, site } = await restore(blog, file);
  expect(notes).toEqual(
    expect.arrayContaining(["It is public.", "3 subscribers wait for an owner’s approval."]),
  );
  expect(await emailsOf(blog)).toEqual(["blog@example.org"]);
  expect(await readersOf(blog)).toEqual(["ann pending", "bob pending", "cy pending"]);
  expect([site.url, await rowsIn(blog, "domains"), await rowsIn(blog, "api_tokens")]).toEqual(["", [], []]);
  expect(await rowsIn(blog, "newsletters")).toMatchObject([{ state: "stopped" }]);
  expect(await rowsIn(blog, "webhooks")).toMatchObject([{ paused_by: "restore" }]);
  expect(await rowsIn(blog, "deploy_targets")).toMatchObject([{ not_before: HELD }]);
  const onDeploys = async () =>
    (await restore(blog, file, { confirm: () => false })).notes.filter((note) => note.includes("deploy"));
  expect(await onDeploys()).toEqual(["1 deploy target waits until someone chooses “Deploy now”."]);
  await blog.db.updateTable("deploy_targets").set({ not_before: LATER }).execute();
  expect(await onDeploys()).toEqual(["1 deploy target gets the restored site, as after any edit."]);
});

test("a site that is private or suspended now, or was private then, is closed to readers", async () => {
  const blog = await startBlog({ posts: 1 });
  const open = await backUp(blog);
  await blog.submit("/settings", { visibility: "private", passphrase: "open sesame" });
  const closed = await backUp(blog);
  const lock = await rowsIn(blog, "passphrases");
  expect((await restore(blog, open.file)).notes).toContain("It stays private, though it was not then.");
  expect((await blog.visit("/")).statusCode).toBe(401);
  expect(await rowsIn(blog, "passphrases")).toEqual(lock);
  const copy = at(blog, (await restore(blog, open.file, { as: "copy" })).site);
  expect([(await copy.visit("/")).statusCode, hasMark(blog.dataDir, "copy", "private")]).toEqual([401, true]);

  await blog.submit("/settings", { visibility: "public" });
  await suspendSite(blog.db, blog.site, { reason: "Spam" }, blog.dataDir);
  const { notes, site } = await restore(blog, closed.file);
  expect(notes.join()).toMatch(/It stays suspended.*It becomes private/);
  expect(site).toMatchObject({ visibility: "private", suspension_reason: "Spam" });
  for (const mark of ["private", "suspended"]) expect(hasMark(blog.dataDir, "blog", mark), mark).toBe(true);
});
