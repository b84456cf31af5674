#!/usr/bin/env node
// How long the Design page's preview takes to follow a change.
// Each kind is made on the home page and on a post, and timed from the control's event to the next paint.
// It fails if the preview then lacks the change.
// usage: design.mjs [--posts 10000] [--runs 10]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { launchChromium } from "../test/support/chromium.mjs";
import { median } from "./measure.mjs";
import { OWNER, Pressrun } from "./pressrun.mjs";

const { values: options } = parseArgs({
  options: { posts: { type: "string", default: "10000" }, runs: { type: "string", default: "10" } },
});

const SHOWN = "iframe:not([inert])";
const THEMES = readdirSync(join(import.meta.dirname, "../layouts")).filter(
  (name) => !["builtin", "starter"].includes(name),
);
const PAIRS = { editorial: "Fraunces", geometric: "Jost", friendly: "Nunito", classic: "Lora" };
const inTurn = (list, run) => list[run % list.length];

/** Each gives a field, its next value, and what the preview's HTML must then hold. */
const CHANGES = {
  "Accent colour": (run) => ["accent_color", ...Array(2).fill(`#${(0xaa0000 + run).toString(16)}`)],
  Fonts: (run) => ["fonts", ...inTurn(Object.entries(PAIRS), run)],
  "Footer text": (run) => ["footer_text", `Footer ${run}.`, `Footer ${run}.`],
  Theme: (run) => ["theme", inTurn(THEMES, run), `/${inTurn(THEMES, run)}.css`],
};

/** Runs in either page. Leaves in `painted` the time of the first painting after the element changes. */
function watch(element, changes) {
  window.painted = new Promise((resolve) => {
    new MutationObserver((records, observer) => {
      if (!records.some(({ type, removedNodes }) => type === "attributes" || removedNodes.length > 0)) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
    }).observe(element, changes);
  });
}

function change([name, value]) {
  const controls = [...document.getElementsByName(name)];
  const control = controls.find((one) => one.type !== "radio" || one.value === value);
  const started = Date.now();
  Object.assign(control, { value, checked: true }).dispatchEvent(new Event("input", { bubbles: true }));
  return started;
}

const settled = (page) => page.locator(".design-screen[aria-busy=false]").waitFor();

async function measure(page, [name, value, mark]) {
  const html = page.locator(SHOWN).contentFrame().locator("html");
  const screen = page.locator(".design-screen");
  await html.evaluate(watch, { attributeFilter: ["style"] });
  await screen.evaluate(watch, { childList: true });
  // The frame sets a colour or fonts itself. For the rest, another frame takes its place.
  const paintings = [html, screen].map((watched) => watched.evaluate(() => window.painted));
  const first = Promise.any(paintings);
  const started = await page.evaluate(change, [name, value]);
  const [at] = await Promise.all([first, paintings[1]]);
  await settled(page);
  if (!(await html.innerHTML()).includes(mark)) throw new Error(`The preview lacks ${mark}.`);
  return at - started;
}

const browser = await launchChromium({ optimised: true });
const folder = mkdtempSync(join(tmpdir(), "pressrun-design-"));
let pressrun;
try {
  const corpus = join(folder, "corpus");
  execFileSync(process.execPath, [join(import.meta.dirname, "make-corpus.mjs"), corpus, options.posts]);
  pressrun = await Pressrun.create(join(folder, "data"));
  await pressrun.run(["site", "set", "bench", "search=false", "timezone=Europe/Berlin"]);
  await pressrun.run(["import", "bench", corpus]);
  await pressrun.start();
  await pressrun.settled();

  const baseURL = `http://localhost:${pressrun.port}`;
  const page = await browser.newPage({ baseURL, viewport: { width: 1280, height: 800 } });
  await page.request.post("/login", { form: OWNER });
  const opened = performance.now();
  await page.goto("/sites/1/design");
  await settled(page);
  console.log(`${options.posts} posts, Chromium ${browser.version()}`);
  console.log(`Opening the page, until its preview shows: ${Math.round(performance.now() - opened)} ms\n`);
  console.log("| Change | Page | Median | Slowest |\n|---|---|---|---|");
  let done = 0;
  for (const place of ["Home", "Post"]) {
    await page.getByRole("button", { name: place, exact: true }).click();
    await settled(page);
    for (const [label, next] of Object.entries(CHANGES)) {
      const times = [];
      for (let count = 0; count < Number(options.runs); count++)
        times.push(await measure(page, next(done + count)));
      console.log(`| ${label} | ${place} | ${Math.round(median(times))} ms | ${Math.max(...times)} ms |`);
    }
    done += Number(options.runs);
  }
} finally {
  await browser.close();
  await pressrun?.stop();
  rmSync(folder, { recursive: true, force: true });
}
