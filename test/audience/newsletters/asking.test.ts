// When a post is mailed, and when it is not.
import sharp from "sharp";
import { expect, test } from "vitest";
import { unsubscribe } from "../../../src/audience/subscribers/leaving.ts";
import { restoreBackup } from "../../../src/backup/restore.ts";
import { saveSettings } from "../../../src/content/sites/settings.ts";
import { inSeconds } from "../../../src/time.ts";
import { backUp, emptyPlace, quietly } from "../../backup/installation.ts";
import { addTarget, deploy, setOperator } from "../../deploy/story.ts";
import { resized, upload } from "../../media/files.ts";
import { addOperator, refusal } from "../../operator/operator.ts";
import { startBlog, startPressrun, tempFolder } from "../../support/blog.ts";
import { call, tokenFor } from "../../web/api/client.ts";
import { colleague } from "../../web/roles/team.ts";
import { ask } from "../subscribers/reader.ts";
import { addresses, letTimePass, listed, recipients, SEND, startMailing, untilListed } from "./mailing.ts";

const offerIn = async (blog, path) => (await blog.get(path)).$("#newsletter-offer").text();

test("a first publish mails each subscriber once, after the delay and with its fixes, and nothing later does", async () => {
  const { blog, inbox } = await startMailing({ delay: 10 });
  expect(await offerIn(blog, "/posts/new")).toContain("Also send to 3 subscribers");
  const draft = await blog.addPost({ title: "Spring", body: "A tpyo.", status: "draft", ...SEND });
  const path = `/posts/${draft.id}`;
  expect(await listed(blog)).toEqual([]);
  await blog.submit(path, { status: "published", ...SEND });
  await untilListed(blog, "Goes to 3 subscribers in 10 minutes");
  expect((await blog.get(path)).$(".newsletter-notice").text()).toContain("Call it off");
  await blog.submit(path, { body: "A typo." });
  expect(inbox.mails).toEqual([]);

  await letTimePass(blog);
  await untilListed(blog, "Sent to 3 subscribers.");
  expect(recipients(inbox)).toEqual(addresses(3));
  const mail = await inbox.take("reader2@example.org");
  const link = `${blog.server.url}/unsubscribe/token-reader2`;
  expect(mail).toMatchObject({
    subject: "Spring",
    from: { name: "My blog", address: "blogs@example.org" },
    replyTo: [{ address: "blog@example.org" }],
  });
  for (const part of [mail.text, mail.html])
    for (const text of ["A typo.", link]) expect(part).toContain(text);
  expect(Object.fromEntries(mail.headers.map(({ key, value }) => [key, value]))).toMatchObject({
    "list-id": `blog <${blog.site.guid}.example.org>`,
    "list-unsubscribe": `<${link}>`,
    "list-unsubscribe-post": "List-Unsubscribe=One-Click",
  });

  await blog.submit(path, { body: "Edited.", status: "published", ...SEND });
  await blog.submit("/publishes");
  await blog.submit(path, { status: "draft" });
  expect(await offerIn(blog, path)).not.toContain("Also send");
  await blog.submit(path, { status: "published", ...SEND });
  const copy = (await blog.submit(`${path}/duplicate`)).headers.location.slice(blog.base.length);
  await blog.submit(copy, { status: "published" });
  expect(await listed(blog)).toEqual([expect.stringContaining("Sent to 3")]);
});

test("calling off, unpublishing and trashing each end it, even if the post comes straight back", async () => {
  const { blog, inbox } = await startMailing({ delay: 10 });
  const bulk = (id, action) => blog.submit("/posts/bulk", { post_ids: id, action });
  const ways = [
    ["called off", (id) => blog.submit(`/posts/${id}/newsletter/cancel`)],
    ["unpublished", (id) => blog.submit(`/posts/${id}`, { status: "draft" })],
    ["unpublished", (id) => blog.submit(`/posts/${id}`, { published_at: inSeconds(3600) })],
    ["unpublished", (id) => bulk(id, "unpublish")],
    ["trash", (id) => blog.submit(`/posts/${id}/delete`).then(() => blog.submit(`/posts/${id}/restore`))],
  ];
  for (const [reason, act] of ways) {
    const { id } = await blog.addPost({ title: "News", ...SEND });
    await act(id);
    await blog.submit(`/posts/${id}`, { status: "published", ...SEND });
    expect((await listed(blog))[0]).toMatch(new RegExp(`Not sent\\..*${reason}`));
  }
  expect([(await listed(blog)).length, inbox.mails]).toEqual([ways.length, []]);
});

test("a scheduled post is mailed once readers have it, at the site's own host", async () => {
  const { blog, inbox } = await startMailing({ readers: 1 });
  await setOperator(blog, true);
  await saveSettings(blog.db, blog.site, { url: "https://blog.example.org/" });
  const target = await addTarget(blog, { kind: "folder", path: tempFolder() });
  const { id } = await blog.addPost({ title: "Later", published_at: inSeconds(3600), ...SEND });
  await untilListed(blog, "as soon as the post is live, on ");
  await blog.submit(`/posts/${id}`, { status: "draft" });
  await blog.submit(`/posts/${id}`, { status: "published", ...SEND });
  await blog.submit(`/posts/${id}`, { published_at: inSeconds(0.5) });
  await untilListed(blog, "It waits until the site is deployed");
  expect(inbox.mails).toEqual([]);
  await deploy(blog, target);
  expect((await inbox.take("reader1@example.org")).html).toContain("https://blog.example.org/posts/later/");
});

