import { expect, test } from "vitest";
import { insertComment } from "../../../src/content/comments/comments.ts";
import { queueMail } from "../../../src/mail/outbox.ts";
import { inSeconds } from "../../../src/time.ts";
import { mailSettled, startInbox } from "../../mail/inbox.ts";
import { startBlog } from "../../support/blog.ts";
import { colleague, textsOf } from "../roles/team.ts";

const stepsOf = async (member) => textsOf(await member.get(""), ".first-steps h3");

/** The publish state, and the dashboard's notices with where they lead. */
async function toldTo(member) {
  await member.settled();
  const [state, page] = [await member.get("/publishes/state"), await member.get("")];
  return {
    tone: state.$(".publish-state").attr("data-tone"),
    label: textsOf(state, ".publish-label, .publish-more").join(" "),
    notices: textsOf(page, ".site-notice p"),
    links: [...page.$(".site-notice a")].map(({ attribs }) => attribs.href.replace(member.base, "")),
  };
}
const ALL_WELL = { tone: "ok", label: "Site is up to date", notices: [], links: [] };

test("a new site’s steps are those of the member’s role, and are ticked as they are done", async () => {
  const blog = await startBlog();
  const [editor, author] = [await colleague(blog, "ed", "editor"), await colleague(blog, "ann", "author")];
  const [post, look, page] = [
    "Publish your first post",
    "Choose how your site looks",
    "Tell readers who you are",
  ];
  expect(await stepsOf(blog)).toEqual([post, look, page]);
  expect(await stepsOf(editor)).toEqual([post, page]);
  expect((await blog.get("")).$(".panel")).toHaveLength(0);

  const { id } = await blog.addPost({ title: "Hello", status: "draft" });
  expect((await blog.get("")).$(".btn-primary").attr("href")).toBe(`${blog.base}/posts/${id}`);
  await blog.submit(`/posts/${id}`, { status: "published" });
  await blog.useTheme({}, "notes");
  expect(await stepsOf(blog)).toEqual([`${post} (done)`, `${look} (done)`, page]);
  const offered = (await blog.get("")).$(".first-steps .btn").attr("href").replace(blog.base, "");
  const inNavigation = async (path) => (await blog.get(path)).$("[name=show_in_nav]:checked").length;
  expect([await inNavigation(offered), await inNavigation("/pages/new")]).toEqual([1, 0]);
  await blog.addPage({ title: "About" });
  expect([await stepsOf(blog), await stepsOf(author)]).toEqual([[], [post]]);
});

test("skipped steps go once a site has five posts, or has one and is a month old", async () => {
  const blog = await startBlog({ posts: 4 });
  expect(await stepsOf(blog)).toHaveLength(3);
  const { id } = await blog.addPost({ title: "Fifth" });
  expect(await stepsOf(blog)).toEqual([]);
  await blog.submit(`/posts/${id}/delete`);
  expect(await stepsOf(blog)).toHaveLength(3);
  await blog.db
    .updateTable("sites")
    .set({ created_at: inSeconds(-31 * 24 * 3600) })
    .execute();
  expect(await stepsOf(blog)).toEqual([]);
});

test("recent work is what was last worked on, what comes next and what is newest, and an author’s own", async () => {
  const blog = await startBlog({ posts: 6 });
  const author = await colleague(blog, "ann", "author");
  await author.addPost({ title: "Ann’s", status: "draft" });
  await blog.addPost({ title: "Imported", status: "draft", published_at: "2011-01-01T09:00" });
  await blog.addPost({ title: "Later", published_at: "2099-01-02T09:00" });
  await blog.addPost({ title: "Sooner", published_at: "2099-01-01T09:00" });
  await blog.post("/posts/1/autosave", { body: "Second thoughts", tab: "a" });

  expect(textsOf(await blog.get(""), ".panel :is(h2, a)")).toEqual([
    ...["Go on writing", "Post 1", "Imported", "Ann’s"],
    ...["Scheduled", "Sooner", "Later"],
    ...["Recently published", "All 6 published posts", "Post 6", "Post 5", "Post 4", "Post 3", "Post 2"],
  ]);
  expect(textsOf(await author.get(""), ".panel :is(h2, a)")).toEqual(["Go on writing", "Ann’s"]);
});

