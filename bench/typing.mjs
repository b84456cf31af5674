#!/usr/bin/env node
// How long a key takes to show just after a long paste, on a slowed processor.
// It pastes HTML with headings, links, lists, quotes, code and tables, then sends 99 keys by the clock at about 100 words
// a minute: half at the end and half in the middle, with two pauses in which autosaves start. It fails if the form lacks
// what was typed. Processor time is the page's main thread's, with the work between keys. It needs two idle cores.
// usage: typing.mjs [--words 20000] [--slowdown 4] [--only browser,tiptap,visual,markdown]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import MarkdownIt from "markdown-it";
import { launchChromium } from "../test/support/chromium.mjs";
import { median, percentile } from "./measure.mjs";
import { OWNER, Pressrun } from "./pressrun.mjs";

const { values: options } = parseArgs({
  options: {
    words: { type: "string", default: "20000" },
    slowdown: { type: "string", default: "4" },
    only: { type: "string", default: "browser,tiptap,visual,markdown" },
  },
});

const AT_THE_END = "\nAnd so the long story comes to its end, at last.";
const IN_THE_MIDDLE = " One more thought belongs here, among the others. ";
/** Milliseconds from one key to the next, about 100 words a minute. The pause lets an autosave start. */
const GAP = { letter: 90, word: 180, pause: 1000 };
const TEXT = '[contenteditable="true"][aria-label="Text"]:visible';
const TABLE = "| Year | Place | Sum |\n|---|---|---|\n| 2019 | North | 12 |\n| 2020 | South | 34 |";

/** Generated posts end to end, as a web page's HTML: headings, emphasis, links, lists, quotes, code and tables. */
function longText(folder, words) {
  const posts = Math.ceil(words / 300);
  execFileSync(process.execPath, [join(import.meta.dirname, "make-corpus.mjs"), folder, String(posts)]);
  const blocks = Array.from({ length: posts }, (_, at) => {
    const [, body] = readFileSync(join(folder, `post-${at + 1}.md`), "utf8").split("---\n\n");
    return [...body.split("\n\n"), ...(at % 5 === 0 ? [TABLE] : [])];
  }).flat();
  let html = "";
  const parser = new MarkdownIt();
  for (let count = 0; count < words; ) {
    const block = parser.render(blocks.shift());
    count += block.replace(/<[^>]+>/g, "").match(/\w+/g).length;
    html += block;
  }
  return `${html}<p>Finis.</p>`;
}

/** The least that any editor which shows the whole text can take. Only the paste needs a script. */
async function openEditableBox(page) {
  const style = "max-width: 42rem; margin: auto; font: 18px/1.65 sans-serif";
  await page.setContent(
    `<!doctype html><div contenteditable="true" aria-label="Text" style="${style}"></div>`,
  );
  await page.locator(TEXT).evaluate((box) =>
    box.addEventListener("paste", ({ clipboardData }) => {
      box.innerHTML = clipboardData.getData("text/html");
      getSelection().collapse(box.lastChild, 1);
    }),
  );
  return [[], []];
}

async function openTiptap(page) {
  const entryPoints = [join(import.meta.dirname, "peers/tiptap.mjs")];
  const { outputFiles } = await build({ entryPoints, bundle: true, minify: true, write: false });
  await page.setContent("<!doctype html><body>");
  await page.addScriptTag({ content: outputFiles[0].text });
  return [[outputFiles[0].contents], [outputFiles[0].contents]];
}

/** Opens a new post in a mode. Gives the scripts that it needed before it could be typed in, and all that it loaded. */
async function openDesk(page, mode) {
  await page.goto("/sites/1/posts/new");
  await page.getByRole("button", { name: mode, exact: true }).click();
  await page.getByRole("button", { name: mode, exact: true, pressed: true }).waitFor();
  await page.addInitScript(() => {
    new MutationObserver((_changes, observer) => {
      if (!document.querySelector('[contenteditable="true"]')) return;
      window.readyAt = performance.now();
      observer.disconnect();
    }).observe(document, { childList: true, subtree: true });
  });
  await page.reload({ waitUntil: "networkidle" });
  const requests = await page.evaluate(() =>
    performance
      .getEntriesByType("resource")
      .filter(({ name }) => new URL(name).pathname.endsWith(".js"))
      .map(({ name, startTime }) => ({ name, isNeeded: startTime < window.readyAt })),
  );
  // A file that is asked for twice comes from the cache.
  const fetchAll = (some) =>
    Promise.all(
      [...new Set(some.map(({ name }) => name))].map(async (name) => (await page.request.get(name)).body()),
    );
  return [await fetchAll(requests.filter(({ isNeeded }) => isNeeded)), await fetchAll(requests)];
}

