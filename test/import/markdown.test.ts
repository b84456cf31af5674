import { expect, test } from "vitest";
import { parse } from "yaml";
import { destinationsOf } from "../../src/import/links/rewrite.ts";
import { readLines } from "../../src/import/readers/markdown/key-lines.ts";
import { seeded } from "./seeded.ts";
import { readFile, readFolder, zipOf } from "./sources.ts";

const post = (front, body = "Text") => `---\n${front}\n---\n${body}\n`;
const one = async (text, name = "a-note.md") => (await readFile(text, name)).entry;

test.each([
  ["YAML", post("title: Hi\ndate: 2024-05-06\ntags:\n  - a")],
  [
    "a byte-order mark, a blank line and CRLF",
    `\ufeff\n${post("title: Hi\ndate: 2024-05-06\ntags: [a]")}`.replaceAll("\n", "\r\n"),
  ],
  ["keys in capitals", post("Title: Hi\nDATE: May 6, 2024\nTags: a")],
  ["sloppy YAML", post("title:Hi\ndate : 2024/5/6\nnote: a: b\ntags:\n\t- a")],
  ["TOML", '+++\ntitle = "Hi"\ndate = 2024-05-06\n[taxonomies]\ntags = ["a"]\n+++\nText'],
  ["JSON", '{ "title": "Hi", "x": "}", "date": "2024-05-06", "tags": ["a"] }\nText'],
  ["no opening dashes", "title: Hi\ndate: 2024-05-06\ntags: a\n---\nText"],
])("front matter with %s", async (_, text) => {
  const date = new Date("2024-05-05T22:00Z");
  expect(await one(text)).toMatchObject({
    title: "Hi",
    date,
    categories: ["a"],
    body: "Text",
    status: "published",
  });
});

test.each(["", "\nextra: {a: b}"])("values stay the text that was typed%j", async (more) => {
  const entry = await one(post(`title: 2024-05-06\ntags: [no, 1.10]${more}`));

  expect(entry).toMatchObject({ title: "2024-05-06", categories: ["no", "1.10"] });
});

test("the quick reading of front matter agrees with a YAML parser whenever it says so", () => {
  const { pick, times } = seeded(1);
  const bits = [
    "a",
    "b c",
    " ",
    ":",
    ": ",
    " #",
    "#",
    ",",
    ", ",
    '"',
    "'",
    "[",
    "]",
    "-",
    "é",
    "1",
    "/",
    "{",
    "\\",
  ];
  const line = () =>
    pick(["k: ", "j: ", "l:", "k: [", "  - ", "- ", 'j: "', " "]) +
    times(pick([0, 1, 2, 3]), () => pick(bits)).join("") +
    pick(["", "", "]", '"']);
  const texts = times(20_000, () => times(pick([1, 2, 3]), line).join("\n")).filter(
    (text) => readLines(text).isExact,
  );

  expect(texts.length).toBeGreaterThan(300);
  for (const text of texts) {
    expect({ ...readLines(text).fields }, text).toEqual(
      parse(text, { schema: "failsafe", uniqueKeys: false }) ?? {},
    );
  }
});

test("a missing title comes from the first heading, or else the file's name", async () => {
  expect(await one("# Hi {#top}\n\nText")).toMatchObject({ title: "Hi", body: "Text" });
  expect(await one("# Hi\n\nText")).toMatchObject({ title: "Hi", body: "Text" });
  expect(await one("Text", "2024-05-06-a-note.MD")).toMatchObject({ title: "A note", slug: "a-note" });
  expect(await one(post('title: ""'))).toMatchObject({ title: "" });
  expect(await one("---\n\nA rule first.\n\n---\nText")).toMatchObject({
    body: "---\n\nA rule first.\n\n---\nText",
  });
});

test.each([
  "draft: true",
  "Draft: Yes",
  "draft: ture",
  "title: a: b\ndraft: true",
  "published: false",
  "password: x",
  "private: true",
  "status: pending",
  "permalink: false",
  "_build:\n  render: never",
  "expiryDate: 2001-01-01",
])("%j makes a draft", async (front) => {
  expect((await one(post(front))).status).toBe("draft");
});

