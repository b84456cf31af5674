import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { restoreBackup } from "../../../../src/backup/restore.ts";
import { createSite } from "../../../../src/content/sites/create.ts";
import { MAX_FORMER_SLUGS } from "../../../../src/content/sites/rename.ts";
import { insertFile } from "../../../../src/media/add.ts";
import { prepareFile } from "../../../../src/media/prepare.ts";
import { enqueue } from "../../../../src/queue/enqueue.ts";
import { sendMessage, storedMessages } from "../../../audience/messages/writer.ts";
import { ask, asReader, startNewsletter, statuses } from "../../../audience/subscribers/reader.ts";
import { ADDRESS, backUp, emptyPlace, quietly } from "../../../backup/installation.ts";
import { giveDomain } from "../../../content/domains/support.ts";
import { addTarget, deploy, filesOf, liveFiles, settled, startOperatorsBlog } from "../../../deploy/story.ts";
import { storeOf, upload } from "../../../media/files.ts";
import { PDF } from "../../../media/images.ts";
import { addOperator } from "../../../operator/operator.ts";
import { addBlog, startBlog, startPressrun, tempFolder } from "../../../support/blog.ts";
import { pressrun } from "../../../support/command.ts";
import { contentsOf } from "../../../support/folders.ts";
import { enter, startPrivateBlog } from "../gate.ts";
import { answerAt, certified, rename } from "./support.ts";

const namesIn = ({ dataDir }) => readdirSync(join(dataDir, "sites")).sort();
const refusalOf = async (response) => (await response).$(".invalid-feedback").text();

test("every old host leads to the newest in one step, feeds repeat nothing, and the site can go back", async () => {
  const blog = await startBlog({ posts: 2, env: ADDRESS });
  const at = (slug, url) => answerAt(blog.server, `${slug}.localhost`, url);
  const feedIds = async () =>
    (await Promise.all(["/index.xml", "/atom.xml", "/feed.json"].map((path) => blog.read(path))))
      .join()
      .match(/<guid.*|<id>.*|"id": .*/g);
  const ids = await feedIds();
  expect(ids).toHaveLength(7);

  await rename(blog, "second");
  await rename(blog, "third");
  for (const slug of ["blog", "second"])
    for (const url of ["/index.xml", "/caf%C3%A9/?a=1&b", "//elsewhere.test/"])
      expect(await at(slug, url)).toBe(`301 http://third.localhost:3000${url}`);
  expect(await feedIds()).toEqual(ids);
  expect(await blog.filesWith("third.localhost")).toContain("sitemap.xml");
  expect([...(await blog.filesWith("blog.localhost")), ...(await blog.filesWith("second.local"))]).toEqual(
    [],
  );
  expect(await certified(blog.server, ["blog.localhost", "third.localhost", "no.localhost"])).toHaveLength(2);
  expect((await blog.get("/settings/address")).$("main").text()).toMatch(
    /blog\.localhost\s*second\.localhost/,
  );

  await rename(blog, "blog");
  expect([await at("blog"), await at("third")]).toEqual(["200", "301 http://blog.localhost:3000/"]);
});

test("an old name is nobody else's until its site is deleted, which removes all its folders", async () => {
  const blog = await startBlog();
  const other = await addBlog(blog.server, "other");
  await rename(blog, "moved");
  for (const slug of ["blog", "moved"])
    expect(await refusalOf(other.post("/settings/address", { slug }))).toContain("is taken");
  await expect(createSite(blog.db, other.user, { title: "Mine", slug: "blog" })).rejects.toThrow("is taken");
  expect(await refusalOf(other.post("/settings/address", {}))).toContain("Type the new slug");
  const refused = await other.post("/settings/address", { slug: "../up" });
  expect([refused.statusCode, refused.$("#slug").val()]).toEqual([422, "../up"]);

  const spent = Array.from({ length: MAX_FORMER_SLUGS }, (_, n) => ({
    slug: `n${n}`,
    site_id: other.site.id,
  }));
  await blog.db.insertInto("former_slugs").values(spent).execute();
  expect(await refusalOf(other.post("/settings/address", { slug: "more" }))).toContain("10 times");
  const operator = await addOperator(blog.server);
  await operator.submit(`/operator/sites/${other.site.id}/rename`, { slug: "more" });
  expect(await answerAt(blog.server, "other.localhost")).toMatch("301 http://more.localhost");

  await blog.submit("/settings/delete", { confirmation: "moved" });
  await expect.poll(() => blog.db.selectFrom("site_removals").selectAll().execute()).toEqual([]);
  expect(namesIn(blog).filter((name) => ["blog", "moved"].includes(name))).toEqual([]);
  expect(await answerAt(blog.server, "blog.localhost")).toBe("404");
  expect((await createSite(blog.db, other.user, { title: "Blog" })).slug).toBe("blog");
});

