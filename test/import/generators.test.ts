import { join } from "node:path";
import { expect, test } from "vitest";
import { destinationsOf } from "../../src/import/links/rewrite.ts";
import { markdown } from "./importing.ts";
import { folderOf, read, readFile, readFolder } from "./sources.ts";

const targetsOf = (links, entry) =>
  destinationsOf(entry.body)
    .map((each) => links.resolve(each, entry))
    .map(({ key, file, name }) => key ?? name ?? file?.path);

test("a post may be called security or license, but a repository's own files are no posts", async () => {
  const { entries } = await readFolder({
    "README.md": markdown({ title: "How to build" }),
    "SECURITY.md": "Report it",
    "license.md": markdown({ title: "On licences" }),
    "notes/security.md": markdown({ title: "Locks" }),
  });

  expect(entries.map(({ title }) => title)).toEqual(["On licences", "Locks"]);
});

test.each([
  ["2025-30-01", "30 January 2025"],
  ["2025-02-30", "28 February 2025"],
  ["31 April 2024", "30 April 2024"],
  ["soon", "31 December 2019"],
])("the date %s becomes %s, and the warning says so", async (date, day) => {
  const { entries, warnings } = await readFolder({ "a.md": markdown({}), "b.md": markdown({ date }) });
  const [, entry] = entries;

  expect(entry.date.toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "Europe/Berlin" })).toBe(day);
  expect(warnings).toEqual([expect.stringContaining(`“${date}” could not be read, so it is dated ${day}`)]);
});

test("Hexo's _posts folder alone holds posts, whose lines stay lines", async () => {
  const text = markdown({ date: "2019/1/5 10:00:00" }, "one\ntwo\n\n```\na\nb\n```\n\n$$\nx\n$$");
  const { entry } = await read(join(folderOf({ "_posts/sea.md": text }), "_posts"));

  expect(entry).toMatchObject({ key: "markdown:sea.md", kind: "post", addresses: ["/2019/01/05/sea/"] });
  expect(entry.body).toBe("one  \ntwo\n\n```\na\nb\n```\n\n$$\nx\n$$");
});

test("a Hexo site's settings", async () => {
  const { entry, all } = await readFolder({
    "_config.yml":
      "title: Log\nauthor: Mei\nlanguage: zh-CN\ntimezone: Asia/Shanghai\npermalink: :year/:title/\ntheme: next\nmarked:\n  breaks: false",
    "_config.next.yml": "menu:\n  Archives: /archives/ || fa fa-archive",
    "source/_posts/sea.md": markdown({ url: "/old/12/", sticky: 5, tags: "Deep Sea" }, "one\ntwo"),
  });

  expect(entry).toMatchObject({
    addresses: ["/2020/sea/"],
    body: "one\ntwo",
    author: "Mei",
    fields: { pinned: true },
  });
  expect(all("site")).toMatchObject([
    {
      language: "zh-CN",
      timezone: "Asia/Shanghai",
      menus: { main: [{ label: "Archives", url: "/archives/" }] },
      spellings: { dates: ["/archives/:year/", "/archives/:year/:month/"] },
    },
  ]);
  expect(all("category")[0].addresses).toContain("/tags/Deep-Sea/");
});

test.each([
  ["news.json", '{ "permalink": "news/{{ page.fileSlug }}/" }', "/news/one/"],
  ["news.json", '{ "permalink": "/{{ newstitle | slugify }}/index.html" }', "/its-fish-and-chips/"],
  [
    "news.json",
    `{ "permalink": "{{ page.date | date: '%Y/%m' }}/{{ release.number }}.html" }`,
    "/2020/01/1.10.html",
  ],
  [
    "news.11tydata.js",
    `export default { permalink: "{{ date | date('yyyy') }}{{ page.filePathStem }}/" };`,
    "/2020/news/one/",
  ],
])("an Eleventy site with %s of %s", async (name, data, address) => {
  const { entry, all } = await readFolder({
    "eleventy.config.js":
      'export default function (config) { config.add("a"); return { dir: { input: "www" } }; }',
    "www/_data/metadata.js": 'export default { title: "Fish", url: "https://old.example/" }',
    [`www/news/${name}`]: data,
    "www/news/2020-01-01-one.md": markdown(
      { newstitle: "It's fish & chips", release: "\n  number: 1.10" },
      "{{ metadata.title }} {{ release.number }}{# secret #}",
    ),
  });

  expect(entry).toMatchObject({
    key: "markdown:www/news/2020-01-01-one.md",
    title: "It's fish & chips",
    body: "Fish 1.10",
  });
  expect(entry.addresses).toEqual([address]);
  expect(all("site")).toMatchObject([{ title: "Fish", baseUrl: "https://old.example/" }]);
});

