import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { expect } from "vitest";
import { installTheme } from "../../../src/content/themes/themes.ts";
import { tempFolder } from "../../support/blog.ts";

export function zipOf(files) {
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]))),
  );
}

export function folderOf(files, name = "plain") {
  const folder = join(tempFolder(), name);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export async function upload(blog, name, content) {
  const form = new FormData();
  form.set("file", new Blob([content]), name);
  const body = new Response(form);
  const headers = { "content-type": body.headers.get("content-type") };
  const payload = Buffer.from(await body.arrayBuffer());
  return blog.request({ method: "POST", url: `${blog.base}/theme/upload`, headers, payload });
}

/** Uploads a theme and chooses it. */
export async function install(blog, name, files) {
  const response = await upload(blog, `${name}.zip`, zipOf(files));
  expect(response.statusCode, response.$(".alert").text()).toBe(303);
  await blog.submit("/theme", { theme: name });
}

/** Stores a theme untried, as the import of an export does. */
export function store(blog, name, files: Record<string, string>) {
  const contents = Object.entries(files).map(([path, text]) => [path, Buffer.from(text)] as const);
  return installTheme(blog.db, blog.site, name, new Map(contents));
}

/** Opens a URL on a site's origin, as someone who is not signed in. */
export function follow(blog, url) {
  const { host, pathname } = new URL(url);
  return blog.request({ url: pathname, headers: { host, cookie: "" } });
}
