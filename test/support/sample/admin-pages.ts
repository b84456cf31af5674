// Every admin page of a sample installation.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { unlinkedPages } from "./installation.ts";

const HANDLER_STARTS = "tracing:fastify.request.handler:start";
/** Query parameters that make another page of the same route. */
const VARYING = ["filter", "kind", "status"];
/** Downloads, and routes whose records are not alike. */
const FILES = /\.zip$|\/media\/files\/|\/download$/;
const EACH_RECORD = /\/(imports|operator\/sites)\/\d+$/;

/** What links lead to, one of each kind, as `{ url, response }`. */
export async function linkedPages(blog) {
  const waiting = new Set([blog.base, "/sites"]);
  const kinds = new Set();
  const pages = [];
  for (const url of waiting) {
    const { pathname, searchParams } = new URL(url, blog.server.url);
    const route = EACH_RECORD.test(pathname)
      ? pathname
      : pathname.replace(/\d+/g, "N").replace(/(?<=\/theme\/)[^/]+(?=\/)|(?<=^\/help\/).+/, "T");
    const kind = [route, ...VARYING.map((name) => searchParams.get(name))].join(" ");
    if (kinds.has(kind) || FILES.test(pathname)) continue;
    kinds.add(kind);
    const response = await blog.request({ url });
    expect(response.statusCode, url).toBeLessThan(400);
    if (!response.headers["content-type"]?.startsWith("text/html")) continue;
    pages.push({ url, response });
    for (const link of response.$("a[href^='/']")) waiting.add(link.attribs.href);
  }
  return pages;
}

/** Fails if a template that makes a whole page is not among them, so that a new page is not forgotten. */
export async function everyAdminPage(installation) {
  const shown = watchViews();
  const linked = await linkedPages(installation.blog);
  const unlinked = (await unlinkedPages(installation)).map((response) => ({
    url: response.raw.req.url,
    response,
  }));
  const views = readdirSync("views", { recursive: true })
    .filter((path) => path.endsWith(".eta") && !/^layouts/.test(path))
    .filter((path) => readFileSync(`views/${path}`, "utf8").includes("layout("))
    .map((path) => path.slice(0, -".eta".length));
  expect(
    views.filter((view) => !shown.has(view)),
    "Add these to unlinkedPages",
  ).toEqual([]);
  return [...linked, ...unlinked];
}

/** The names of the views that are rendered from now on. */
function watchViews() {
  const shown = new Set();
  const watch = ({ reply }) => {
    const { view } = reply;
    reply.view = (name, ...rest) => shown.add(name) && view.call(reply, name, ...rest);
  };
  subscribe(HANDLER_STARTS, watch);
  onTestFinished(() => unsubscribe(HANDLER_STARTS, watch));
  return shown;
}
