import { expect, test } from "vitest";
import { destinationsOf } from "../../src/import/links/rewrite.ts";
import { startBlog } from "../support/blog.ts";
import { importTo, markdown, picture, rowsOf } from "./importing.ts";
import { folderOf, readFile, readFolder } from "./sources.ts";

/** The note `Trips/Log.md` with this text, in a small vault. */
async function log(text, files = {}) {
  const vault = await readFolder({
    ".obsidian/app.json": "{}",
    "Trips/Log.md": text,
    "Trips/Harbour.md":
      "Boats %%mine%% lie here. ^boats\n\n## Tides\n\nTwice a day.[^1]\n\n## Fees\n\nHigh.\n\n[^1]: Mostly.",
    "Secret plan.md": markdown({ publish: false }, "Sell the boat"),
    "Next year.md": markdown({ date: "2999-01-01" }, "Buy a boat"),
    "Files/old/map.png": "png",
    ...files,
  });
  return { ...vault, entry: vault.entries.find(({ key }) => key.endsWith("Log.md")) };
}

test.each([
  ["One %%secret%% two", "One two"],
  ["One\n\n%%\nsecret\n\n# secret\n%%\n\nTwo", "One\n\n\nTwo"],
  ["- One\n\t- %%secret%%\n\t- Two %%secret%%", "- One\n\t- Two"],
  ["> One\n> %%secret\n> secret%%\n> Two", "> One  \n> Two"],
  ["One\n%%\n```js\nsecret\n```\n%%\nTwo", "One  \nTwo"],
  ["One\n%%\n```mermaid\n%% secret\nsecret\n```\nsecret %%\nTwo", "One  \nTwo"],
  ["%%\n```\nsecret\n%%\nOne\n```\ncode\n```\n%%secret%%", "One\n```\ncode\n```"],
  ["One %%secret `%%` secret%% two", "One two"],
  ["One %%a ` secret%% two `code` %%secret%%", "One two `code`"],
  ["$a %%secret%% b$ <!-- %%secret%% --> <pre>%%secret%%</pre>", "$a b$ <!-- --> <pre></pre>"],
  ["> ```\n> code\n\n%%secret%%\n\n```\ncode\n```", "> ```\n> code\n\n\n```\ncode\n```"],
  ["```ad-tip\ntitle: Go\nOne %%secret%%\n```", "> [!TIP] Go\n> One"],
  ["One %%secret ![[map.png]] #secret\n\nsecret", "One"],
  ["`%%a%%`\n\n```\n%%b%%\n```\n\n    %%c%%", "`%%a%%`\n\n```\n%%b%%\n```\n\n    %%c%%"],
])("private notes in %j", async (text, body) => {
  const { entry } = await log(text);

  expect(entry).toMatchObject({ body, categories: [] });
});

test("a lone note loses its private notes too, also from its title and summary", async () => {
  const text = markdown({ description: '"Calm %%secret%%"' }, "# Sea %%secret%%\n\nText");
  const { entry, warnings } = await readFile(text, "a.md");

  expect(entry).toMatchObject({ title: "Sea", summary: "Calm", body: "Text" });
  expect(warnings).toEqual(["Sea: Its private notes, between %% and %%, were left out."]);
});

test("a Hugo site showed its %% and [[brackets]], and keeps them", async () => {
  const body = "In R, 7 %% 2 and 9 %% 2 are x[[one]].";
  const { entry } = await readFolder({ "hugo.toml": "", "content/a.md": markdown({}, body) });

  expect(entry.body).toBe(body);
});

test.each([
  ["[[Harbour]] [[harbour|the port]]", "[Harbour](/Trips/Harbour.md) [the port](/Trips/Harbour.md)"],
  ["[[Trips/Harbour#Tides]]", "[Trips/Harbour > Tides](/Trips/Harbour.md#tides)"],
  ["[[#High water]] [[Harbour#^boats]]", "[High water](#high-water) [Harbour](/Trips/Harbour.md)"],
  ["| [[Harbour\\|port]] |", "| [port](/Trips/Harbour.md) |"],
  ["[[Nowhere]] [[Secret plan|a plan]] `[[Harbour]]`", "Nowhere a plan `[[Harbour]]`"],
  ["![[map.png]] ![[MAP.png|The bay|300]]", "![](/Files/old/map.png) ![The bay](/Files/old/map.png)"],
  [
    "![Bay|200](map.png) [a](Trips/Harbour.md#Tides)",
    "![Bay](/Files/old/map.png) [a](/Trips/Harbour.md#tides)",
  ],
  ["![[Harbour#^boats]]", "Boats lie here."],
  ["> ![[Harbour#Fees]]", "> ## Fees\n>\n> High.\n>\n> [^199-1]: Mostly."],
  ["![[Harbour#Tides]]", "## Tides\n\nTwice a day.[^199-1]\n\n\n\n[^199-1]: Mostly."],
  ["One![[Secret plan]]![[Next year]]![](Secret%20plan.md)", "One"],
  ["One ![[Log]]", "One [Log](/Trips/Log.md)"],
  ["> [!faq] Why\n> So\n\n> [!bug]-\n> Oh", "> [!NOTE] Why\n> So\n\n> [!CAUTION] Bug\n> Oh"],
  ["==Look==^[An aside] ^id\nhere", "<mark>Look</mark>[^aside-1]  \nhere\n\n[^aside-1]: An aside"],
  ["One\n\n```dataview\nLIST FROM #secret\n```", "One"],
])("Obsidian's %j", async (text, body) => {
  expect((await log(text)).entry.body).toBe(body);
});

