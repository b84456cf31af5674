#!/usr/bin/env node
// From saving a template until Chromium has drawn the change, with `pressrun theme dev` and with `hugo server`.
// usage: theme-dev.mjs [--posts 10000] [--runs 10]
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { launchChromium } from "../test/support/chromium.mjs";
import { freePort, median, repeat, stop } from "./measure.mjs";
import { hugo } from "./peers.mjs";
import { Pressrun } from "./pressrun.mjs";

const { values: options } = parseArgs({
  options: { posts: { type: "string", default: "10000" }, runs: { type: "string", default: "10" } },
});

/** Runs in every page that is loaded, and tells which save it has drawn. */
function announce() {
  addEventListener("DOMContentLoaded", () =>
    requestAnimationFrame(() =>
      setTimeout(() => console.log(`drawn ${document.querySelector("main").dataset.save} ${Date.now()}`)),
    ),
  );
}

/** Edits the frame, which every page has, while the home page and then a post is open. */
async function measure(name, [command, ...args], spawning, frame) {
  const url = `http://127.0.0.1:${await freePort()}`;
  const source = readFileSync(frame, "utf8");
  const started = Date.now();
  const server = spawn(command, [...args, "--port", new URL(url).port], { ...spawning, stdio: "ignore" });
  const page = await browser.newPage();
  try {
    while (
      !(await fetch(url).then(
        ({ ok }) => ok,
        () => false,
      ))
    ) {
      if (server.exitCode !== null) throw new Error(`${name} ended with ${server.exitCode}.`);
      await setTimeout(50);
    }
    const cells = [name, `${Date.now() - started} ms`];
    await page.addInitScript(announce);
    let saves = 0;
    for (const address of ["/", "/posts/post-1/"]) {
      await page.goto(url + address);
      const times = await repeat(Number(options.runs), async () => {
        await setTimeout(2000);
        const predicate = (message) => message.text().startsWith(`drawn ${saves} `);
        const drawn = page.waitForEvent("console", { predicate, timeout: 120_000 });
        const saved = Date.now();
        writeFileSync(frame, source.replace("<main", `<main data-save="${++saves}"`));
        return Number((await drawn).text().split(" ")[2]) - saved;
      });
      cells.push(`${Math.round(median(times))} ms (${Math.max(...times)})`);
    }
    console.log(`| ${cells.join(" | ")} |`);
  } finally {
    await page.close();
    await stop(server);
  }
}

const browser = await launchChromium({ optimised: true });
const work = mkdtempSync(join(tmpdir(), "pressrun-theme-dev-"));
try {
  const [corpus, theme] = [join(work, "corpus"), join(work, "theme")];
  execFileSync(process.execPath, [join(import.meta.dirname, "make-corpus.mjs"), corpus, options.posts]);
  const pressrun = await Pressrun.create(join(work, "data"));
  await pressrun.run(["import", "bench", corpus]);
  await pressrun.run(["theme", "new", theme]);

  console.log(`${options.posts} posts, Chromium ${browser.version()}. The median, and the slowest.\n`);
  console.log("| Server | Start | Home page | A post |\n|---|---|---|---|");
  const dev = [
    process.execPath,
    join(import.meta.dirname, "../dist/pressrun.js"),
    "theme",
    "dev",
    "bench",
    theme,
  ];
  await measure("pressrun theme dev", dev, { env: pressrun.env }, join(theme, "_default/baseof.html"));
  const { missing, version } = hugo(work, corpus);
  const cwd = join(work, "hugo");
  if (missing) console.log(`\nHugo was left out: ${missing}`);
  else {
    const server = [
      "hugo",
      "server",
      "--bind",
      "127.0.0.1",
      "--baseURL",
      "http://127.0.0.1/",
      "--renderToMemory",
    ];
    await measure(`hugo server ${version}`, server, { cwd }, join(cwd, "layouts/_default/baseof.html"));
  }
} finally {
  await browser.close();
  rmSync(work, { recursive: true, force: true });
}