test("an Eleventy permalink that is a function is reported", async () => {
  const { warnings } = await readFolder({
    "news/news.11tydata.js": "module.exports = { eleventyComputed: { permalink: (data) => data.x } }",
    "news/one.md": markdown({ title: "One" }),
  });

  expect(warnings).toEqual([expect.stringContaining("One: Its old address was worked out by code")]);
});

test("a Starlight site", async () => {
  const { entries, all } = await readFolder({
    "astro.config.mjs": `export default defineConfig({ site: "https://old.example", integrations: [starlight({
      title: "Docs", locales: { root: { lang: "en" }, fr: { label: "Français" } },
      plugins: [starlightBlog({ authors: { ann: { name: "Ann Lee", url: "https://ann.example" } } })] })] });`,
    "src/content/docs/blog/launch.mdx": markdown({ authors: "ann", featured: true }),
    "src/content/docs/fr/blog/launch.mdx": markdown({}),
    "src/content/docs/guides/Set up.md": "---\ntitle: Set up\n---\nText",
  });

  expect(entries).toMatchObject([
    { kind: "post", addresses: ["/blog/launch/"], author: "Ann Lee", fields: { pinned: true } },
    { addresses: ["/fr/blog/launch/"], translationOf: entries[0].key, section: undefined },
    { kind: "page", addresses: ["/guides/set-up/"] },
  ]);
  expect(all("site")).toMatchObject([{ title: "Docs", feeds: ["/blog/rss.xml"] }]);
  expect(all("author")).toMatchObject([{ name: "Ann Lee", links: ["https://ann.example"] }]);
});

test.each([
  [
    "import {\n  Tabs,\n  TabItem,\n} from 'a';\nimport B, { c } from 'b'\n\nimport duties rose.",
    "import duties rose.",
  ],
  ["One {/* a `secret`\n\nsecret --> */}two", "One two"],
  [
    "export const a = {\n  b: 'B',\n\n  c: 1,\n};\n\n{a.b}{' '}{frontmatter.date} $x_{1}$",
    "B 2020-01-01 $x_{1}$",
  ],
  [
    '<Tabs>\n  <TabItem label="npm">\n    Run **it**:\n\n    ```sh\n    npm i <a> {b}\n    ```\n  </TabItem>\n  <TabItem label="yarn">Add</TabItem>\n</Tabs>',
    "**npm**\n\nRun **it**:\n\n```sh\nnpm i <a> {b}\n```\n\n\n**yarn**\n\nAdd",
  ],
  [
    '<Steps>\n1. One\n\n   <Aside type="tip" title="Go">\n       Now\n   </Aside>\n2. Two\n</Steps>',
    "1. One\n\n   > [!TIP] Go\n   > Now\n\n2. Two",
  ],
  ['import shot from "~/a.png";\n\n<Image\n  src={shot}\n  alt="a > b"\n/>', "![a > b](/src/a.png)"],
  ['<div className="a" style={{ top: 0 }}>\n    Text\n</div>', '<div class="a">\n\nText\n\n</div>'],
  ['<LinkCard title="Go" href="/go/" />\n\n:::note[Mind]\nIt\n:::', "[Go](/go/)\n\n> [!NOTE] Mind\n> It"],
  ["{items.map((item) => <li>{item}</li>)}\n\nEnd <https://a.example>", "End <https://a.example>"],
])("MDX of %j", async (text, body) => {
  expect((await readFile(markdown({}, text), "a.mdx")).entry.body).toBe(body);
});

