import { CompiledQuery } from "kysely";
import { expect, test, vi } from "vitest";
import { readConfig } from "../../../src/config/config.ts";
import { INTAKE_LIMITS } from "../../../src/content/comments/intake.ts";
import { approveDomain, claimDomain, domainOf } from "../../../src/content/domains/domains.ts";
import { Directory } from "../../../src/web/host/directory.ts";
import { destinations } from "../../../src/web/host/domains.ts";
import { giveDomain, PUBLIC } from "../../content/domains/support.ts";
import { addBlog, formBody, startBlog } from "../../support/blog.ts";

/** From now on, the queries that read `domains`, or a site by its slug. */
function watchLookUps(db) {
  const { mock } = vi.spyOn(db.getExecutor(), "executeQuery");
  return () => mock.calls.map(([query]) => query).filter(({ sql }) => /"domains"|"slug" = /.test(sql));
}

test("an approved domain serves its site, and no tenant's domain serves the admin", async () => {
  const blog = await startBlog({ posts: 1 });
  await giveDomain(blog, "mine.test");
  await (await addBlog(blog.server, "other")).submit("/domain", { domain: "claimed.test" });
  const at = (host, path) => blog.visit(path, { host });

  expect((await at("MINE.test.:80", "/")).body).toContain("Post 1");
  expect(await blog.read("/sitemap.xml")).toContain("http://mine.test:");
  expect((await at("www.mine.test:8080", "/a/?b")).headers.location).toBe("//mine.test:8080/a/?b");
  for (const host of ["mine.test", "claimed.test", "www.claimed.test", "a.b.localhost"]) {
    for (const path of ["/login", "/healthz", "/_preview/x/", "/tls-check?domain=mine.test"]) {
      const { statusCode, headers } = await at(host, path);
      expect([statusCode, headers["content-security-policy"]], host + path).toEqual([404, undefined]);
    }
  }
  for (const host of ["localhost", "127.0.0.1:3000", "[::1]:3000", "server.test"])
    expect((await at(host, "/login")).statusCode, host).toBe(200);

  await blog.submit("/domain/delete");
  expect(await blog.filesWith("mine.test")).toEqual([]);
});

test("a burst of requests costs one look-up a name, known or not, and one a site", async () => {
  const blog = await startBlog();
  await giveDomain(blog, "mine.test");
  const lookUps = watchLookUps(blog.db);
  const destinationOf = destinations(
    blog.server.services.config,
    new Directory(blog.db, blog.server.services.config),
  );
  const hosts = ["mine.test", "unknown.test", "blog.localhost", "localhost", "127.0.0.1"];
  await Promise.all([...hosts, ...hosts].map(destinationOf));
  const kinds = hosts.map((host) => destinationOf(host).kind);
  expect(kinds).toEqual(["domain", "unknown", "subdomain", "admin", "unknown"]);
  expect(lookUps()).toHaveLength(3);
});

test("a certificate is allowed only for a name that is served, by one indexed look-up", async () => {
  // It reads SQLite's plans. Postgres would rightly scan tables this small.
  const blog = await startBlog({ env: { ...PUBLIC, DATABASE_URL: "" } });
  const other = await addBlog(blog.server, "other");
  await claimDomain(blog.db, other.site, { domain: "claimed.test" });
  await claimDomain(blog.db, blog.site, { domain: "mine.test" });
  await approveDomain(blog.db, await domainOf(blog.db, blog.site));
  await Promise.all([blog.live(), other.live()]);
  const ask = async (domain) =>
    (await blog.server.app.inject({ url: "/tls-check", query: { domain } })).statusCode;

  for (const name of ["admin.host.test", "blog.sites.test", "Mine.test", "www.mine.test"])
    expect(await ask(name), name).toBe(200);
  for (const name of ["", "claimed.test", "a.mine.test", "no.sites.test", "sites.test", "127.0.0.1", "%"])
    expect(await ask(name), name).toBe(404);

  const lookUps = watchLookUps(blog.db);
  await ask("mine.test");
  await ask("blog.sites.test");
  expect(lookUps()).toHaveLength(2);
  for (const { sql, parameters } of lookUps()) {
    const { rows } = await blog.db.executeQuery(CompiledQuery.raw(`explain query plan ${sql}`, parameters));
    expect(rows.map(({ detail }) => detail).join()).toMatch(/INDEX .*\((bare_name|slug)=\?\)/);
    for (const { detail } of rows) expect(detail).toMatch(/^(SEARCH|SCALAR SUBQUERY) /);
  }
});

test.each([
  ["", false],
  ["192.0.2.0/24, 2001:db8::1", false],
  ["loopback", true],
])(
  "with PRESSRUN_TRUST_PROXY=%s, believing forwarded headers from loopback is %s",
  async (value, trusted) => {
    const blog = await startBlog({ settings: { comments: "true" }, env: { PRESSRUN_TRUST_PROXY: value } });
    const post = await blog.addPost({ title: "Hello" });
    const comment = async (number, sender) => {
      const { statusCode } = await blog.server.app.inject({
        method: "POST",
        url: "/comment/blog",
        headers: { "content-type": "application/x-www-form-urlencoded", "x-forwarded-for": sender },
        payload: formBody({ entry: post.guid, author: "Ann", body: `Comment ${number}` }),
      });
      return statusCode;
    };
    for (let number = 0; number < INTAKE_LIMITS.fromOneSender; number++)
      expect(await comment(number, "203.0.113.1")).toBe(303);
    // Only the last address was written by the proxy.
    expect(await comment(98, "203.0.113.9, 203.0.113.1")).toBe(429);
    expect(await comment(99, "203.0.113.2")).toBe(trusted ? 303 : 429);

    const login = await blog.visit("/login", { host: "localhost", "x-forwarded-host": "blog.localhost" });
    expect(login.statusCode).toBe(trusted ? 404 : 200);
  },
);

test.each([
  ["PRESSRUN_TRUST_PROXY", ["true", "1", "*", "proxy.test", "10.0.0.0/33", "0.0.0.0/0", "loopback,"]],
  ["PRESSRUN_DNS_SERVER", ["dns.test", "127.0.0.1:0", "127.0.0.1:70000", "127.0.0:53"]],
])("a bad %s is refused in one line", (name, values) => {
  for (const value of values)
    expect(() => readConfig({ [name]: value }), value).toThrow(new RegExp(`^${name} must .*$`));
});