test("a whole Hugo site, in a zip", async () => {
  const files = {
    "hugo.toml":
      'baseURL = "https://old.example/"\ntitle = "Old"\n[permalinks]\nposts = "/:year/:month/:slug/"',
    "README.md": "How to build",
    "themes/x/exampleSite/content/demo.md": post("title: Demo"),
    "node_modules/x/content/a.md": post("title: Package"),
    "content/about.md": post("title: About\ndate: 2020-01-01\nmenu:\n  main:\n    weight: 2"),
    "content/posts/_index.md": post("title: Posts", ""),
    "content/posts/trip/index.md": post(
      "title: A Trip\ndate: 2024-05-01T00:30:00+09:00\naliases: [/t, old]",
      '![](Map%20A.png) [me]({{< ref "about.md" >}}) ![](/logo.png)',
    ),
    "content/posts/trip/map a.png": "png",
    "content/tags/sea/_index.md": post("title: Sea\ndescription: Salt water", ""),
    "content/wip/_index.md": post("cascade:\n  draft: true", ""),
    "content/wip/idea/index.md": post("title: Idea"),
    "content/wip/idea/secret.png": "png",
    "static/logo.png": "png",
  };
  const { entries, all, links, warnings } = await readFile(
    zipOf(Object.fromEntries(Object.entries(files).map(([path, text]) => [`site-main/${path}`, text]))),
  );

  expect(entries).toMatchObject([
    { kind: "page", inNavigation: true, position: 2, addresses: ["/about/"] },
    {
      key: "markdown:posts/trip/index.md",
      slug: "trip",
      addresses: ["/2024/05/a-trip/", "/t/", "/posts/old/"],
    },
    { title: "Idea", status: "draft" },
  ]);
  const targets = destinationsOf(entries[1].body).map((each) => links.resolve(each, entries[1]));
  expect(targets.map(({ file, key }) => key ?? file.path)).toEqual([
    "site-main/content/posts/trip/map a.png",
    "markdown:about.md",
    "site-main/static/logo.png",
  ]);
  expect(all("category")).toMatchObject([{ name: "Sea", description: "Salt water" }]);
  expect(all("media").flatMap(({ addresses }) => addresses)).toEqual(["/posts/trip/map a.png", "/logo.png"]);
  expect(warnings.join("\n")).toMatch(
    /not part of the site's content: site-main\/README.md, site-main\/themes/,
  );
});

test("a Jekyll site", async () => {
  const { entries, links } = await readFolder({
    "_config.yml": "permalink: pretty\nexclude: [notes]",
    "_drafts/soon.md": post("title: Soon", "[a]({% post_url 2024-05-06-first %})"),
    "_posts/2024-05-06-first.markdown": post("categories: Sea life\nredirect_from: /1.html"),
    "_posts/2024-05-07-second.html": post(
      "title: Second",
      "<p>A <b>b</b></p>\n{% highlight c %}\na < b\n{% endhighlight %}",
    ),
    "contact.md": post("title: Contact"),
    "notes/private.md": post("title: Private"),
    "todo.md": "No front matter",
  });

  expect(entries).toMatchObject([
    { status: "draft" },
    { categories: ["Sea", "life"], addresses: ["/sea/life/2024/05/06/first/", "/1.html"] },
    { body: "A **b**\n\n```c\na < b\n```" },
    { kind: "page", addresses: ["/contact/"] },
  ]);
  expect(links.resolve(destinationsOf(entries[0].body)[0], entries[0]).key).toBe(entries[1].key);
});

test("a Hexo site", async () => {
  const { entries, links } = await readFolder({
    "_config.yml": "source_dir: source\npermalink: p/:abbrlink.html",
    "scaffolds/post.md": post("title: {{ title }}"),
    "source/_posts/a.md": post(
      "abbrlink: 0e12\ncategories:\n  - [Sea, Fish]",
      "{% asset_img cod.jpg A cod %}",
    ),
    "source/_posts/a/cod.jpg": "jpeg",
  });

  expect(entries).toMatchObject([
    { addresses: ["/p/0e12.html"], categories: ["Sea", "Fish"], body: "![A cod](cod.jpg)" },
  ]);
  expect(links.resolve("cod.jpg", entries[0]).file.path).toBe("source/_posts/a/cod.jpg");
});

test("a Zola site", async () => {
  const { entries, links } = await readFolder({
    "config.toml": 'base_url = "https://old.example"\ncompile_sass = true',
    "content/a.md": '+++\npath = "2024/05/06/First"\naliases = ["a.html"]\n+++\n[b](@/log/b.md#top)',
    "content/log/_index.md": "+++\ndraft = true\n+++\n",
    "content/log/b.md": "+++\ndate = 2024-05-07T10:00:00\n+++\nText",
  });

  expect(entries).toMatchObject([
    { slug: "First", date: new Date("2024-05-05T22:00Z"), addresses: ["/2024/05/06/First/", "/a.html"] },
    { status: "draft", date: new Date("2024-05-07T08:00Z") },
  ]);
  expect(links.resolve(destinationsOf(entries[0].body)[0])).toMatchObject({
    key: entries[1].key,
    fragment: "#top",
  });
});

