import { expect, test } from "vitest";
import { fixture, readFile } from "./sources.ts";

test("entries arrive with 12- and 24-hour dates, comments, and the dashes in their text", async () => {
  const { source, entries, warnings } = await readFile(fixture("movable-type.txt"));

  expect(source.format).toBe("movable-type");
  expect(entries).toMatchObject([
    {
      body: "One\\\nline\n\nTwo\n\n<!--more-->\n\nThree",
      date: new Date("2024-05-05T22:30Z"),
      categories: ["Boats", "food, drink"],
      addresses: ["/2024/05/cafe-quay.html", "/2024/05/cafe_quay.html"],
      comments: [{ author: "Zoë", body: "Note: it shuts early.", date: new Date("2024-05-17T16:00Z") }],
    },
    { status: "draft", body: "Spring\n-----\n\nNeap\n--------\n\nDone", date: new Date("2024-06-21T11:00Z") },
  ]);
  expect(warnings).toEqual(["Café on the quay: Its private tags were left out: @secret."]);
});

test.each([
  ["0", "\\*a\\* b"],
  ["richtext", "\\*a\\* b"],
  ["1", "\\*a\\*\\\nb"],
  ["markdown_with_smartypants", "*a*\nb"],
  ["textile_2", "**a**\\\nb"],
])("CONVERT BREAKS: %s", async (mode, markdown) => {
  const { entry } = await readFile(
    `TITLE: A\nCONVERT BREAKS: ${mode}\n-----\nBODY:\n*a*\nb\n-----\n--------\n`,
  );

  expect(entry.body).toBe(markdown);
});

test("a file of many reads loses no entry, even with one title and day for all", async () => {
  const record = (n) =>
    `TITLE: A\nDATE: 01/02/2024 10:00:00\n-----\nBODY:\n${"word ".repeat(40)}${n}\n-----\n--------\n`;
  const { entries } = await readFile(Array.from({ length: 1000 }, (_, n) => record(n)).join(""));

  expect(entries.map(({ body }) => Number(body.split(" ").at(-1)))).toEqual([...Array(1000).keys()]);
  expect(new Set(entries.map(({ key }) => key)).size).toBe(1000);
});

test.each([
  ["##Tides##\n#In C#", "## Tides\n# In C#"],
  ["`a`#b\n\n    #include <c>", "`a`#b\n\n    #include <c>"],
  ["[Map] [1], [x] [y]\n\n[1]: /map", "[Map][1], [x] [y]\n\n[1]: /map"],
  ["![A](/my pictures/a b.jpg)", "![A](/my%20pictures/a%20b.jpg)"],
  ['<embed src="http://vimeo.com/moogaloop.swf?clip_id=1">', "```video\nsrc: https://vimeo.com/1\n```"],
])("the Markdown of 2006: %j", async (written, markdown) => {
  const { entry } = await readFile(
    `TITLE: A\nCONVERT BREAKS: markdown\n-----\nBODY:\n${written}\n-----\n--------\n`,
  );

  expect(entry.body).toBe(markdown);
});