test("a Pelican site", async () => {
  const { entries, all, links, warnings } = await readFolder({
    "pelicanconf.py": `import os\nAUTHOR = u'Ann'\nSITENAME = "Ann's # log" # name\nTIMEZONE = 'Europe/Paris'\nPATH = 'content'
ARTICLE_URL = 'posts/{date:%Y}/{date:%b}/{slug}/'\nMENUITEMS = (\n  ('Archive', '/archives.html'),\n)\nX = os.system("false")`,
    "publishconf.py": "from pelicanconf import *\nSITEURL = 'https://old.example'",
    "content/sea/a.md":
      "Title: Tides: part #1\nDate: 2020-05-06 10:00\nTags: a, b; c\nSummary: Long\n    lines\n\n[b]({filename}/b.md) ![]({static}/images/c.png) ![]({attach}d.png) [t]({tag}c)",
    "content/sea/a-fr.md": "Title: Marées\nSlug: tides-part-1\nLang: fr\nDate: 2020-05-06\n\nTexte",
    "content/sea/d.png": "png",
    "content/images/c.png": "png",
    "content/b.md":
      'Title: B\nSlug: bee\nStatus: draft\n\n[TOC]\n\n!!! warning "Mind"\n    It\n\nAnd\n\n    :::python\n    a = 1',
    "content/pages/me.md": "Title: About me\nStatus: hidden\n\nMe",
    "content/old.rst": "Old\n###",
  });
  const [draft, page, french, post] = entries;

  expect(post).toMatchObject({
    title: "Tides: part #1",
    summary: "Long lines",
    author: "Ann",
    categories: ["sea", "a, b", "c"],
    addresses: ["/posts/2020/May/tides-part-1/"],
    feedId: "tag:old.example,2020-05-06:/posts/2020/May/tides-part-1/",
  });
  expect(targetsOf(links, post)).toEqual([draft.key, "content/images/c.png", "content/sea/d.png", "c"]);
  expect(draft).toMatchObject({
    status: "draft",
    slug: "bee",
    body: "> [!WARNING] Mind\n> It\n\nAnd\n\n```python\na = 1\n```",
  });
  expect(page).toMatchObject({
    kind: "page",
    status: "published",
    fields: { unlisted: true },
    addresses: ["/pages/about-me.html"],
  });
  expect(french).toMatchObject({ translationOf: post.key, addresses: ["/tides-part-1-fr.html"] });
  expect(all("site")).toMatchObject([
    {
      title: "Ann's # log",
      timezone: "Europe/Paris",
      menus: { main: [{ label: "Archive", url: "/archives.html" }] },
    },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/reStructuredText is not read.*content\/old.rst/)]);
});

test("Pelican's default of drafts holds, and its content is known without the settings", async () => {
  const files = { "content/a.md": "Title: A b\nDate: 2020-01-01\n\nText" };
  const settings = { "pelicanconf.py": "DEFAULT_METADATA = {\n    'status': 'draft',\n}" };

  expect((await readFolder(files)).entry).toMatchObject({ status: "published", addresses: ["/a-b.html"] });
  expect((await readFolder({ ...files, ...settings })).entry.status).toBe("draft");
});

test("a Hugo site with sections, translations and menus", async () => {
  const { entries, all } = await readFolder({
    "config/_default/hugo.toml":
      'title = "Log"\nlanguageCode = "en-gb"\n[languages.en]\n[languages.fr]\n[params]\ndescription = "Salt"',
    "config/_default/menus.en.toml":
      '[[main]]\nname = "More"\nweight = 2\n[[main]]\nname = "Notes"\npageRef = "/notes"\nparent = "More"',
    "content/about.md": "---\nmenu:\n  main:\n    weight: 1\n---\nMe",
    "content/notes/_index.md": "---\ntitle: Short notes\n---\n",
    "content/notes/node.js.md": markdown({ date: "2020-01-01T00:30:00+09:00" }),
    "content/posts/hello.fr.md": markdown({ date: "2020-01-01T00:30:00+09:00" }),
    "content/posts/hello.md": markdown({}),
  });

  expect(entries.slice(1)).toMatchObject([
    { section: { slug: "notes", title: "Short notes", address: "/notes/" }, addresses: ["/notes/node.js/"] },
    { translationOf: "markdown:posts/hello.md", fields: { language: "fr" }, addresses: ["/fr/posts/hello/"] },
    { section: undefined, addresses: ["/posts/hello/"] },
  ]);
  expect(all("site")).toMatchObject([
    {
      title: "Log",
      description: "Salt",
      language: "en-gb",
      timezone: "+09:00",
      feeds: ["/index.xml", "/posts/index.xml"],
      menus: { main: [{ entry: "markdown:about.md" }, { label: "More", children: [{ url: "/notes" }] }] },
    },
  ]);
});

