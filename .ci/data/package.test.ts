// Installs Pressrun with npm, away from the checkout, from its tarball and from a Git URL, and publishes a post with each.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { plain } from "../../test/media/images.ts";
import { PASSWORD, tempFolder } from "../../test/support/blog.ts";
import { openTab } from "../../test/support/browser.ts";
import { copyCheckout, run, startRegistry } from "./packages.ts";

/** Each gives what follows `npm install`. */
const SOURCES = {
  async "the tarball"(env) {
    const folder = tempFolder();
    await run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", folder], { env });
    return join(folder, readdirSync(folder)[0]);
  },
  async "a Git URL"(env) {
    const cwd = tempFolder();
    copyCheckout(cwd);
    const commit = "git -c user.name=Test -c user.email=test@example.test commit -qm Release";
    await run("sh", ["-c", `git init -q && git add . && ${commit}`], { cwd, env });
    return `git+file://${cwd}`;
  },
};

/** Into an empty folder, with the package.json that the manual gives. */
async function install(source) {
  const { PATH, TMPDIR } = process.env;
  const env = { PATH, TMPDIR, HOME: tempFolder(), ...(await startRegistry()).env };
  const cwd = tempFolder();
  const [allowed] = /\{ "allowScripts".*\}/.exec(readFileSync("docs/hosting/install.md", "utf8"));
  writeFileSync(join(cwd, "package.json"), allowed);
  await run("npm", ["install", await SOURCES[source](env)], { cwd, env });
  return { root: join(cwd, "node_modules/pressrun"), bin: join(cwd, "node_modules/.bin/pressrun") };
}

/** Also those that only a rare command or format loads. */
async function packagesImportedBy(entryPoints) {
  const options = { bundle: true, packages: "external", platform: "node", format: "esm", splitting: true };
  const { metafile } = await build({
    ...options,
    entryPoints,
    outdir: "unused",
    write: false,
    metafile: true,
  });
  return Object.values(metafile.inputs)
    .flatMap(({ imports }) => imports)
    .filter(({ external, path }) => external && !isBuiltin(path) && /^[@\w]/.test(path))
    .map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
}

/** Gives the set-up link. */
async function serve(bin) {
  const env = { PATH: process.env.PATH, PORT: "0" };
  const server = spawn(bin, ["serve", "--json"], {
    cwd: tempFolder(),
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(server, "close");
  onTestFinished(async () => {
    server.kill();
    await ended;
  });
  const [printed] = await Promise.race([once(server.stdout, "data"), ended]);
  return JSON.parse(printed).setup_url;
}

test.for(Object.keys(SOURCES))(
  "%s installs the product alone, which publishes",
  { timeout: 600_000 },
  async (source) => {
    const { root, bin } = await install(source);
    const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const names = readdirSync(root).filter((name) => name !== "node_modules");
    expect(names.sort().join(" ")).toBe(
      "CONTRIBUTING.md LICENSE README.md dist docs hosting layouts package.json sample static views",
    );
    const scripts = readdirSync(join(root, "dist")).filter((name) => name.endsWith(".js"));
    const bundles = scripts.map((name) => join(root, "dist", name));
    const imported = await packagesImportedBy(bundles);
    expect(imported).toContain("ssh2");
    expect(imported.filter((name) => !(name in manifest.dependencies))).toEqual([]);

    const tab = await openTab();
    const missing = [];
    tab.on("response", (response) => response.status() >= 400 && missing.push(response.url()));
    await tab.goto(await serve(bin));
    await tab.fill("[name=title]", "Packed");
    await tab.fill("[name=email]", "owner@example.org");
    await tab.fill("[name=password]", PASSWORD);
    await tab.keyboard.press("Enter");
    await tab.waitForURL(/\/sites\/1/);
    const admin = new URL("/sites/1", tab.url()).href;
    const file = { name: "boat.png", mimeType: "image/png", buffer: await plain().png().toBuffer() };
    await tab.request.post(`${admin}/media`, { multipart: { file }, failOnStatusCode: true });

    await tab.goto(`${admin}/posts/new`);
    await tab.getByRole("button", { name: "Markdown", exact: true }).click();
    await tab.locator(".cm-content").fill("![A boat](/media/boat.png)\n\n$x^2$\n\n```js\nlet a;\n```");
    await tab.fill("#title", "Launched");
    await tab.getByRole("button", { name: "Publish", exact: true }).click();
    await tab.getByRole("button", { name: "Publish now" }).click();
    const address = await tab.getByRole("link", { name: "View post" }).getAttribute("href");
    await expect
      .poll(async () => (await tab.request.get(`${admin}/publishes/state`)).text())
      .toContain("Site is up to date");

    await tab.goto(new URL(address, tab.url()).href);
    expect(await tab.locator("article :is(math, .hljs-keyword)").count()).toBe(2);
    await expect
      .poll(() => tab.getByAltText("A boat").evaluate((image) => image.naturalWidth))
      .toBeGreaterThan(0);
    expect(missing).toEqual([]);
  },
);
