import { join } from "node:path";

/** As the owner does. The blog then reads at its new host. */
export async function rename(blog, slug) {
  await blog.submit("/settings/address", { slug });
  blog.origin = `http://${slug}.localhost:${blog.server.port}`;
  blog.liveFolder = join(blog.dataDir, "sites", slug, "live");
}

/** The status, and where it leads if anywhere. */
export async function answerAt({ app }, host, url = "/", { headers, ...options } = {}) {
  const response = await app.inject({ url, headers: { host, ...headers }, ...options });
  return [response.statusCode, response.headers.location].filter(Boolean).join(" ");
}

export async function certified({ app }, hosts) {
  const known = [];
  for (const host of hosts)
    if ((await app.inject(`/tls-check?domain=${host}`)).statusCode === 200) known.push(host);
  return known;
}