test("Hugo's languages in folders of their own keep the keys that the first one had", async () => {
  const { entries } = await readFolder({
    "hugo.toml":
      'contentDir = "content/english"\n[languages.en]\ncontentDir = "content/english"\n[languages.de]\ncontentDir = "content/german"',
    "content/english/posts/a.md": markdown({}),
    "content/german/posts/a.md": markdown({}),
  });

  expect(entries).toMatchObject([
    { key: "markdown:posts/a.md", addresses: ["/posts/a/"] },
    { translationOf: "markdown:posts/a.md", addresses: ["/de/posts/a/"] },
  ]);
});

test.each([
  [
    '{% assign all = page.crew | split: "," %}{% for one in all %}- {{ one }}\n{% endfor %}',
    "- Ann\n- Bo",
    0,
  ],
  ["{% for post in site.posts %}A{% endfor %}", "{% for post in site.posts %}A{% endfor %}", 1],
  [
    "{% if true %}{% include _config.yml %}{% endif %}",
    "{% if true %}{% include _config.yml %}{% endif %}",
    2,
  ],
])("Liquid is run only where the folder has all that it needs: %j", async (text, body, warned) => {
  const { entry, warnings } = await readFolder({
    "_posts/2020-01-01-a.md": markdown({ crew: "Ann,Bo" }, text),
  });

  expect(entry.body).toBe(body);
  expect(warnings.filter((warning) => warning.includes("stays as text"))).toHaveLength(warned);
});

test("Zola's content is known without its settings, with its second blog", async () => {
  const { entries, all } = await readFolder({
    "content/_index.md": '+++\ntitle = "Log"\nsort_by = "date"\n+++\n',
    "content/Crew/Ann 1.0.md": "+++\ndate = 2020-01-01\n+++\nText",
    "content/a.md": '+++\npath = "2020/01/02/A"\n+++\nText',
  });

  expect(entries.map(({ section, addresses }) => [section?.slug, addresses[0]])).toEqual([
    ["Crew", "/Crew/ann-1-0/"],
    [undefined, "/2020/01/02/A/"],
  ]);
  expect(all("site")).toMatchObject([{ title: "Log", feeds: expect.arrayContaining(["/atom.xml"]) }]);
});

test("a Jekyll site's settings and data", async () => {
  const { entry, all } = await readFolder({
    "_config.yml":
      "timezone: America/Chicago\npaginate_path: /blog/page:num/\njekyll-archives:\n  enabled: [year, tags]",
    "_data/navigation.yml": "- name: Shop\n  link: https://shop.example",
    "_data/authors.yml": "ann:\n  name: Ann Lee\n  bio: Sails",
    "_posts/2020-01-01-a.md": markdown({ date: "2020-01-01 01:00:00 +0000", author: "ann", tags: "Sea" }),
  });

  expect(entry).toMatchObject({ author: "Ann Lee", addresses: ["/2019/12/31/a.html"] });
  expect(all("author")).toMatchObject([{ name: "Ann Lee", biography: "Sails" }]);
  expect(all("category")[0].addresses).toContain("/tag/sea/");
  expect(all("site")).toMatchObject([
    {
      menus: { main: [{ label: "Shop", url: "https://shop.example" }] },
      spellings: { lists: ["/blog/"], listPages: ["page:n/"], dates: ["/:year/"] },
    },
  ]);
});