test("a deleted site's last link neither shows nor removes the new site that has taken its folder", async () => {
  const blog = await startBlog({ posts: 1 });
  await blog.live();
  symlinkSync("blog", join(blog.dataDir, "sites/deleted"));
  expect(await answerAt(blog.server, "deleted.localhost")).toBe("404");

  await blog.db.transaction().execute(async (tx) => {
    const removal = { site_id: 999, slug: "deleted", target_ids: "[]", created_at: "2027" };
    const { id } = await tx.insertInto("site_removals").values(removal).returning("id").executeTakeFirst();
    await enqueue(tx, "remove-site", id);
  });
  await expect.poll(() => namesIn(blog)).toEqual(["blog"]);
  expect(await blog.read("/")).toContain("Post 1");
});

test("forms on old copies, a link that was mailed and a preview link all still work", async () => {
  const { blog, inbox } = await startNewsletter({ comments: "true" });
  const post = await blog.addPost({ title: "Open", allow_comments: true });
  const page = await blog.addPage({ title: "Write", show_contact_form: true });
  const preview = new URL((await blog.submit("/posts/preview", { title: "Unseen" })).headers.location);
  await ask(blog, "ada@example.org");
  const mail = await inbox.take("ada@example.org");
  await rename(blog, "moved");

  await asReader(blog, mail.path, {});
  expect(await statuses(blog)).toEqual({ "ada@example.org": "subscribed" });
  await sendMessage(blog, { entry: page.guid });
  expect(await storedMessages(blog)).toHaveLength(1);
  const commented = await asReader(blog, "/comment/blog", { entry: post.guid, author: "Bo", body: "Hello" });
  expect(commented.headers.location).toContain("/comment/moved/sent");
  expect(await answerAt(blog.server, preview.host, preview.pathname)).toMatch(/^301 .*moved.*\/_preview\//);
  expect(await blog.read(preview.pathname)).toContain("Unseen");
  for (const form of ["comment", "contact", "subscribe"])
    expect(await blog.filesWith(`/${form}/blog`)).toEqual([]);
});

test("readers of a site's own domain notice nothing, and an upload under way arrives", async () => {
  const blog = await startBlog({ posts: 1 });
  await giveDomain(blog, "mine.test");
  const store = storeOf(blog);
  const prepared = await prepareFile(store, { name: "a.pdf", content: PDF });
  const answers = new Set([await answerAt(blog.server, "mine.test")]);
  let isDone = false;
  const renaming = rename(blog, "moved").finally(() => {
    isDone = true;
  });
  while (!isDone) answers.add(await answerAt(blog.server, "mine.test"));
  await renaming;
  expect([...answers]).toEqual(["200"]);

  await blog.db.transaction().execute((tx) => insertFile(tx, store, prepared));
  await blog.addPost({ body: "[File](/media/a.pdf)" });
  expect(await blog.read("/media/a.pdf")).toContain("%PDF");
});

test("a deploy that begins with the rename ends well, and the next sends the new address", async () => {
  const [blog, path] = [await startOperatorsBlog(), tempFolder()];
  const target = await addTarget(blog, { kind: "folder", path });
  await blog.submit(`/deploys/${target.id}/run`);
  await rename(blog, "moved");
  expect(await settled(blog, target)).toMatchObject({ error: null });
  await deploy(blog, target);
  expect(filesOf(path)).toEqual(await liveFiles(blog));
  expect(filesOf(path)["sitemap.xml"]).toContain("moved.localhost");
});

test("a private site stays shut at both names", async () => {
  const blog = await startPrivateBlog({ env: ADDRESS });
  await rename(blog, "moved");
  expect(await answerAt(blog.server, "blog.localhost")).toBe("301 http://moved.localhost:3000/");
  expect(await answerAt(blog.server, "moved.localhost")).toBe("401");
  expect((await blog.visit("/", await enter(blog))).body).toContain("Post 1");
});

test("the command finishes a rename that was killed, publishes, and lists the sites", async () => {
  const blog = await startBlog({
    posts: 1,
    env: ADDRESS,
    settings: { url: "http://blog.localhost:3000/a/" },
  });
  const run = (...args) => pressrun(blog.dataDir, args);
  // As a kill after its first step leaves it.
  await blog.db.insertInto("former_slugs").values({ slug: "moved", site_id: blog.site.id }).execute();
  expect(await answerAt(blog.server, "moved.localhost")).toBe("301 http://blog.localhost:3000/");

  const url = "http://moved.localhost:3000/a/";
  expect((await run("site", "rename", "blog", "Moved", "--json")).json).toMatchObject({ slug: "moved", url });
  expect(await answerAt(blog.server, "blog.localhost", "/a/")).toBe(`301 ${url}`);
  const out = join(tempFolder(), "out");
  await run("build", "blog", "--out", out);
  expect(contentsOf(join(blog.dataDir, "sites/moved/live"))).toMatchObject(contentsOf(out));

  expect((await run("site", "list")).stdout).toBe(`moved  ${url}  public  blog@example.org  My blog\n`);
  expect((await run("site", "list", "--json")).json.sites).toMatchObject([{ former_slugs: ["blog"] }]);
  expect(await run("site", "rename", "moved", "a b")).toMatchObject({ status: 1, stderr: /letters a to z/ });
});

test("a publish makes a lost link again, and keeps a mark that was set in its place", async () => {
  const blog = await startBlog();
  await rename(blog, "moved");
  await blog.live();
  const link = join(blog.dataDir, "sites/moved");
  rmSync(link);
  mkdirSync(link);
  writeFileSync(join(link, "private"), "");
  await blog.addPost({ title: "Back" });
  expect(await blog.read("/")).toContain("Back");
  expect(existsSync(join(blog.dataDir, "sites/blog/private"))).toBe(true);
});

test("backups from before and after a rename restore, though its new name was another site's", async () => {
  const blog = await startBlog({ env: ADDRESS });
  const other = await addBlog(blog.server, "other");
  for (const one of [blog, other]) {
    await upload(one, "a.pdf", `%PDF-1.4\n${one.site.slug}`);
    await one.addPost({ body: "[File](/media/a.pdf)" });
  }
  const before = await backUp(blog);
  await other.submit("/settings/delete", { confirmation: "other" });
  await expect.poll(() => blog.db.selectFrom("site_removals").selectAll().execute()).toEqual([]);
  await rename(blog, "other");
  const after = await backUp(blog);
  await blog.server.stop();

  async function restored(config, { file }) {
    expect((await restoreBackup(config, file, { replace: true, ...quietly })).lost).toEqual([]);
    const { dataDir: PRESSRUN_DATA, databaseUrl: DATABASE_URL = "" } = config;
    const server = await startPressrun({ ...ADDRESS, PRESSRUN_DATA, DATABASE_URL });
    const due = server.services.db
      .selectFrom("publish_states")
      .selectAll()
      .whereRef("requested", ">", "published");
    await expect.poll(() => due.execute(), { timeout: 30_000 }).toEqual([]);
    const answers = [];
    for (const host of ["blog.localhost", "other.localhost"]) {
      const { statusCode, body } = await server.app.inject({ url: "/media/a.pdf", headers: { host } });
      answers.push(statusCode === 200 ? body.split("\n")[1] : statusCode);
    }
    await server.stop();
    return answers;
  }
  const { config } = blog.server.services;
  expect(await restored(await emptyPlace(), after)).toEqual([301, "blog"]);
  expect(await restored(config, before)).toEqual(["blog", "other"]);
  expect(await restored(config, after)).toEqual([301, "blog"]);
});
