import { expect, test } from "vitest";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { importTo, markdown, rowsOf } from "../import/importing.ts";
import { fileOf, folderOf } from "../import/sources.ts";
import { startBlog } from "../support/blog.ts";
import { colleague, textsOf } from "../web/roles/team.ts";

test("a name puts a byline on its posts and gives them a page, and both outlast the account", async () => {
  const blog = await startBlog({ posts: 3, settings: { posts_per_page: 2 } });
  const ofAuthors = async () => (await blog.files()).filter((path) => path.startsWith("authors/"));
  expect(await ofAuthors()).toEqual([]);
  await expect(renameUser(blog.db, blog.user, { name: "Me <me@example.org>" })).rejects.toThrow(
    "e-mail address",
  );

  const name = 'Zoë & "Co" <b>';
  await renameUser(blog.db, blog.user, { name });
  expect(await ofAuthors()).toEqual(["authors/zoe-co-b/index.html", "authors/zoe-co-b/index.xml"]);
  expect((await blog.html("/authors/zoe-co-b/"))("main a[rel=next]").attr("href")).toBe("/posts/page/2/");
  expect(JSON.parse(await blog.read("/feed.json")).items[0].authors).toEqual([
    { name, url: `${blog.origin}/authors/zoe-co-b/` },
  ]);

  const ann = await colleague(blog, "ann", "author");
  await renameUser(blog.db, ann.user, { name: "Ann" });
  await ann.addPost({ title: "Draft", status: "draft" });
  expect(await blog.filesWith("/authors/ann/")).toEqual([]);
  await ann.addPost({ title: "Hers" });
  await renameUser(blog.db, ann.user, { name: "Ann Lee" });
  expect(await blog.titlesAt("/authors/zoe-co-b/page/2/")).toEqual(["Post 1"]);
  expect(await blog.read("/sitemap.xml")).toContain("/authors/ann/");
  expect(await blog.read("/authors/ann/index.xml")).toContain("<dc:creator>Ann Lee</dc:creator>");
  expect(await blog.read("/atom.xml")).toContain("<author><name>Ann Lee</name>");

  await blog.submit(`/members/${ann.user.id}/delete`);
  await blog.db.deleteFrom("users").where("id", "=", ann.user.id).execute();
  for (const theme of ["magazine", "notes", "simplecss"]) {
    await blog.useTheme({}, theme);
    expect(textsOf(await blog.visit("/posts/hers/"), "a[rel=author]")).toEqual(["Ann Lee"]);
    expect(textsOf(await blog.visit("/"), "a[rel=author]")).toEqual(["Ann Lee", name]);
  }
  expect(await blog.filesWith("@example.org")).toEqual([]);
  await blog.useTheme({ "_default/author.html": "{{ page.Title }}: {{ page.Count }}" });
  expect(await blog.read("/authors/ann/")).toBe("Ann Lee: 1");
});

test("an import keeps its authors' names, but never an address", async () => {
  const blog = await startBlog();
  const item = (title, login) =>
    `<item><title>${title}</title><dc:creator>${login}</dc:creator><wp:status>publish</wp:status></item>`;
  const posts = [{ id: 1, title: "Ghost" }];
  const users = [{ id: 7, name: "Gil" }];
  const sources = [
    fileOf(
      `<rss xmlns:wp="http://wordpress.org/export/1.2/" xmlns:dc="http://purl.org/dc/elements/1.1/"><channel>
      <wp:wxr_version>1.2</wp:wxr_version>
      <wp:author><wp:author_login>w1</wp:author_login><wp:author_display_name>Wen</wp:author_display_name></wp:author>
      ${item("Press", "w1")}${item("Address", "w2@example.org")}</channel></rss>`,
    ),
    fileOf(
      JSON.stringify({ db: [{ data: { posts, users, posts_authors: [{ post_id: 1, author_id: 7 }] } }] }),
    ),
    folderOf({ "posts/a.md": markdown({ title: "Hugo", authors: "[Wen, Mo]" }) }),
    "test/fixtures/import/movable-type.txt",
    "test/fixtures/import/takeout.atom",
  ];
  const warnings = [];
  for (const source of sources) warnings.push(...(await importTo(blog, source)).warnings);

  const names = new Map((await rowsOf(blog, "bylines")).map(({ id, name }) => [id, name]));
  expect([...names.values()]).toEqual(["", "Wen", "Gil", "Ann"]);
  const credits = (await rowsOf(blog, "entries")).map(({ title, byline_id }) => [
    title,
    names.get(byline_id),
  ]);
  expect(Object.fromEntries(credits)).toMatchObject({
    Press: "Wen",
    Address: undefined,
    Ghost: "Gil",
    Hugo: "Wen",
  });
  expect(warnings.join()).toMatch(/is an e-mail address.*so it lost Mo/);
});
