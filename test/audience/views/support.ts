import { call, script } from "../../web/api/client.ts";

export const BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";

/** A live blog whose views are counted. `stats` gives what the API says once the server has flushed. */
export async function countedBlog({ settings = {}, ...options } = {}) {
  const { blog, token } = await script({ posts: 2, ...options, settings: { stats: "true", ...settings } });
  await blog.live();
  const ask = (query = "", server = blog.server) =>
    call(`http://127.0.0.1:${server.port}/api/v1${blog.base}/stats${query}`, { token });
  const stats = async (query = "") => {
    await flush(blog.server);
    return (await ask(query)).json;
  };
  return { blog, ask, stats };
}

export function flush(server) {
  return server.app.viewCounter.flush();
}

/** A browser that sends no header but its name, unless it is given more. */
export function view(blog, url, headers = {}, { server = blog.server, method = "GET" } = {}) {
  const host = new URL(blog.origin).host;
  return server.app.inject({ method, url, headers: { host, "user-agent": BROWSER, ...headers } });
}
