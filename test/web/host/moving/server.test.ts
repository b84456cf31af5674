import { expect, test } from "vitest";
import { createSite } from "../../../../src/content/sites/create.ts";
import { giveDomain } from "../../../content/domains/support.ts";
import { addBlog, startBlog, startPressrun } from "../../../support/blog.ts";
import { tokenFor } from "../../api/client.ts";
import { answerAt, certified, rename } from "./support.ts";

const settings = (admin, domain) => ({ PRESSRUN_URL: `http://${admin}`, PRESSRUN_SITES_DOMAIN: domain });

async function restart(blog, env) {
  await blog.server.stop();
  blog.server = await startPressrun({ ...env, PRESSRUN_DATA: blog.dataDir });
  blog.db = blog.server.services.db;
  await blog.live();
  return blog.server;
}

test("after two changes of the sites domain and one of the slug, every old host leads straight to the site", async () => {
  const blog = await startBlog({ posts: 1, env: settings("admin.test", "old.test") });
  await rename(blog, "moved");
  await restart(blog, settings("admin.test", "sites.new.test"));
  let server = await restart(blog, settings("admin.test", "new.test"));

  const old = ["blog.old.test", "moved.old.test", "blog.sites.new.test", "blog.new.test"];
  for (const host of old)
    expect(await answerAt(server, host, "/index.xml?a"), host).toBe("301 http://moved.new.test/index.xml?a");
  const vacant = ["no.old.test", "a.blog.old.test"];
  for (const host of vacant) expect(await answerAt(server, host, "/login"), host).toBe("404");
  expect(await certified(server, [...old, ...vacant, "old.test"])).toEqual(old);
  expect(await blog.filesWith("old.test")).toEqual([]);

  const other = await addBlog(server, "other");
  const claim = await other.post("/domain", { domain: "blog.old.test" });
  expect(claim.$(".invalid-feedback").text()).toContain("was another site’s address");
  await giveDomain(blog, "moved.old.test");
  await expect.poll(() => answerAt(server, "moved.old.test")).toBe("200");

  server = await restart(blog, settings("admin.test", "sites.new.test"));
  expect(await answerAt(server, "moved.sites.new.test")).toBe("200");
  expect(await answerAt(server, "moved.new.test")).toBe("301 http://moved.sites.new.test/");
});

test.each(["admin.old.test", "admin.sites.test"])(
  "the admin's old host %s sends browsers on, and still answers forms and apps",
  async (host) => {
    const blog = await startBlog({ settings: { comments: "true" }, env: settings(host, "sites.test") });
    const post = await blog.addPost({ title: "Open", allow_comments: true });
    const server = await restart(blog, settings("new.test", "sites.test"));

    expect(await answerAt(server, host, "/subscribe/blog/confirm?token=a")).toBe(
      "301 http://new.test/subscribe/blog/confirm?token=a",
    );
    const payload = `entry=${post.guid}&author=Bo&body=Hello`;
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    expect(await answerAt(server, host, "/comment/blog", { method: "POST", headers, payload })).toMatch(
      /^303 \/comment\/blog\/sent/,
    );
    const authorization = `Bearer ${await tokenFor(blog)}`;
    expect(await answerAt(server, host, "/api/v1/sites", { headers: { authorization } })).toBe("200");
    expect(await answerAt(server, host, "/healthz")).toBe("200");
    expect(await certified(server, [host])).toEqual([host]);
    if (host.endsWith(".sites.test"))
      await expect(createSite(blog.db, blog.user, { title: "A", slug: "admin" })).rejects.toThrow("is taken");
  },
);

test("localhost still reaches a server that began there, and an app still edits a post by its first URL", async () => {
  const blog = await startBlog({ posts: 1, env: { PRESSRUN_URL: "http://localhost" } });
  const server = await restart(blog, settings("admin.test", "sites.test"));
  expect(await answerAt(server, "localhost:3000", "/login")).toBe("200");
  expect(await certified(server, ["localhost"])).toEqual([]);
  const source = `${blog.base}/micropub?q=source&url=http://blog.localhost/posts/post-1/`;
  const headers = { authorization: `Bearer ${await tokenFor(blog)}` };
  expect(await answerAt(server, "admin.test", source, { headers })).toBe("200");
});