test("an editor may send, also through the API, and an author may not", async () => {
  const { blog, inbox } = await startMailing({ readers: 1 });
  const author = await colleague(blog, "writer", "author");
  expect(await offerIn(author, "/posts/new")).not.toContain("Also send");
  const post = { title: "By a script", status: "published", send_newsletter: true };
  expect((await author.post("/posts", post)).statusCode).toBe(403);
  expect(refusal(await blog.post("/posts", { ...post, send_newsletter: "soon" }))).toEqual([
    422,
    "Sending the newsletter must be true or false.",
  ]);
  const url = `http://127.0.0.1:${blog.server.port}/api/v1${blog.base}/posts`;
  expect((await call(url, { token: await tokenFor(blog), body: post })).status).toBe(201);
  expect((await inbox.take("reader1@example.org")).subject).toBe("By a script");
});

test("the preview and the test show the unsaved text, and reach no subscriber", async () => {
  const { blog, inbox } = await startMailing();
  const form = { title: "<Soon>", body: "Not saved **yet**." };
  const { $ } = await blog.post("/posts/newsletter/preview", form);
  expect([$("h1").text(), $("iframe").attr("srcdoc")]).toEqual([
    "<Soon>",
    expect.stringContaining("yet</strong>"),
  ]);
  expect((await blog.post("/posts/newsletter/test", form)).$(".alert").text()).toContain("blog@example.org");
  expect(inbox.mails).toMatchObject([{ recipients: ["blog@example.org"], subject: "[Test] <Soon>" }]);
  expect(await listed(blog)).toEqual([]);
});

test("the preview shows a draft's pictures, which are not published yet", async () => {
  const { blog } = await startMailing();
  const create = { width: 900, height: 300, channels: 3, background: "teal" };
  await upload(blog, "sea.webp", await sharp({ create }).webp().toBuffer());
  await resized(blog);
  const { $ } = await blog.post("/posts/newsletter/preview", { body: "![Sea](/media/sea.webp)" });
  const { pathname } = new URL(
    $("iframe")
      .attr("srcdoc")
      .match(/<img src="([^"]+)"/)[1],
  );
  expect((await blog.visit(pathname)).headers["content-type"]).toBe("image/jpeg");
  expect((await blog.files()).filter((path) => path.startsWith("media/"))).toEqual([]);
});

test("a server without mail says so, and keeps the text", async () => {
  const blog = await startBlog({ settings: { newsletter: "true" } });
  const answer = await blog.post("/posts", { title: "Kept", status: "published", ...SEND });
  expect(refusal(answer)).toEqual([422, expect.stringContaining("not been set up to send mail")]);
  expect(answer.$("#title").val()).toBe("Kept");
});

test("the operator caps or forbids sending, and the owner is told", async () => {
  const { blog, inbox } = await startMailing({ delay: 10 });
  const operator = await addOperator(blog.server);
  const capAt = (mails) =>
    operator.submit(`/operator/sites/${blog.site.id}/newsletter-cap`, { max_newsletter_mails: mails });
  await operator.submit("/operator/policy", { max_newsletter_mails: 0 });
  const forbidden = expect.stringContaining("does not allow this site to send newsletters");
  expect(await offerIn(blog, "/posts/new")).toEqual(forbidden);
  expect(refusal(await blog.post("/posts", { title: "A", status: "published", ...SEND }))).toEqual([
    422,
    forbidden,
  ]);
  expect(refusal(await blog.post("/posts/newsletter/test", { title: "A" }))).toEqual([422, forbidden]);

  await capAt(5);
  for (const title of ["One", "Two"]) await blog.addPost({ title, ...SEND });
  await expect.poll(async () => String(await listed(blog))).toMatch(/in 10 minutes.*in 10 minutes/);
  await letTimePass(blog);
  const capped = "may send 5 mails in 30 days. It has sent 3, and this newsletter needs 3.";
  expect((await inbox.take("blog@example.org")).text).toContain(capped);
  await expect.poll(async () => String(await listed(blog))).toContain("Sent to 3");
  expect(recipients(inbox)).toEqual(addresses(3));
  // Deleting the posts frees nothing.
  await blog.db.deleteFrom("entries").where("site_id", "=", blog.site.id).execute();
  expect((await blog.get("/newsletters")).$(".alert").text()).toContain(capped);
  await capAt("");
  expect(await offerIn(blog, "/posts/new")).toEqual(forbidden);
});

test("a restored backup sends nothing that was waiting in it", async () => {
  const { blog, inbox } = await startMailing({ delay: 10 });
  await blog.addPost({ title: "News", ...SEND });
  await ask(blog, "unconfirmed@example.org");
  const { file } = await backUp(blog);
  const place = await emptyPlace();
  await restoreBackup(place, file, quietly);
  const { db } = (await startPressrun({ ...inbox.env, PRESSRUN_DATA: place.dataDir })).services;
  expect(await db.selectFrom("newsletters").selectAll().execute()).toMatchObject([
    { state: "stopped", due_at: null, reason: expect.stringContaining("restored from a backup") },
  ]);
  expect(await db.selectFrom("subscription_requests").selectAll().execute()).toEqual([]);
});

test("a reader who left after a backup stays out when it replaces the installation", async () => {
  const { blog } = await startMailing();
  const [place, before] = [await emptyPlace(), await backUp(blog)];
  await unsubscribe(blog.db, blog.site, "token-reader2");
  await restoreBackup(place, (await backUp(blog)).file, quietly);
  await restoreBackup(place, before.file, { ...quietly, replace: true });
  const { db } = (await startPressrun({ PRESSRUN_DATA: place.dataDir })).services;
  const left = await db.selectFrom("subscribers").select("email").where("state", "=", "left").execute();
  expect(left).toEqual([{ email: "reader2@example.org" }]);
});