test("waiting comments and a failed publish are told to each role, with the way to mend them", async () => {
  const blog = await startBlog({ posts: 1 });
  const [editor, author] = [await colleague(blog, "ed", "editor"), await colleague(blog, "ann", "author")];
  expect(await toldTo(blog)).toEqual(ALL_WELL);

  await insertComment(blog.db, blog.site, { entry_id: 1, status: "pending", author: "Ada", body: "Hello" });
  expect(await toldTo(editor)).toMatchObject({
    tone: "attention",
    label: "1 comment waits",
    links: ["/comments"],
  });
  expect(await toldTo(author)).toEqual(ALL_WELL);

  await blog.useTheme({ "_default/single.html": "", "_default/list.html": "{% render 'gone.html' %}" });
  expect(await toldTo(blog)).toEqual({
    tone: "attention",
    label: "Publishing failed +1 more on the dashboard",
    notices: [
      expect.stringContaining("The theme has a mistake in _default/list.html, line 1"),
      expect.any(String),
    ],
    links: ["/theme", "/comments"],
  });
  expect((await toldTo(editor)).links).toEqual(["/publishes", "/comments"]);
  expect(await toldTo(author)).toMatchObject({ label: "Publishing failed", links: [] });
});

test("an operator whose invitation meets a closed mail server is told once, with the server’s answer", async () => {
  const inbox = await startInbox({
    onConnect: (_, done) => done(Object.assign(new Error("no service"), { responseCode: 554 })),
  });
  const blog = await startBlog({ env: inbox.env });
  await blog.db.updateTable("users").set({ is_admin: 1 }).execute();
  await blog.post("/members", { email: "new@example.org", role: "author" });
  await mailSettled(blog.server);
  expect((await toldTo(blog)).notices).toEqual([
    "Mail not sent. The invitation to new@example.org could not be mailed. This server will try again. The mail server answered: 554 no service",
  ]);
});

test("unsent mail is told to the owner whom it concerns, and the mail server’s words to the operator", async () => {
  const codes = { "gone@example.org": 550, "blog@example.org": 451, "bob@example.org": 550 };
  const inbox = await startInbox({
    onRcptTo: ({ address }, _, done) =>
      done(Object.assign(new Error("Mailbox trouble"), { responseCode: codes[address] })),
  });
  const blog = await startBlog({ env: inbox.env });
  const { db } = blog;
  const [bob, editor] = [await colleague(blog, "bob", "owner"), await colleague(blog, "ed", "editor")];
  // The mail that told Bob of his ownership was refused too, and is not this test's subject.
  await mailSettled(blog.server);
  await db.deleteFrom("outbox").execute();
  const mail = async (to) => {
    await queueMail(db, { to, subject: "Hello", text: "Hello" });
    await mailSettled(blog.server);
  };
  const unsent = (text, ...links) => ({
    tone: "attention",
    label: "Mail not sent",
    notices: [expect.stringMatching(text)],
    links,
  });

  await blog.post("/members", { email: "gone@example.org", role: "author" });
  await mailSettled(blog.server);
  expect(await toldTo(bob)).toEqual(unsent(/invitation to gone@example\.org/, "/members"));
  expect(await toldTo(editor)).toEqual(ALL_WELL);
  await blog.submit("/invitations/1/delete");
  expect(await toldTo(bob)).toEqual(ALL_WELL);

  await mail("blog@example.org");
  expect(await toldTo(blog)).toEqual(unsent(/to you at blog@example\.org.*runs this server\.$/));
  expect(await toldTo(bob)).toEqual(ALL_WELL);

  await mail("bob@example.org");
  expect(await toldTo(bob)).toEqual(unsent(/could not be delivered/, "/account"));
  const inSixDays = inSeconds(6 * 24 * 3600 - 60);
  await db.updateTable("outbox").set({ expires_at: inSixDays }).where("due_at", "is", null).execute();
  expect(await toldTo(bob)).toEqual(ALL_WELL);

  await db.updateTable("users").set({ is_admin: 1 }).where("id", "=", bob.user.id).execute();
  expect(await toldTo(bob)).toEqual(unsent(/451 Mailbox trouble/, "/operator/failures?filter=mail"));
});
