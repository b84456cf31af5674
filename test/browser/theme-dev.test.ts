import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { violations } from "../support/axe.ts";
import { startBlog, tempFolder } from "../support/blog.ts";
import { openTab } from "../support/browser.ts";
import { pressrun } from "../support/command.ts";
import { runDev, startWriting } from "../web/theme-dev/writer.ts";

test("a save shows where the writer had scrolled to, and a mistake covers the page until it is mended", async () => {
  const tab = await openTab();
  const blog = await startBlog({ posts: 1, settings: { comments: "true" } });
  const page = (words) =>
    `<!DOCTYPE html>\n<div style="height: 5000px"></div>{% render "partials/comments.html" %}\n<h1>${words}</h1>`;
  const dev = await startWriting(blog, { "_default/single.html": page("First") });
  const save = (words) => dev.save("_default/single.html", page(words));
  const heading = (name) => tab.getByRole("heading", { name, exact: true }).waitFor();
  const mistake = tab.getByRole("alert");
  const isInPlace = () => expect.poll(() => tab.evaluate(() => scrollY)).toBe(1234);
  await tab.goto(`${dev.url}posts/post-1/`);
  await tab.evaluate(() => scrollTo(0, 1234));

  save("Second");
  await heading("Second");
  await isInPlace();

  // One that parsing finds, and one that only rendering does.
  for (const [wrong, cause] of [
    ["{{ page.Title | shout }}", "undefined filter: shout"],
    ['{% render "partials/gone.html" %}', 'the theme has no file "partials/gone.html"'],
  ]) {
    save(wrong);
    await mistake.getByText(`_default/single.html, line 3: ${cause}.`).waitFor();
    expect(await mistake.locator("mark").textContent()).toBe(`3<h1>${wrong}</h1>`);
    await heading("Second");
  }
  // An open comment swallows the rest of the page, and the next save must still show.
  save("Third<!--");
  await heading("Third");
  save("Fourth");
  await heading("Fourth");
  expect(await mistake.count()).toBe(0);
  await isInPlace();

  await tab.locator("[name=author]").fill("Ann");
  await tab.locator("[name=body]").fill("A test.");
  await tab.locator("form button").click();
  await tab.getByText("Forms send nothing from this preview.").waitFor();
  expect(await blog.db.selectFrom("comments").select("id").execute()).toEqual([]);
  dev.child.kill();
  await tab.getByText("has stopped").waitFor();
});

const TUTORIAL = readFileSync("docs/themes/tutorial.md", "utf8");
/** A code block with the sentence before it, or a sentence that changes a few words of a file. */
const INSTRUCTION =
  /^(?<before>.*)\n\n```(?<kind>\w+)\n(?<text>[^`]*)```|^In `(?<file>\S+)`, change `(?<from>.+?)` to `(?<to>.+?)`/gm;

test("the tutorial works as it is printed", async () => {
  const tab = await openTab();
  const blog = await startBlog({ posts: 4 });
  const cwd = tempFolder();
  const inTheme = (path) => join(cwd, "harbour", path);
  const shown = (selector) => expect.poll(() => tab.locator(selector).allInnerTexts().catch(String));
  const banner = (property) =>
    expect.poll(() =>
      tab
        .locator(".welcome")
        .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property)
        .catch(String),
    );
  let dev;

  async function run(command) {
    const args = command.replace(/^pressrun /, "").split(" ");
    if (args[1] === "dev") {
      dev = await runDev(blog, args, cwd);
      return tab.goto(dev.url);
    }
    dev?.child.kill("SIGINT");
    expect(await pressrun(blog.server.services.config.dataDir, args, { cwd })).toMatchObject({ status: 0 });
  }

  async function follow({ before = "", kind, text, file, from, to }) {
    const [, verb, path] = /^(Replace|Create|Add to the end of) `(\S+)`/.exec(before) ?? [];
    if (file) writeFileSync(inTheme(file), readFileSync(inTheme(file), "utf8").replace(from, to));
    else if (kind === "sh") for (const command of text.trim().split("\n")) await run(command);
    else if (kind === "text") await shown("pressrun-theme-dev li").toEqual([text.trim()]);
    else (verb.startsWith("Add") ? appendFileSync : writeFileSync)(inTheme(path), text);
  }

  const seenAfter = [
    async () => {
      await shown(".card p").toEqual(["Text 4.", "Text 3.", "Text 2.", "Text 1."]);
      expect(await violations(tab)).toEqual([]);
    },
    async () => {
      await shown(".card p").toEqual(Array(4).fill("1 min read"));
      await shown(".card time").toContain("4 Jan 2020");
    },
    async () => {
      await shown(".card h2").toEqual(["Post 4", "Post 3", "Post 2"]);
      await shown("a[rel=next]").toHaveLength(1);
    },
    () => banner("text-align").toBe("center"),
    async () => {
      await shown(".welcome").toEqual(["Welcome aboard"]);
      await banner("--brand").toBe("#006677");
      await shown("pressrun-theme-dev").toEqual([]);
      expect(await blog.read("/")).not.toContain("min read");
    },
    async () => {
      expect((await blog.html("/"))(".welcome").text()).toBe("Welcome aboard");
      expect(await blog.titlesAt("/")).toEqual(["Post 4", "Post 3", "Post 2"]);
      expect(await blog.titlesAt("/page/2/")).toEqual(["Post 1"]);
      expect(await blog.read("/style.css")).toContain(".welcome");
      expect((await blog.html("/posts/post-1/"))(".prose").text().trim()).toBe("Text 1.");
    },
  ];
  const steps = TUTORIAL.split(/^## /m).slice(1);
  expect(steps).toHaveLength(seenAfter.length);
  for (const [index, step] of steps.entries()) {
    for (const { groups } of step.matchAll(INSTRUCTION)) await follow(groups);
    await seenAfter[index]();
  }
});
