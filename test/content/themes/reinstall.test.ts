import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { folderOf, install, store, upload, zipOf } from "./themes.ts";

const SINGLE = "_default/single.html";
const FIRST = {
  [SINGLE]: "First",
  "static/a.css": "a{}",
  "static/b.css": "b{}",
  "static/c.css": "c{}",
  "theme.json": '{"title": "Plain"}',
};

async function startEdited() {
  const blog = await startBlog({ posts: 1 });
  await install(blog, "plain", FIRST);
  await blog.submit("/theme/plain/files", { path: SINGLE, source: "Edited", next: "publish" });
  return blog;
}

test("installing again names the edits that it replaces, and the owner goes back to them", async () => {
  const blog = await startEdited();
  await blog.submit("/theme/plain/files", { path: "static/new.css", source: "new{}", next: "publish" });
  await blog.submit("/theme/plain/files/delete", { path: "static/a.css" });
  await blog.submit("/theme/plain/files", { path: "static/b.css", source: "drafted{}" });

  const second = folderOf({ ...FIRST, [SINGLE]: "Second", "static/c.css": "second{}" });
  const { json } = await pressrun(blog.dataDir, ["theme", "install", "blog", second, "--json"]);
  expect(json).toMatchObject({
    replaced_edits: [SINGLE, "static/a.css", "static/b.css", "static/new.css"],
    kept_as: "plain-edited",
    warnings: [expect.stringContaining(SINGLE), expect.stringMatching(/plain-edited. To go back/)],
  });
  expect(await blog.read("/posts/post-1/")).toBe("Second");

  await blog.submit("/theme", { theme: "plain-edited" });
  expect(await blog.read("/posts/post-1/")).toBe("Edited");
  expect(await blog.read("/new.css")).toBe("new{}");
  expect(await blog.read("/b.css")).toBe("b{}");
  await blog.submit("/theme/plain-edited/publish");
  expect(await blog.read("/b.css")).toBe("drafted{}");
  await blog.submit("/theme/plain-edited/reset");
  expect(await blog.read("/posts/post-1/")).toBe("First");
});

test("an upload says the same, and a later copy never replaces an earlier one", async () => {
  const blog = await startEdited();
  await upload(blog, "plain.zip", zipOf(FIRST));
  await blog.submit("/theme/plain/files", { path: SINGLE, source: "Edited again", next: "publish" });

  const { $ } = await upload(blog, "plain.zip", zipOf(FIRST));
  expect($(".alert-warning li").text()).toBe(SINGLE);
  expect($(".alert-warning a").attr("href")).toBe(`${blog.base}/design?theme=plain-edited-2`);
  expect($(".theme-card h2").text()).toMatch(/Plain \(edited\).*Plain \(edited-2\)/);
  await blog.submit("/theme", { theme: "plain-edited" });
  expect(await blog.read("/posts/post-1/")).toBe("Edited");
});

test("no copy is made when the new theme has the edits", async () => {
  const blog = await startEdited();
  const { rawPayload } = await blog.get("/theme/plain/download");
  expect((await upload(blog, "plain.zip", rawPayload)).statusCode).toBe(303);
  expect((await blog.get("/theme/plain-edited/files")).statusCode).toBe(404);
});

test("with no room for the copy, the edits stay", async () => {
  const blog = await startEdited();
  for (let n = 1; n < 20; n++) await store(blog, `spare-${n}`, { [SINGLE]: "Spare" });
  const { $ } = await upload(blog, "plain.zip", zipOf(FIRST));
  expect($(".alert-danger").text()).toContain("no room to keep those edits");
  expect(await blog.read("/posts/post-1/")).toBe("Edited");
});
