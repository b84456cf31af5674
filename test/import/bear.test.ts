import { expect, test } from "vitest";
import { fixture, readFile } from "./sources.ts";

test("posts and pages arrive with their tags and aliases", async () => {
  const { source, entries } = await readFile(fixture("bear.csv"));

  expect(source.format).toBe("bear");
  expect(entries).toMatchObject([
    {
      status: "published",
      body: "One, with [a map](https://maps.example/).\n\nTwo “quoted”",
      categories: ["boats", "crème"],
      addresses: ["/cafe/", "/old/cafe/"],
      date: new Date("2024-05-16T09:30Z"),
    },
    { kind: "page", status: "draft", categories: [] },
  ]);
});

test("a spreadsheet's copy is read by column name", async () => {
  const { entries } = await readFile(
    "sep=;\r\nMy posts\r\n Content ;PUBLISH;Title\r\n;;\r\nText;TRUE;A\r\nMore;?;B\r\n",
  );

  expect(entries).toMatchObject([
    { title: "A", body: "Text", status: "published" },
    { title: "B", status: "draft" },
  ]);
});

test.each([
  ['A,True,"never closed\n', /not valid CSV.*line 2/],
  ["A,True,one, two\n", /Line 2 of export has more cells/],
])("the broken row %j is refused by its line", async (row, message) => {
  await expect(readFile(`title,publish,content\n${row}`)).rejects.toThrow(message);
});

test("a missing column and an empty table are named", async () => {
  await expect(readFile("slug,publish,content\na,True,A\n")).rejects.toThrow("export has no “title” column.");
  expect((await readFile("title,publish,content\n")).warnings).toEqual(["No posts or pages were found."]);
});

test("published pages are in the navigation, at their old addresses", async () => {
  const { entries } = await readFile(
    "title,slug,publish,is page,content\nNow,me/now,True,True,A\nB,b,False,True,B\n",
  );

  expect(entries).toMatchObject([{ inNavigation: true, addresses: ["/me/now/"] }, { inNavigation: false }]);
});
