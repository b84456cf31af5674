import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { tempFolder } from "../../support/blog.ts";
import { spawnPressrun } from "../../support/command.ts";

/** Starts `theme dev` on a free port, and gives its `url` once it has printed that. */
export async function runDev(blog, args, cwd = undefined) {
  const running = spawnPressrun(blog.server.services.config.dataDir, [...args, "--port", "0"], { cwd });
  const url = () => /http:\/\/127\.0\.0\.1:\d+\//.exec(running.output.stdout)?.[0];
  await expect.poll(() => url() ?? running.output.stderr, { timeout: 20_000 }).toMatch(/^http/);
  return { ...running, url: url() };
}

/** A folder with these files, by path, which `theme dev` is showing. */
export async function startWriting(blog, files) {
  const folder = join(tempFolder(), "mine");
  const save = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  for (const [path, text] of Object.entries(files)) save(path, text);
  const dev = await runDev(blog, ["theme", "dev", "blog", folder]);
  const get = (path, options = {}) => fetch(new URL(path, dev.url), { redirect: "manual", ...options });
  return { ...dev, folder, save, get, read: async (path) => (await get(path)).text() };
}
