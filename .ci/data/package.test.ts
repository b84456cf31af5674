// Unpacks `npm pack`'s tarball away from the checkout, beside links to its declared dependencies and nothing else.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { plain } from "../../test/media/images.ts";
import { PASSWORD, tempFolder } from "../../test/support/blog.ts";
import { openTab } from "../../test/support/browser.ts";

function install() {
  const folder = tempFolder();
  const root = join(folder, "node_modules/pressrun");
  const pack = ["pack", "--json", "--ignore-scripts", "--pack-destination", folder];
  const [{ filename, files }] = JSON.parse(execFileSync("npm", pack, { maxBuffer: 2 ** 24 }));
  mkdirSync(root, { recursive: true });
  execFileSync("tar", ["-xzf", join(folder, filename), "-C", root, "--strip-components=1"]);
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const optional = Object.keys(manifest.optionalDependencies).filter((name) =>
    existsSync(`node_modules/${name}`),
  );
  for (const name of [...Object.keys(manifest.dependencies), ...optional]) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(join("node_modules", name)), link);
  }
  return { root, manifest, paths: files.map(({ path }) => path) };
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

test("the tarball holds the product alone, and publishes a post from another working folder", async () => {
  const { root, manifest, paths } = install();
  expect([...new Set(paths.map((path) => path.split("/")[0]))].sort().join(" ")).toBe(
    "CONTRIBUTING.md LICENSE README.md dist docs hosting layouts package.json sample static views",
  );
  const bundles = paths.filter((path) => /^dist\/[^/]+\.js$/.test(path)).map((path) => join(root, path));
  const imported = await packagesImportedBy(bundles);
  expect(imported).toContain("ssh2");
  expect(imported.filter((name) => !(name in manifest.dependencies))).toEqual([]);

  const tab = await openTab();
  const missing = [];
  tab.on("response", (response) => response.status() >= 400 && missing.push(response.url()));
  await tab.goto(await serve(join(root, manifest.bin.pressrun)));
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
});
