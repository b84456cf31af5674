import { insertComment } from "../../../src/content/comments/comments.ts";
import { editSite } from "../../../src/content/sites/edit.ts";
import { startBlog } from "../../support/blog.ts";
import { storedComments } from "./reader.ts";

/** `parentOf` gives the place, from 0, of the earlier comment that one answers. */
export async function startDiscussion(
  count,
  { parentOf = (_) => -1, length = 5000, settings = {}, entry = {} } = {},
) {
  const blog = await startBlog({ settings: { comments: "true", ...settings } });
  const post = await blog.addPost({ title: "Boats", ...entry });
  const add = (change) =>
    editSite(blog.db, blog.site, "Approved comments", async (tx, edit) => {
      edit.onlyEntries([post.id]);
      await change((fields) =>
        insertComment(tx, blog.site, {
          entry_id: post.id,
          status: "approved",
          author: "Ada",
          body: "Late.",
          ...fields,
        }),
      );
    });
  await add(async (insert) => {
    const ids = [];
    for (let at = 0; at < count; at++) {
      const body = "Row on. ".repeat(length / 8);
      ids.push(await insert({ author: `Reader ${at}`, body, parent_id: ids[parentOf(at)] ?? null }));
    }
  });
  await blog.live();
  return {
    blog,
    post,
    comments: await storedComments(blog),
    addOne: (fields) => add((insert) => insert(fields)),
  };
}
