import { expect, test } from "vitest";
import { addMember } from "../../src/accounts/memberships.ts";
import { findLink } from "../../src/content/previews/links.ts";
import { leftTargetsOf } from "../../src/content/sites/left-targets.ts";
import { tellOwners } from "../../src/mail/owner-notices.ts";
import { releasedFolder, startReleased } from "../backup/installation.ts";
import { follow } from "../content/themes/themes.ts";
import { addTarget } from "../deploy/story.ts";
import { mailSettled, startInbox } from "../mail/inbox.ts";
import { addOperator } from "../operator/operator.ts";
import { startBlog } from "../support/blog.ts";
import { colleague, textsOf } from "../web/roles/team.ts";

const BUCKET = {
  kind: "s3",
  endpoint: "https://s3.example.test",
  region: "here",
  access_key: "key",
  secret_key: "secret",
};

/** Each way in which an owner stops being one. */
const endings = (blog, operator) => ({
  removed: ({ user }) => blog.submit(`/members/${user.id}/delete`),
  left: (member) => member.submit("/members/leave"),
  lowered: ({ user }) => blog.submit(`/members/${user.id}`, { role: "author" }),
  suspended: ({ user }) => operator.submit(`/operator/users/${user.id}/suspend`),
  deleted: ({ user }) => operator.submit(`/operator/users/${user.id}/delete`, { confirmation: user.email }),
});

async function share(member, post) {
  await member.submit(`/posts/${post.id}/shares`);
  return (await member.get(`/posts/${post.id}/shares`)).$("input[type=url]").first().val();
}

const preview = async (member, path) => (await member.submit(path, { body: "Typed" })).headers.location;
const statuses = (blog, links) => Promise.all(links.map(async (url) => (await follow(blog, url)).statusCode));

test("a member's links end with their right to what they show, and nobody else's do", async () => {
  const blog = await startBlog();
  const draft = await blog.addPost({ status: "draft" });
  const owners = await share(blog, draft);
  await blog.live();

  for (const [name, end] of Object.entries(endings(blog, await addOperator(blog.server)))) {
    const member = await colleague(blog, name, "owner");
    const links = [
      await share(member, draft),
      await preview(member, `/posts/${draft.id}/preview`),
      await preview(member, "/theme/simplecss/preview"),
    ];
    const own = await share(member, await member.addPost({ status: "draft" }));
    expect((await member.get(`/posts/${draft.id}/shares`)).body).not.toContain(owners);
    expect(await statuses(blog, links), name).toEqual([200, 200, 200]);

    await end(member);
    if (name === "removed") await addMember(blog.db, blog.site, member.user, { role: "owner" });
    expect(await statuses(blog, links), name).toEqual([404, 404, 404]);
    expect(await statuses(blog, [owners, own]), name).toEqual([200, name === "lowered" ? 200 : 404]);
  }
  expect((await blog.get(`/posts/${draft.id}/shares`)).$(".rows li")).toHaveLength(1);
});

test("owners are told of a former owner's deploy target, once by mail, and in the admin until they keep it", async () => {
  const inbox = await startInbox();
  const blog = await startBlog({ env: inbox.env });
  const told = async (path) => textsOf(await blog.get(path), ".left-target p");
  await addTarget(blog, { ...BUCKET, bucket: "ours" });

  for (const [name, end] of Object.entries(endings(blog, await addOperator(blog.server)))) {
    const member = await colleague(blog, name, "owner");
    const form = { ...BUCKET, bucket: name, name, schedule: "manual" };
    const { id } = await addTarget(member, form);
    // To save it unchanged is not to answer for where it leads.
    await blog.submit(`/deploys/${id}`, form);
    expect(await told("/")).toEqual([]);

    await end(member);
    const notice = `“${name}” was set up by ${name === "deleted" ? "someone" : member.user.email}`;
    for (const path of ["/", "/members", "/deploys"])
      expect(await told(path)).toEqual([expect.stringContaining(notice)]);
    await tellOwners(blog.db);
    await tellOwners(blog.db);
    expect((await inbox.take(blog.user.email)).text).toContain(notice);
    await blog.submit(`/deploys/${id}/keep`);
  }
  await mailSettled(blog.server);
  const more = inbox.mails.filter(({ subject }) => subject.includes("deploy target"));
  expect([await told("/"), more]).toEqual([[], []]);
});

test("the release's links and targets get their makers from its log, and a link without one ends", async () => {
  const link = (token, at) =>
    `insert into preview_links (site_id, token, entry_id, created_at, expires_at) values (1, '${token}', 3, '${at}', '9999');`;
  const line = (user, what, at) =>
    `insert into activities (site_id, user_id, via, what, created_at) values (1, ${user}, 'admin', '${what}', '${at}');`;
  const shared = (token, user, at) => link(token, at) + line(user, "Made a share link to “draft”", `${at}.1`);
  const dataDir = releasedFolder(`${link("older-than-the-log", "2020")}
    ${shared("owners", 1, "2027")} ${shared("removed", 2, "2028")} ${shared("deleted", null, "2029")}
    insert into deploy_targets (site_id, kind, name, settings, credentials, by_operator, schedule, minutes)
      select site_id, kind, column1, settings, '', 0, 'manual', 1 from deploy_targets, (values ('Theirs'), ('Old'));
    ${line(2, "Added the deploy target “Theirs”", "2030")}`);
  const { db } = (await startReleased(dataDir)).services;

  expect(await db.selectFrom("preview_links").select("token").execute()).toEqual([{ token: "owners" }]);
  expect(await findLink(db, "garden", "owners")).toBeDefined();
  expect(await leftTargetsOf(db, { id: 1 })).toMatchObject([
    { name: "Theirs", maker: "bo@example.org" },
    { name: "Old", maker: null },
  ]);
});
