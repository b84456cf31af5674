import { expect, test } from "vitest";
import { startBlog } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { pressrun } from "../support/command.ts";
import { picture, rowsOf, startHost } from "./importing.ts";
import { fileOf, wxr, zipOf } from "./sources.ts";

const post = (title, body) => ({
  title,
  body,
  post_name: title,
  post_date: "2020-05-06 10:00:00",
  extra: `<link>https://old.example/2020/05/${title}/</link>`,
});

test("the command groups its warnings and suggests keeping addresses, and its report stays in the admin", async () => {
  const blog = await startBlog();
  const posts = Array.from({ length: 120 }, (_, n) => post(`p${n}`, '<a href="/gone/">x</a>'));
  const file = fileOf(wxr(...posts), "old.xml");

  const { stdout } = await pressrun(blog.dataDir, ["import", "blog", file, "--dry-run"]);
  expect(stdout).toMatch(
    /^Missing .* \(120\)\. .*\n {2}The source has nothing at \/gone\/.*\n {4}“p0”\n {4}“p1”/m,
  );
  expect(stdout).toContain("    “p19”\n    and 100 more");
  expect(stdout).toContain("Add --keep-addresses to keep 120 addresses");
  const kept = await pressrun(blog.dataDir, ["import", "blog", file, "--keep-addresses"]);
  expect(kept.stdout).not.toContain("--keep-addresses");

  const follow = async (link) => (await blog.request({ url: link.attr("href") })).$;
  const $ = await follow((await blog.get("/transfer")).$("#imports a:contains(old.xml)"));
  expect($(".import-facts").text()).toContain("120 unchanged");
  expect($("#warnings li").text()).toMatch(/^\s*The source has nothing.*“p0”, .*“p4” and 115 more\s*$/s);
  expect((await follow($("#warnings li a")))("[name=title]").val()).toBe("p0");
  const all = await follow($("a:contains(See all 120)"));
  expect((await follow(all("a[rel=next]")))("#warnings li a").length).toBe(20);
});

test("a report that an earlier release stored still opens", async () => {
  const blog = await startBlog();
  const counts = {
    posts: 1,
    pages: 0,
    categories: 0,
    media: 0,
    comments: 0,
    hidden: 0,
    existing: 0,
    remote: 0,
  };
  const report = JSON.stringify({ format: "ghost", ...counts, warnings: ["“<b>A”: It lost a card."] });
  const row = {
    user_id: blog.user.id,
    name: "a.json",
    state: "done",
    choices: "{}",
    created_at: "2026-01-01T00:00:00.000Z",
  };
  await blog.db
    .insertInto("import_uploads")
    .values({ ...row, site_id: blog.site.id, report })
    .execute();

  const { $ } = await blog.request({ url: (await blog.get("/transfer")).$("#imports a").attr("href") });

  expect([$("h1").text(), $("#warnings li").text().trim()]).toEqual(["Imported", "“<b>A”: It lost a card."]);
  expect($("a:contains(Undo)")).toHaveLength(0);
});

test("a check shows a post in the theme with its picture, runs none of it and fetches nothing", async () => {
  const blog = await startBlog({ settings: { clean_html: false } });
  const host = await startHost((_, response) => response.end());
  const body = `<img src="/wp-content/uploads/a.png" alt="Boat"><img src="${host.url}/b" alt="Far">
    <iframe src="${host.url}/c"></iframe><table onclick="x"><tr><td colspan="2"><img src="/d" onerror="document.title='ran'">`;
  const xml = wxr(post("boats", body)).replace("<channel>", "<channel><title>Harbour</title>");
  const buffer = zipOf({ "old.xml": xml, "wp-content/uploads/a.png": await picture() });
  const tab = await openTab(blog);
  await tab.goto(`${blog.server.url}${blog.base}/transfer`);
  await tab.getByLabel("Export file").setInputFiles({ name: "old.zip", mimeType: "application/zip", buffer });
  await tab.getByRole("button", { name: "Upload and check" }).click();

  await tab.getByText("“Harbour” · WordPress").waitFor();
  const boat = tab.frameLocator("iframe").getByAltText("Boat");
  await boat.scrollIntoViewIfNeeded();
  await expect.poll(() => boat.evaluate((image) => image.naturalWidth)).toBe(20);
  const [frame] = tab.mainFrame().childFrames();
  await frame.waitForLoadState();
  expect(frame.url()).toContain(`${blog.origin}/_preview/`);
  expect(await frame.title()).toContain("boats");
  expect(host.requests).toEqual([]);
  expect(await rowsOf(blog, "entries")).toEqual([]);

  await tab.getByRole("button", { name: "Import", exact: true }).click();
  await tab.getByRole("link", { name: "Undo this import" }).waitFor();
  expect(await blog.read("/2020/05/boats/")).toContain("/media/a.png");
});