test("links lead to notes and files wherever they are", async () => {
  const { entry, links } = await log("[[Port]] ![[a#1.png]] ![[50% off.png]]", {
    "Quay.md": markdown({ aliases: "[Port]" }),
    "x/50% off.png": "png",
  });

  const targets = destinationsOf(entry.body).map((each) => links.resolve(each, entry));
  expect(targets.map(({ key, file }) => key ?? file.path)).toEqual(["markdown:Quay.md", "x/50% off.png"]);
});

test("templates and unused files stay behind, and are named", async () => {
  const { entries, all, warnings } = await log("#sailing #1", {
    "99 Templates/Daily.md": "Today",
    "Meta/Book.md": "---\ncreated: {{date}}\n---\nBy",
    "Security.md": markdown({ author: '"[[People/Ann]]"', tags: '["#locks"]', url: "/elsewhere/" }),
  });

  expect(entries.map(({ title, status }) => `${title}: ${status}`)).toEqual([
    "Next year: published",
    "Secret plan: draft",
    "Security: published",
    "Harbour: published",
    "Log: published",
  ]);
  expect(entries[2]).toMatchObject({ author: "Ann", categories: ["locks"], addresses: [] });
  expect(entries[4].categories).toEqual(["sailing"]);
  expect(all("media")).toEqual([]);
  expect(warnings).toContain("Left out, as templates: 99 Templates/Daily.md, Meta/Book.md.");
  expect(warnings).toContain("Left out, as no note uses them: Files/old/map.png.");
});

test("a vault's own settings name its templates and its kind of line break", async () => {
  const { entries } = await readFolder({
    ".obsidian/templates.json": '{ "folder": "Meta/Forms" }',
    ".obsidian/app.json": '{ "strictLineBreaks": true }',
    "Meta/Forms/Day.md": "Today",
    "Log.md": "One\ntwo",
  });

  expect(entries).toMatchObject([{ title: "Log", body: "One\ntwo" }]);
});

test("once a note is marked for publishing, the others are drafts", async () => {
  const { entries, entry } = await log(markdown({ publish: true }, "See ![[Harbour]]"));

  expect(entries.filter(({ status }) => status === "published")).toEqual([entry]);
  expect(entry.body).toBe("See");
});

test("readers of an imported vault find its links and pictures, and nothing private", async () => {
  const blog = await startBlog();
  const vault = folderOf({
    "Log.md":
      "To [[harbour|the port]] %%Secretword ![[scan.png]]%%\n\n![[Harbour]]\n\n![[Plan]]\n\n![[map.png]]",
    "Trips/Harbour.md": "> [!faq] Why\n> Boats %%Secretword%% lie here.",
    "Trips/Plan.md": markdown({ publish: false }, "Secretword"),
    "Templates/Day.md": "Secretword",
    "Files/map.png": await picture(),
    "Files/scan.png": await picture("blue"),
  });

  await importTo(blog, vault);

  const page = await blog.read("/posts/log/");
  expect(page).toContain('href="/posts/harbour/">the port</a>');
  expect(page).toMatch(/callout-title">Why<.*Boats lie here.*src="\/media\/map/s);
  expect(await blog.filesWith("ecretword")).toEqual([]);
  expect((await rowsOf(blog, "media")).map(({ name }) => name)).toEqual(["map.png"]);
});

test("a Quartz site", async () => {
  const { entries, all, links } = await readFolder({
    "quartz.config.ts": `const config: QuartzConfig = {
      configuration: { pageTitle: "Garden", locale: "de-DE", baseUrl: "old.example", ignorePatterns: ["private", "**/*.wip.md"] },
      plugins: { filters: [Plugin.RemoveDrafts()] } }`,
    "docs/a.md": "A",
    "docs/b.md": "B",
    "content/index.md": markdown({ title: "Welcome" }, "[a](notes/Sea%20&%20sky.md)"),
    "content/notes/Sea & sky.md": markdown({ aliases: "[Old name]" }, "One\ntwo"),
    "content/notes/a.wip.md": "Soon",
    "content/private/diary.md": "Dear diary",
  });

  expect(all("site")).toMatchObject([{ title: "Garden", language: "de-DE", homePage: entries[0].key }]);
  expect(entries).toMatchObject([
    { kind: "page" },
    { body: "One\ntwo", addresses: ["/notes/Sea--and--sky/", "/Old-name/"] },
  ]);
  expect(links.resolve(destinationsOf(entries[0].body)[0], entries[0]).key).toBe(entries[1].key);
});
