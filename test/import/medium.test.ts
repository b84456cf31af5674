import { expect, test } from "vitest";
import { readFile, zipOf } from "./sources.ts";

const graf = (name, html, kind = name) =>
  `<${name} name="a1" id="a1" class="graf graf--${kind}">${html}</${name}>`;
const FIGURE = graf("figure", '<img src="https://cdn.example/1.png">');

function story({ title = "Tides", subtitle = "", blocks, id = "0123456789ab", isDraft = false }) {
  const footer = isDraft
    ? `<a href="https://medium.com/p/${id}">View original.</a>`
    : `By <a href="https://medium.com/@ann" class="p-author">Ann</a> on <a href="https://medium.com/p/${id}"><time class="dt-published" datetime="2020-01-02T03:04:05.000Z">January 2</time></a>. <a href="https://medium.com/@ann/tides-${id}" class="p-canonical">Canonical link</a>`;
  return `<!DOCTYPE html><html><head><title>${title}</title></head><body><article class="h-entry">
<header><h1 class="p-name">${title}</h1></header><section data-field="subtitle" class="p-summary">${subtitle}</section>
<section data-field="body" class="e-content"><section class="section section--first"><div class="section-divider"><hr></div><div class="section-inner">${blocks.join("")}</div></section></section>
<footer><p>${footer}</p><p>Exported from Medium.</p></footer></article></body></html>`;
}

test("stories arrive from the zip with their title once, and the account's files are not read", async () => {
  const link = '<a href="https://ann.medium.com/old-name-ba9876543210?source=x">Soon</a>';
  const { source, entries, warnings } = await readFile(
    zipOf({
      "README.html": "<html></html>",
      "sessions/sessions-0001.html": "<html>192.0.2.1</html>",
      "posts/2020-01-02_Tides-0123456789ab.html": story({
        subtitle: "High water at…",
        blocks: [graf("h3", "Tides", "title"), graf("p", `High water at six. ${link}`), graf("h3", "Ebb")],
      }),
      "posts/draft_Soon-ba9876543210.html": story({ id: "ba9876543210", isDraft: true, blocks: [] }),
    }),
  );

  expect(source.format).toBe("medium");
  expect(entries).toMatchObject([
    {
      title: "Tides",
      slug: "tides",
      summary: "",
      body: "High water at six. [Soon](/p/ba9876543210)\n\n## Ebb",
      status: "published",
      author: "Ann",
      date: new Date("2020-01-02T03:04:05Z"),
      addresses: ["/tides-0123456789ab", "/@ann/tides-0123456789ab", "/p/0123456789ab"],
      feedId: "https://medium.com/p/0123456789ab",
    },
    { status: "draft", addresses: ["/p/ba9876543210"] },
  ]);
  expect(warnings.at(-1)).toContain("not read: sessions/sessions-0001.html.");
});

test.each([
  ["draft", "Well said.", [graf("p", "Well said.")]],
  ["draft", "Well said", [graf("p", "Well said"), graf("p", "But the moon matters too.")]],
  ["draft", "Well said.", [graf("p", "Well said. Here is mine."), FIGURE]],
  ["published", "Tides", [graf("p", "Tides"), FIGURE]],
  ["published", "Tides", [graf("h3", "Tides", "title"), graf("p", "Short.")]],
])("a reply is told from a story, case %#", async (status, title, blocks) => {
  const { entry } = await readFile(story({ title, blocks }));

  expect(entry.status).toBe(status);
  expect(entry.body.includes(title)).toBe(status === "draft");
});

test("a subtitle, code, quotations and link cards look as they did", async () => {
  const { entry } = await readFile(
    story({
      blocks: [
        graf("h3", "Tides and moons", "title"),
        graf("h4", "A primer", "subtitle"),
        graf("pre", "a<br>b"),
        graf("pre", "c"),
        graf("blockquote", "One"),
        graf("blockquote", "Two"),
        graf(
          "div",
          '<a href="https://a.example/"><strong>A</strong><br><em>About A</em>a.example</a>',
          "mixtapeEmbed",
        ),
      ],
    }),
  );

  expect(entry).toMatchObject({
    title: "Tides and moons",
    summary: "A primer",
    fields: { meta_title: "Tides" },
  });
  expect(entry.body).toBe(
    "*A primer*\n\n```\na\nb\n\nc\n```\n\n> One\n>\n> Two\n\n```bookmark\nurl: https://a.example/\ntitle: A\ndescription: About A\n```",
  );
});
