import { expect, test } from "vitest";
import { backUp } from "../backup/installation.ts";
import { at, expectStored, remove, restore } from "../backup/site/restoring.ts";
import { rows, upload } from "../media/files.ts";
import { PDF } from "../media/images.ts";
import { startBlog } from "../support/blog.ts";
import { startShared } from "./machines.ts";

test("a site in a bucket is put back, copied and brought back after its deletion, each time with its media", async () => {
  const blog = await startBlog({ posts: 1, env: (await startShared()).env });
  const expectWhole = async (site) => {
    await expectStored(site, PDF);
    expect(await site.titlesAt("/")).toEqual(["Post 1"]);
  };
  await upload(blog, "a.pdf", PDF);
  const { file } = await backUp(blog);
  await blog.submit(`/media/${(await rows(blog))[0].id}/delete`);
  await blog.addPost({ title: "Since" });
  await blog.live();
  await blog.server.services.storage.removeFolder("sites/blog/media");

  await restore(blog, file);
  await expectWhole(blog);
  await expectWhole(at(blog, (await restore(blog, file, { as: "copy" })).site));
  await remove(blog);
  await restore(blog, file);
  await expectWhole(blog);
});
