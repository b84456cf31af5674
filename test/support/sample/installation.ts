// An installation with one of everything, and the pages that no link leads to.

import { URI } from "otpauth";
import { issueTicket } from "../../../src/accounts/tickets.ts";
import { enrolment } from "../../../src/accounts/two-factor.ts";
import { keptBackups } from "../../../src/backup/folder.ts";
import { sectionsOf } from "../../../src/content/sections/sections.ts";
import { visitor } from "../../accounts/visitor.ts";
import { sendMessage } from "../../audience/messages/writer.ts";
import { sendComment, storedComments } from "../../content/comments/reader.ts";
import { addTarget, setOperator } from "../../deploy/story.ts";
import { importTo, markdown } from "../../import/importing.ts";
import { fileOf } from "../../import/sources.ts";
import { startInbox } from "../../mail/inbox.ts";
import { upload } from "../../media/files.ts";
import { plain } from "../../media/images.ts";
import { atRoot } from "../../operator/operator.ts";
import { colleague } from "../../web/roles/team.ts";
import { failed, startReceiver } from "../../webhooks/receiver.ts";
import { addBlog, PASSWORD, startBlog, startPressrun, tempFolder } from "../blog.ts";
import { reviewPages } from "./review.ts";
import { subscriberPages } from "./subscribers.ts";

/** `text` goes wherever no form of the admin reaches: into what readers, files and other servers supply. */
export async function startInstallation(text) {
  const blog = await startBlog({ settings: { comments: "true" }, env: (await startInbox()).env });
  const { db, site, user, server } = blog;
  await setOperator(blog, true);
  await atRoot(blog).submit("/operator/policy", { sign_up_open: "true" });

  const picture = await upload(blog, `${text}.png`, await plain().png().toBuffer());
  const category = await blog.addCategory({ name: "Boats" });
  await blog.addSection({ title: "Logbook" });
  const [main] = await sectionsOf(blog.db, blog.site);
  await blog.submit(`/sections/${main.id}`, { post_order: "manual" });
  await blog.addPage({
    title: "About",
    show_in_nav: "true",
    show_friends: "true",
    show_contact_form: "true",
  });
  await sendMessage(blog, { name: text, message: text });
  const post = {
    title: text,
    category_ids: category.id,
    cover: picture.name,
    body: `[Gone](/gone/) ${text}`,
  };
  await blog.submit(`/posts/${(await blog.addPost(post)).id}/delete`);
  await blog.addPost({ ...post, status: "draft" });
  await blog.addPost({ ...post, published_at: "2999-01-01T09:00" });
  const published = await blog.addPost({ ...post, published_at: "2020-01-01T09:00" });
  await blog.submit(`/posts/${published.id}/shares`, { days: 7 });
  await blog.submit("/friends", { name: "Ada", url: blog.origin });
  await blog.submit("/domain", { domain: "example.test" });
  await addTarget(blog, { kind: "folder", path: tempFolder() });
  const receiver = await startReceiver();
  receiver.answerWith(500, {}, text);
  await blog.submit("/webhooks", { url: receiver.url });
  await blog.addPost({ title: text, published_at: "2019-01-01T09:00" });
  await failed(blog);
  const comment = { author: text, body: text, url: `${blog.origin}/${text}` };
  await sendComment(blog, published, comment);
  await blog.submit(`/comments/${(await storedComments(blog))[0].id}/approve`);
  await sendComment(blog, published, { ...comment, body: `${text} again` });

  const author = await colleague(blog, "author", "author");
  const failing = await addBlog(server, "failing");
  await failing.useTheme({
    "_default/list.html": `{% include ${JSON.stringify(text)} %}`,
  });
  await failing.settled();
  const created_at = new Date().toISOString();
  const report = JSON.stringify({
    format: "wordpress",
    posts: 1,
    pages: 0,
    categories: 0,
    media: 0,
    comments: 0,
    warnings: [text],
  });
  const imported = { site_id: site.id, user_id: user.id, name: text, choices: "{}", created_at };
  await db
    .insertInto("import_uploads")
    .values([
      { ...imported, state: "failed", error: text },
      { ...imported, state: "done", report },
    ])
    .execute();
  await db
    .insertInto("outbox")
    .values({ recipient: text, subject: text, body: "", error: text, expires_at: "2999" })
    .execute();
  await db.insertInto("account_requests").values({ email: text, name: text, expires_at: "2999" }).execute();
  await db.updateTable("deploy_targets").set({ error: text, maker_id: failing.user.id }).execute();
  await db
    .updateTable("users")
    .set({ email: `${text}@example.org` })
    .where("id", "=", failing.user.id)
    .execute();
  await blog.live();
  return { blog, author, failing, picture, published, text };
}

