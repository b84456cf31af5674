import { once } from "node:events";
import { createServer } from "node:http";
import sharp from "sharp";
import { onTestFinished } from "vitest";
import { siteById } from "../../src/content/sites/site.ts";
import { importInto } from "../../src/import/store/import-site.ts";

export async function importTo(blog, path, options = {}) {
  return importInto(
    { ...blog.server.services, db: blog.db },
    await siteById(blog.db, blog.site.id),
    path,
    options,
  );
}

export function rowsOf(blog, table) {
  return blog.db.selectFrom(table).selectAll().where("site_id", "=", blog.site.id).orderBy("id").execute();
}

/** Everything that an import may touch. */
export async function contentOf(blog) {
  const tables = [
    "entries",
    "categories",
    "comments",
    "redirects",
    "media",
    "sections",
    "friends",
    "menu_items",
    "root_files",
    "imports",
  ];
  return [
    await siteById(blog.db, blog.site.id),
    ...(await Promise.all(tables.map((table) => rowsOf(blog, table)))),
  ];
}

export function picture(background = "red", width = 20) {
  return sharp({ create: { width, height: 10, channels: 3, background } })
    .png()
    .toBuffer();
}

export function markdown(fields, body = "Text.") {
  const lines = Object.entries({ date: "2020-01-01", ...fields }).map(([key, value]) => `${key}: ${value}`);
  return `---\n${lines.join("\n")}\n---\n${body}`;
}

/** An old host on loopback. `requests` lists the paths that were asked for. */
export async function startHost(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    answer(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { requests, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` };
}
