import { expect, test } from "vitest";
import { startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { fileOf, wxr } from "./sources.ts";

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