/** Responses. It changes the installation, and stops its publishing. */
export async function unlinkedPages({ blog, author, failing, picture, published, text }) {
  const { db, server } = blog;
  const stranger = visitor(server);
  const member = visitor(server, { session: author.token });
  const query = (fields) => new URLSearchParams(fields);
  const ticket = async (purpose, user) =>
    query({ token: await issueTicket(db, purpose, { user_id: user?.id, email: `${text}@example.org` }) });
  const invited = await blog.submit("/members", { email: "new@example.org", role: "editor" });
  const invitation = query({ token: invited.cookies.find(({ name }) => name.includes("invitation")).value });
  const app = {
    client_id: `${blog.origin}/${text}`,
    redirect_uri: `app:${text}`,
    state: text,
    scope: "create",
  };
  const { secret, uri } = enrolment(author.user, "Pressrun", {});
  const fresh = await startPressrun();
  await importTo(
    blog,
    fileOf(markdown({ title: JSON.stringify(text) }, `[Gone](gone.md) ${text}`), "old.md"),
  );
  const imported = await db.selectFrom("imports").select("id").executeTakeFirstOrThrow();

  await blog.submit("/settings", { stats: "true" });
  const counted = { site_id: blog.site.id, day: new Date().toISOString().slice(0, 10), views: 3 };
  await db
    .insertInto("page_views")
    .values({ ...counted, path: `/${text}/` })
    .execute();

  const pages = [
    await blog.get("/views"),
    await blog.get("/"),
    await visitor(fresh).get(fresh.setupUrl.slice(fresh.url.length)),
    await stranger.get(`/login?${query({ next: text })}`),
    await stranger.get("/reset"),
    await stranger.get("/reset?sent=1"),
    await stranger.get(`/reset/new?${await ticket("reset", failing.user)}`),
    await stranger.get("/signup"),
    await stranger.get("/join?sent=1"),
    await stranger.get(`/join?${invitation}`),
    await stranger.get(`/comment/blog/sent?${query({ entry: published.guid })}`),
    await stranger.get(`/comment/${encodeURIComponent(text)}`),
    await sendComment(blog, published, { author: text, body: text, email: text, url: text }),
    await stranger.get("/contact/blog/sent"),
    await sendMessage(blog, { name: text, email: text, message: text }),
    await blog.get(`/comments/${(await storedComments(blog))[0].id}/reply`),
    await failing.get("/posts"),
    await failing.request({ url: `/join/accept?${invitation}` }),
    await member.get(`${blog.base}/members`),
    await member.get(`/account/email/confirm?${await ticket("new-email", author.user)}`),
    await member.post("/account/two-factor", {
      secret,
      code: URI.parse(uri).generate(),
      current_password: PASSWORD,
    }),
    await member.get("/account/two-factor"),
    await stranger.signIn(author.user.email),
    await blog.post("/posts/bulk", { action: "file", post_ids: published.id, to_name: published.title }),
    await blog.get(`/indieauth/authorize?${query(app)}`),
    await blog.get(`/transfer/reports/${imported.id}`),
    await blog.get(`/transfer/reports/${imported.id}/undo`),
    await blog.post(`/media/${picture.id}/delete`),
    await blog.post("/media/delete", { media_ids: picture.id }),
    await blog.post("/media/descriptions", { [`alt_${picture.id}`]: "Mine", [`was_${picture.id}`]: "Stale" }),
    ...(await backupPages(blog)),
    ...(await reviewPages(blog, text)),
    ...(await subscriberPages(blog, text)),
  ];
  await blog.live();
  await server.services.queue.stop(10_000);
  await blog.submit("/publishes");
  return [...pages, await blog.get("/links"), await atRoot(blog).get("/operator/queue")];
}

async function backupPages(blog) {
  const operator = atRoot(blog);
  await operator.submit("/operator/backups");
  const [{ name }] = await keptBackups(blog.server.services.config);
  return [
    await operator.get("/operator/backups"),
    await operator.get(`/operator/backups/sites?file=${name}`),
    await operator.get(`/operator/backups/restore?file=${name}&site=${blog.site.slug}`),
  ];
}
