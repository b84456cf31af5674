import { colleague, send } from "../../web/roles/team.ts";

/** The pages of a review, with `text` as the writer's name, the title and the note. */
export async function reviewPages(blog, text) {
  const writer = await colleague(blog, "contributor", "contributor");
  await send(blog, "/account/name", { name: text.slice(0, 100) }, writer);
  const { id } = await writer.addPost({
    title: text,
    slug: "reviewed",
    status: "draft",
    review_requested: true,
  });
  const path = `/posts/${id}`;
  const pages = [await writer.get(path), await blog.get(path), await blog.get(`${path}/send-back`)];
  await blog.submit(`${path}/send-back`, { note: text });
  pages.push(await writer.get(path));
  await blog.submit(path, { status: "published" });
  return [...pages, await writer.get(path)];
}
