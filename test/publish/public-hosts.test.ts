// The list that Caddy serves from while Pressrun is down. `.ci/data` tests it with Caddy itself.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readInstallation, recordInstallation } from "../../src/content/installation.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { suspendSite, unsuspendSite } from "../../src/content/sites/suspension.ts";
import { deleteSite } from "../../src/operator/delete-site.ts";
import { renewPublicHosts } from "../../src/publish/public-hosts.ts";
import { startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";

async function listedBlog() {
  const blog = await startBlog();
  await blog.live();
  const host = join(blog.dataDir, "public/hosts/blog.localhost");
  const isListed = () => existsSync(join(host, "site/live/index.html"));
  const renew = () => renewPublicHosts(blog.db, blog.server.services.config);
  await renew();
  expect(isListed()).toBe(true);
  return { blog, host, isListed, renew };
}

test("a site leaves the list before the change that closes it is committed", async () => {
  const { blog, isListed } = await listedBlog();
  const { db, site, dataDir } = blog;
  await suspendSite(db, site, { reason: "Spam" }, dataDir);
  expect(isListed()).toBe(false);
  await unsuspendSite(db, site, dataDir);
  await expect.poll(isListed).toBe(true);

  await db.transaction().execute(async (tx) => {
    await saveSettings(tx, site, { visibility: "private", passphrase: "open sesame" }, dataDir);
    expect(isListed()).toBe(false);
  });
  await saveSettings(db, site, { visibility: "public" }, dataDir);
  await expect.poll(isListed).toBe(true);
  await deleteSite(db, site, { confirmation: "blog" }, dataDir);
  expect(isListed()).toBe(false);
});

test("a site that became private by another way is off the list once its private files are live", async () => {
  const { blog, isListed } = await listedBlog();
  await editSite(blog.db, blog.site, "Restored", (tx) =>
    tx.updateTable("sites").set({ visibility: "private" }).execute(),
  );
  await blog.live();
  expect(isListed()).toBe(false);
});

test("a site's old hosts are listed, but never one that was the admin's", async () => {
  const { blog } = await listedBlog();
  const installation = await readInstallation(blog.db);
  for (const [url, sites_domain] of [
    ["https://blog.old.test", "old.test"],
    ["https://admin.new.test", "new.test"],
  ])
    await recordInstallation(blog.db, { ...installation, url, sites_domain });
  await expect
    .poll(() => readdirSync(join(blog.dataDir, "public/hosts")).sort())
    .toEqual(["blog.localhost", "blog.new.test"]);
});

test("a command that only reads leaves the list alone, and any other renews it, even if it fails", async () => {
  const { blog, host, isListed } = await listedBlog();
  await blog.server.stop();
  rmSync(host, { recursive: true });
  expect((await pressrun(blog.dataDir, ["site", "list"])).status).toBe(0);
  expect(isListed()).toBe(false);
  expect((await pressrun(blog.dataDir, ["site", "set", "nobody", "title=A"])).status).toBe(1);
  expect(isListed()).toBe(true);
});

test("the path in a site's URL makes no link outside its host's folder, or inside the live one", async () => {
  const { blog, host, renew } = await listedBlog();
  const files = await blog.files();
  const at = async (path) => {
    await blog.db
      .updateTable("sites")
      .set({ url: `https://example.org${path}` })
      .execute();
    await renew();
    return readdirSync(host).sort();
  };
  expect(await at("/a/")).toEqual(["path", "site"]);
  await at("/a/b/");
  expect(existsSync(join(host, "path/a/b/index.html"))).toBe(true);
  for (const path of ["/..%2F..%2Fadmin.localhost/", "/%00/", "/%E0/", `/${"a".repeat(300)}/`])
    expect(await at(path), path).toEqual(["site"]);
  expect(await blog.files()).toEqual(files);
});
