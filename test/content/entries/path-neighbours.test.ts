// What changes the rest of a site must respect an entry's own address.
import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";
import { pressrun } from "../../support/command.ts";
import { refusalOf } from "./editing.ts";

test("no permalink or section moves a post onto an entry’s path", async () => {
  const blog = await startBlog();
  const notes = await blog.addSection({ title: "Notes" });
  await blog.addPost({ title: "Trip", section_id: notes.id });
  for (const path of ["/trip/", "/log/trip/", "/posts/trip/"]) await blog.addPage({ title: "Holder", path });

  expect(refusalOf(await blog.post("/settings", { permalink: "/:slug/" }))).toContain(
    "That would move the post “Trip” to /trip/, which belongs to the page “Holder”.",
  );
  const renamed = await blog.post(`/sections/${notes.id}`, { title: "Notes", slug: "log" });
  expect(refusalOf(renamed)).toContain("to /log/trip/");
  expect((await blog.post(`/sections/${notes.id}/delete`)).body).toContain("to /posts/trip/");
});

test("a preview takes a pasted link as the address, and the command chooses the home page", async () => {
  const blog = await startBlog();
  const { id } = await blog.addPage({ title: "Welcome", body: "Come in" });
  await blog.submit(`/pages/${id}/preview`, { path: `${blog.origin}/a/b` });
  await pressrun(blog.dataDir, ["site", "set", "blog", `home_page_id=${id}`]);
  expect(await blog.read("/")).toContain("Come in");
});
