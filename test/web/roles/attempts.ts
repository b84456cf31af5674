// Turns the lines of routes.ts into requests, and reads what they left in the database.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { picture } from "../../import/importing.ts";
import { formBody, startBlog } from "../../support/blog.ts";
import { multipart } from "../api/client.ts";
import { NAMED_AFTER } from "./records.ts";
import { Own } from "./routes.ts";

export const PICTURE = await picture();

/** Starts a blog, and gives every route that Fastify was told of. */
export async function startWithRoutes(options) {
  const told = [];
  const listen = ({ fastify }) => fastify.addHook("onRoute", (route) => told.push([route.url, route]));
  subscribe("fastify.initialization", listen);
  const blog = await startBlog(options).finally(() => unsubscribe("fastify.initialization", listen));
  // Read only now, since later hooks add to a route's config. Fastify gives a GET a HEAD with the same hooks.
  const registered = told.flatMap(([url, { method, config = {} }]) => {
    const path = url.replace(/\(.*?\)/g, "").replace(/(.)\/$/, "$1");
    return [method].flat().map((one) => ({ method: one.replace("HEAD", "GET"), path, config }));
  });
  return { blog, registered, routes: new Set(registered.map(({ method, path }) => `${method} ${path}`)) };
}

/** The places where a route's line names a record: its path's parameters, and its `own(…)` fields. */
export function placesOf({ path, send, id }) {
  const inPath = [...path.matchAll(/(\w+)\/(:(?!siteID)\w+)/g)].map(([, word, name]) => ({
    name,
    record: (name === ":id" && id) || NAMED_AFTER[word],
  }));
  const inFields = Object.entries(send).filter(([, value]) => value instanceof Own);
  return [...inPath, ...inFields.map(([name, { record }]) => ({ name, record }))];
}

export async function keysFor(route, records) {
  const keys = {};
  for (const { name, record } of placesOf(route)) keys[name] = await records[record](keys[":id"]);
  return keys;
}

/** `who` has a session in `token` and an API token in `secret`; a stranger has neither. */
export async function attempt(route, who, blog, keys, extra = {}) {
  const { method, path, send, file } = route;
  const isApi = path.startsWith("/api/");
  const spell = (value, name) =>
    value instanceof Own ? value.spell(keys[name]) : typeof value === "function" ? value(blog) : value;
  const fields = Object.fromEntries(Object.entries(send).map(([name, value]) => [name, spell(value, name)]));
  let url = path
    .replace(/:\w+/g, (name) => (name === ":siteID" ? blog.site.id : keys[name]))
    .replace("*", "x");
  const headers = {};
  if (who.token) headers.cookie = `pressrun_session=${who.token}`;
  if (who.secret && (route.byToken || isApi)) headers.authorization = `Bearer ${who.secret}`;
  let payload;
  if (method === "GET") url += `?${formBody(fields)}`;
  else if (file) payload = multipart(["file", ...file(PICTURE).reverse()]);
  else if (isApi || route.json) payload = fields;
  else {
    payload = formBody({ ...extra, ...fields });
    headers["content-type"] = "application/x-www-form-urlencoded";
  }
  const response = await blog.server.app.inject({ method, url, headers, payload });
  const status = response.statusCode;
  const isSignIn = status === 401 || (status === 303 && response.headers.location.startsWith("/login"));
  const said = JSON.stringify(response.headers) + response.body;
  return { status, isSignIn, said, label: `${method} ${path} as ${who.name}, at ${url}: ${status}` };
}

/** Every row, or those of one owner and their site. */
export async function rowsOf(db, blog = undefined) {
  const rows = {};
  const ids = (table) => db.selectFrom(table).select("id").where("site_id", "=", blog.site.id);
  for (const { name, columns, schema = "public" } of await db.introspection.getTables()) {
    const has = (wanted) => columns.some((column) => column.name === wanted);
    const theirs =
      blog &&
      [
        has("site_id") && ["site_id", "=", blog.site.id],
        has("user_id") && ["user_id", "=", blog.user.id],
        has("entry_id") && ["entry_id", "in", ids("entries")],
        has("category_id") && ["category_id", "in", ids("categories")],
        has("section_id") && ["section_id", "in", ids("sections")],
        has("byline_id") && ["byline_id", "in", ids("bylines")],
        has("target_id") && ["target_id", "in", ids("deploy_targets")],
        name === "sites" && ["id", "=", blog.site.id],
        name === "users" && ["id", "=", blog.user.id],
      ].filter(Boolean);
    if (schema !== "public" || theirs?.length === 0) continue;
    const all = db.selectFrom(name).selectAll();
    const found = await (theirs
      ? all.where((row) => row.or(theirs.map((one) => row(...one))))
      : all
    ).execute();
    rows[name] = found.map(({ last_used_at, ...row }) => JSON.stringify(row)).sort();
  }
  return rows;
}
