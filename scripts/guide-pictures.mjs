// Takes the screenshots in docs/guides/pictures, of a new installation with the sample blog. Run `npm run build` first.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import sharp from "sharp";
import { launchChromium } from "../test/support/chromium.mjs";

const PICTURES = "docs/guides/pictures";
const WRITER = { email: "writer@example.org", password: "a password for samples" };

process.chdir(join(import.meta.dirname, ".."));
const folder = mkdtempSync(join(tmpdir(), "pressrun-pictures-"));
const bin = join(process.cwd(), "dist/pressrun.js");
// Away from the checkout, whose .env may name a real installation.
const apart = { cwd: folder, env: { PRESSRUN_DATA: folder, PORT: "0" } };
const pressrun = (...args) =>
  execFileSync(process.execPath, [bin, ...args], { ...apart, input: WRITER.password, stdio: "pipe" });

/** Every picture is half as wide again as it is high, which the manual's styles count on. */
async function take(tab, name, { x = 0, y = 0, width }) {
  await tab.evaluate(() => Promise.all(document.getAnimations().map(({ finished }) => finished)));
  const shot = await tab.screenshot({ clip: { x, y, width, height: (width * 2) / 3 } });
  const { size } = await sharp(shot)
    .resize(1200, 800)
    .webp({ quality: 72 })
    .toFile(`${PICTURES}/${name}.webp`);
  console.log(`${name}.webp: ${size} bytes`);
}

async function open(tab, url, width) {
  await tab.setViewportSize({ width, height: (width * 2) / 3 });
  await tab.goto(url, { waitUntil: "networkidle" });
}

const press = (tab, name) => tab.getByRole("button", { name, exact: true }).click();

async function atTheDesk(tab, site) {
  await open(tab, `${site}/posts/new`, 780);
  await tab.getByLabel("Title", { exact: true }).fill("Swifts again");
  await tab.getByRole("textbox", { name: "Text", exact: true }).click();
  await tab.keyboard.type("They are back!\n");
  await tab.keyboard.press("Control+s");
  await tab.waitForURL(/posts\/\d+/);
  await tab.locator(".toast").waitFor({ state: "detached" });

  await tab.setViewportSize({ width: 780, height: 760 });
  // Close up, so that these two can be read on a phone.
  const { x, y } = await tab.getByLabel("Title", { exact: true }).boundingBox();
  await tab.keyboard.type("/");
  await tab.getByRole("option", { name: "Quote" }).waitFor();
  await take(tab, "blocks", { x: x - 20, y: y + 60, width: 450 });

  await tab.keyboard.press("Backspace");
  await tab.keyboard.type("They are four days earlier this year.");
  await tab.getByText("They are four").evaluate(({ firstChild: text }) => {
    getSelection().setBaseAndExtent(text, 9, text, 26);
  });
  await tab.getByRole("button", { name: "Bold" }).waitFor();
  await tab.locator("#save-state[data-state=saved]").waitFor();
  await take(tab, "formatting", { x: x - 20, y: y - 55, width: 390 });

  await tab.setViewportSize({ width: 780, height: 520 });
  await press(tab, "Publish");
  await take(tab, "publish", { width: 780 });
}

async function takeAll(tab, url) {
  await tab.request.post(`${url}/login`, { form: WRITER });
  const site = `${url}/sites/1`;
  await tab.request.post(`${site}/theme`, { form: { theme: "broadsheet" } });
  pressrun("publish", "low-water");

  // The first page after a form has its notice.
  await tab.request.get(site);
  await open(tab, `${site}/posts`, 960);
  await take(tab, "posts", { width: 960 });

  await open(tab, `${site}/design`, 1140);
  await take(tab, "design", { width: 1140 });

  await atTheDesk(tab, site);
}

mkdirSync(PICTURES, { recursive: true });
pressrun("user", "add", WRITER.email, "--password-stdin");
pressrun("site", "add", "low-water", "--owner", WRITER.email, "--title", "Low Water");
pressrun("import", "low-water", join(process.cwd(), "sample"));
const browser = await launchChromium();
const server = spawn(process.execPath, [bin, "serve", "--json"], {
  ...apart,
  stdio: ["ignore", "pipe", "ignore"],
});
const ended = once(server, "exit");
try {
  const [line] = await once(createInterface(server.stdout), "line");
  await takeAll(await browser.newPage({ deviceScaleFactor: 3 }), JSON.parse(line).url);
} finally {
  await browser.close();
  server.kill();
  await ended;
  rmSync(folder, { recursive: true });
}
