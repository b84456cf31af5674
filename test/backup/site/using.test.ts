import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renameSite } from "../../../src/content/sites/rename.ts";
import { rows, upload } from "../../media/files.ts";
import { PDF } from "../../media/images.ts";
import { formBody, startBlog } from "../../support/blog.ts";
import { pressrun, spawnPressrun } from "../../support/command.ts";
import { backUp } from "../installation.ts";
import { at, contentOf, expectStored } from "./restoring.ts";

test("the command says what would change, acts on --yes, and names the way back", async () => {
  const blog = await startBlog({ posts: 1 });
  const { file } = await backUp(blog);
  await blog.addPost({ title: "Since" });
  const run = (...args) => pressrun(blog.dataDir, ["restore", ...args]);

  const plan = await run(file, "--site", "blog");
  expect(plan).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Posts: 1 taken away \(Since\).*Nothing was changed/s),
  });
  expect(await blog.titlesAt("/")).toEqual(["Since", "Post 1"]);
  const { stdout } = await run(file, "--site", "blog", "--yes");
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  const undo = /To undo this: pressrun restore (.*)/.exec(stdout)[1].split(" ");
  expect((await run(...undo, "--json")).json).toMatchObject({
    restored: true,
    action: "replace",
    id: blog.site.id,
  });
  expect(await blog.titlesAt("/")).toEqual(["Since", "Post 1"]);
  expect((await run(file, "--yes")).status).toBe(2);
  expect((await run(file, "--site", "blog", "--replace")).status).toBe(2);
});

test("a restore that is killed with every row written, and not committed, leaves the site as it was", async () => {
  const blog = await startBlog({ posts: 2 });
  await upload(blog, "a.pdf", PDF);
  const { file } = await backUp(blog);
  await blog.submit(`/media/${(await rows(blog))[0].id}/delete`);
  await blog.addPost({ title: "Since" });
  await blog.live();
  const before = await contentOf(blog);
  // Media is moved into the library at the transaction's end.
  const killer = join(blog.dataDir, "killer.cjs");
  writeFileSync(
    killer,
    `const files = require("node:fs/promises"), { rename } = files;
    files.rename = (from, to) => rename(from, to).then(() => to.includes("/media/") && process.kill(process.pid, "SIGKILL"));
    require("node:module").syncBuiltinESMExports();`,
  );
  const args = ["restore", file, "--site", "blog", "--yes"];
  const { child, ended } = spawnPressrun(blog.dataDir, args, {
    env: { NODE_OPTIONS: `--require ${killer}` },
  });
  await ended;
  expect(child.signalCode).toBe("SIGKILL");
  expect(await contentOf(blog)).toEqual(before);
  await blog.addPost({ title: "After" });
  expect(await blog.titlesAt("/")).toHaveLength(4);

  expect((await pressrun(blog.dataDir, args)).status).toBe(0);
  expect(await blog.titlesAt("/")).toEqual(["Post 2", "Post 1"]);
  await expectStored(blog, PDF);
});

/** A blog whose owner is an operator, and what their browser does. */
async function startOperator() {
  const blog = await startBlog({ posts: 1 });
  await blog.db.updateTable("users").set({ is_admin: 1 }).execute();
  const open = (url) => blog.request({ url });
  const send = ({ $ }, button, typed = {}) => {
    const form = $(`button:contains("${button}")`).closest("form");
    const fields = Object.fromEntries(form.serializeArray().map(({ name, value }) => [name, value]));
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    return blog.request({
      method: "POST",
      url: form.attr("action"),
      headers,
      payload: formBody({ ...fields, ...typed }),
    });
  };
  const follow = ({ $ }, text) => open($(`.rows li:contains("${text}") a.btn`).attr("href"));
  return { blog, open, send, follow };
}

test("the operator picks a backup and a site, sees what will change, restores it and undoes that", async () => {
  const { blog, open, send, follow } = await startOperator();
  const { folder } = blog.server.services.config.backups;
  expect((await open("/operator/backups")).body).toContain("No backups yet");

  const { file } = await backUp(blog);
  mkdirSync(folder);
  copyFileSync(file, join(folder, "last week & more.zip"));
  writeFileSync(join(folder, "broken.zip"), "PK");
  await blog.addPost({ title: "<b>Since</b>" });
  const list = await open("/operator/backups");
  const broken = await follow(list, "broken.zip");
  expect([broken.statusCode, broken.$(".alert").text()]).toEqual([
    422,
    expect.stringMatching(/^broken.zip is damaged/),
  ]);
  expect((await open(`/operator/backups/sites?file=${encodeURIComponent(file)}`)).statusCode).toBe(404);

  const plan = await follow(await follow(list, "last week"), "My blog");
  expect(plan.$(".rows").text()).toContain("1 taken away: <b>Since</b>");
  const refused = await send(plan, "Restore as a copy", { as: "blog" });
  expect([refused.statusCode, refused.$("[name=as]").val()]).toEqual([422, "blog"]);
  expect(refused.$(".alert-danger").text()).toContain("The slug blog is taken.");
  expect((await send(plan, "Restore the site")).headers.location).toBe("/operator/backups");
  expect(await blog.titlesAt("/")).toEqual(["Post 1"]);
  expect((await blog.get("/activity")).body).toContain("Restored the site from the backup of");

  const undo = await follow(await open("/operator/backups"), "The site blog was restored");
  expect((await send(undo, "Undo the restore")).statusCode).toBe(303);
  expect(await blog.titlesAt("/")).toHaveLength(2);
  const redo = await follow(await open("/operator/backups"), "The restore of blog was undone");
  expect(redo.$("h1").text()).toBe("Redo the restore of “My blog”");
});

test("a post that is published after the operator has looked is named before it is taken away", async () => {
  const { blog, open, send, follow } = await startOperator();
  expect((await send(await open("/operator/backups"), "Back up now")).statusCode).toBe(303);
  const renamed = at(
    blog,
    await renameSite(blog.db, blog.server.services.config, blog.site, { slug: "garden" }),
  );
  const plan = await follow(await follow(await open("/operator/backups"), "Made by hand"), "My blog");
  expect(plan.body).toContain("Its content is the same as then.");
  expect(plan.$("[name=as]").val()).toBe("garden-copy");

  await renamed.addPost({ title: "Meanwhile" });
  const again = await send(plan, "Restore the site");
  expect(again.statusCode).toBe(409);
  expect(again.$(".alert-danger").text()).toContain("The site has changed since you opened this page");
  expect(again.$(".rows").text()).toContain("1 taken away: Meanwhile");
  expect(await renamed.titlesAt("/")).toEqual(["Meanwhile", "Post 1"]);
  expect((await send(again, "Restore the site")).statusCode).toBe(303);
  expect(await renamed.titlesAt("/")).toEqual(["Post 1"]);
});

test("the Backups page says why its folder cannot be read", async () => {
  const { blog, open } = await startOperator();
  writeFileSync(blog.server.services.config.backups.folder, "");
  expect((await open("/operator/backups")).body).toContain("(a file is in the way)");
});