/** Runs in the page. A message that is posted from an animation frame arrives after that frame's painting. */
function watchKeys() {
  window.delays = [];
  const watch = ({ timeStamp }) =>
    requestAnimationFrame(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => window.delays.push(performance.now() - timeStamp);
      port2.postMessage(null);
    });
  addEventListener("keydown", watch, { capture: true });
}

async function paste(page, html) {
  const started = performance.now();
  await page.locator(TEXT).evaluate((text, html) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/html", html);
    text.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, html);
  await page.waitForFunction(() => document.activeElement.textContent.includes("Finis."));
  await painted(page);
  return performance.now() - started;
}

const painted = (page) =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => window.setTimeout(resolve))));

/** Keys go by the clock, as a writer's do, whether or not the page has dealt with the one before. */
async function type(page, text) {
  const presses = [];
  for (const key of text) {
    presses.push(page.keyboard.press(key === "\n" ? "Enter" : key));
    await setTimeout(key === "," ? GAP.pause : key === " " ? GAP.word : GAP.letter);
  }
  await Promise.all(presses);
}

async function measure(page, html) {
  const devtools = await page.context().newCDPSession(page);
  await page.locator(TEXT).click();
  await page.evaluate(watchKeys);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: Number(options.slowdown) });
  const pasting = await paste(page, html);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  await type(page, AT_THE_END);
  await page.evaluate(() => scrollTo({ top: document.body.scrollHeight / 2, behavior: "instant" }));
  await painted(page);
  await page.mouse.click(640, 400);
  await painted(page);
  await type(page, IN_THE_MIDDLE);
  await painted(page);
  const { metrics } = await devtools.send("Performance.getMetrics");
  const busy = 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  const delays = await page.evaluate(() => window.delays);
  if (delays.length !== AT_THE_END.length + IN_THE_MIDDLE.length) throw new Error("A key was not timed.");
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  return { pasting, delays, work: busy / delays.length };
}

/** A quick key counts for nothing unless the text that would be saved has the paste and every key. */
async function checkKept(page) {
  const text = await page.evaluate(() =>
    document.forms.entry ? new FormData(document.forms.entry).get("body") : document.body.textContent,
  );
  const isWhole = [AT_THE_END, IN_THE_MIDDLE].every((typed) => text.includes(typed.trim()));
  if (!isWhole || text.length < 5 * options.words) throw new Error("The editor lost text.");
}

const EDITORS = {
  browser: { name: "The browser’s own editable box", open: openEditableBox },
  tiptap: { name: "Bare Tiptap", open: openTiptap },
  visual: { name: "Visual mode", open: (page) => openDesk(page, "Visual") },
  markdown: { name: "Markdown mode", open: (page) => openDesk(page, "Markdown") },
};

const ms = (value) => `${Math.round(value)} ms`;
const kb = (files) => `${Math.round(files.reduce((sum, { length }) => sum + length, 0) / 1000)} KB`;

const browser = await launchChromium({ optimised: true });
const folder = mkdtempSync(join(tmpdir(), "pressrun-typing-"));
let pressrun;
try {
  const html = longText(join(folder, "corpus"), Number(options.words));
  pressrun = await Pressrun.create(join(folder, "data"));
  await pressrun.start();
  console.log(`${options.words} words, slowed ${options.slowdown} times, Chromium ${browser.version()}\n`);
  console.log(
    "| Editor | Key, median | Key, 95th percentile | Slowest | Processor time a key | Paste | Script to start (gzip) | Script in all (gzip) |",
  );
  console.log("|---|---|---|---|---|---|---|---|");
  for (const { name, open } of options.only.split(",").map((key) => EDITORS[key])) {
    const baseURL = `http://localhost:${pressrun.port}`;
    const page = await browser.newPage({ baseURL, viewport: { width: 1280, height: 800 } });
    await page.request.post("/login", { form: OWNER });
    const scripts = await open(page);
    const { pasting, delays, work } = await measure(page, html);
    await checkKept(page);
    const times = [median(delays), percentile(delays, 0.95), Math.max(...delays), work, pasting].map(ms);
    const sizes = scripts.map((files) => `${kb(files)} (${kb(files.map((file) => gzipSync(file)))})`);
    console.log(`| ${[name, ...times, ...sizes].join(" | ")} |`);
    await page.close();
  }
} finally {
  await browser.close();
  await pressrun?.stop();
  rmSync(folder, { recursive: true, force: true });
}