test("an Eleventy site", async () => {
  const { entries } = await readFolder({
    ".eleventy.js": "",
    "_includes/note.md": "A part",
    "log/log.json": '{ "tags": ["posts", "sea"], "layout": "post" }',
    "log/a.md": post("title: A"),
  });

  expect(entries).toMatchObject([{ kind: "post", categories: ["sea"], addresses: ["/log/a/"] }]);
});

test("an Astro site, with MDX", async () => {
  const body =
    "import { Image } from 'astro:assets';\nimport cod from './cod.jpg';\n\n<Image src={cod} alt=\"Cod\" />\n\n<Box n={1}>Kept</Box>\n\n```js\nimport a from 'a';\n```";
  const { entries, warnings } = await readFolder({
    "astro.config.mjs": "",
    "src/content/blog/_later.md": post("title: Later"),
    "src/content/blog/a.mdx": post("title: A\npubDate: 'Jul 08 2022'\nheroImage: ./cod.jpg", body),
  });

  expect(entries).toMatchObject([
    { status: "draft" },
    {
      body: "![Cod](./cod.jpg)\n\nKept\n\n```js\nimport a from 'a';\n```",
      cover: "./cod.jpg",
      addresses: ["/blog/a/"],
    },
  ]);
  expect(warnings).toContain("A: Its <Box> component was left out, except for any text inside it.");
});

test.each([
  ['{{< highlight go "linenos=table" >}}\na := 1\n{{< /highlight >}}', "```go\na := 1\n```"],
  ["- a\n\n  {% highlight sh %}\n  ls\n  {% endhighlight %}", "- a\n\n  ```sh\n  ls\n  ```"],
  ["{% codeblock Title lang:js %}\na\n{% endcodeblock %}", "```js\na\n```"],
  ["```\n{% raw %}\n{{ site.url }}\n{% endraw %}\n```", "```\n{{ site.url }}\n```"],
  ["{% raw %}{{ site.url }}{% endraw %} [a]({{ site.url }}/a/)", "{{ site.url }} [a](/a/)"],
  ["`{{</* figure */>}}` and `{{< youtube a >}}`", "`{{< figure >}}` and `{{< youtube a >}}`"],
  ['{{< figure src="a.jpg" alt="A" caption="Hi" >}}', '![A](a.jpg "Hi")'],
  ['{{ youtube(id="abcdefghijk") }}', "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```"],
  ['{% quote(author="Ann") %}\nHi\n{% end %}', "> Hi\n>\n> — Ann"],
  ["{% note warning %}\nMind\n{% endnote %}", "> [!WARNING]\n> Mind"],
  [":::tip\nMind\n:::", "> [!TIP]\n> Mind"],
  ['[a]({{ "/a/" | relative_url }}){:target="_blank"}', "[a](/a/)"],
  ["One\n<!-- more -->\nTwo", "One\n<!--more-->\nTwo"],
  ["$x^{{a}}$ and {{< chart 1 >}}", "$x^{{a}}$ and {{< chart 1 >}}"],
])("the tags in %j", async (body, markdown) => {
  expect((await one(post("title: A", body))).body).toBe(markdown);
});

test("MathJax's brackets become dollars only in a post that asks for math", async () => {
  const body = "`\\(x\\)` and \\\\(y\\\\)";

  expect((await one(post("math: true", body))).body).toBe("$x$ and $y$");
  expect((await one(post("title: A", body))).body).toBe(body);
});

test("a plain folder stays a folder of posts, whatever its subfolders are called", async () => {
  const files = { "a.md": "A", "b.md": "B", "_drafts/c.md": "C", "content/d.md": "D" };
  const { entries } = await readFolder(files);

  expect(entries.map(({ kind, status }) => `${status} ${kind}`)).toEqual([
    "draft post",
    ...Array(3).fill("published post"),
  ]);
});

test("a text that only resembles front matter is kept", async () => {
  const text = `title: A\ntags:\n${"  - a\n".repeat(50)}The end`;

  expect((await one(text)).body).toBe(text);
});

test("what is over a limit, or unknown, is named with its entry", async () => {
  const { entries, warnings } = await readFolder({
    "a.md": post(`title: A\nsummary: ${"x".repeat(501)}\ndate: soon\nmood: calm`, "{{< chart 1 >}}"),
    "b.md": post("title: B", "x".repeat(2_000_001)),
  });

  expect(entries.map(({ summary }) => summary.length)).toEqual([500]);
  expect(warnings).toEqual([
    "B: It was left out: its text is over 2,000,000 characters.",
    "A: The template tag {{< chart 1 >}} has no counterpart, and stays as text.",
    "A: The date “soon” could not be read, so it is dated 1 January 2000 (2000-01-01).",
    "A: Its summary was cut to 500 characters.",
  ]);
});
