import { addToken, SCOPE_NAMES } from "../../../src/accounts/api-tokens.ts";
import { startBlog } from "../../support/blog.ts";

export function tokenFor(blog, scopes = SCOPE_NAMES) {
  return addToken(blog.db, blog.site, blog.user, { name: "Test", scopes });
}

/** A blog, and `api` for calling the routes of its site with a token. */
export async function script(options = {}, scopes = undefined) {
  const blog = await startBlog(options);
  const token = await tokenFor(blog, scopes);
  const api = (method, path, body = undefined, headers = {}) =>
    call(`http://127.0.0.1:${blog.server.port}/api/v1${blog.base}${path}`, { method, token, body, headers });
  return { blog, token, api };
}

/** A request over HTTP. A plain object is sent as JSON, and any other body as it is. */
export async function call(
  url,
  { token = undefined, body = undefined, method = undefined, headers = {} } = {},
) {
  const isJson = body?.constructor === Object;
  const response = await fetch(url, {
    method: method ?? (body === undefined ? "GET" : "POST"),
    body: isJson ? JSON.stringify(body) : body,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(isJson && { "content-type": "application/json" }),
      ...headers,
    },
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, json: text ? JSON.parse(text) : undefined };
}

/** From `[name, text]` and `[name, bytes, filename]`, in their order. */
export function multipart(...parts) {
  const form = new FormData();
  for (const [name, value, filename] of parts) {
    if (filename) form.append(name, new Blob([value]), filename);
    else form.append(name, value);
  }
  return form;
}
