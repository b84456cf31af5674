import { expect, test } from "vitest";
import { withBackup } from "../../../src/backup/read-backup.ts";
import { siteAndUserIds } from "../../../src/backup/site/people.ts";
import { SiteRows, shapesOf } from "../../../src/backup/site/tables.ts";
import { unchangedRows } from "../../../src/backup/site/unchanged.ts";
import { startBlog } from "../../support/blog.ts";
import { backUp, quietly, startFullBlog } from "../installation.ts";
import { contentOf, restore, rowsIn } from "./restoring.ts";

/** The ids of the rows that a restore would leave alone. */
function staying({ db, site, dataDir }, file, table) {
  return withBackup(file, { dataDir, ...quietly }, async ({ database }) => {
    const shapes = await shapesOf(database);
    const [source, today] = [database, db].map((one) => new SiteRows(one, site.id, shapes));
    const unchanged = await unchangedRows(source, today, await siteAndUserIds(db, source, site));
    return [...unchanged.get(table).ids];
  });
}

const change = ({ db }, table, { id }, values) =>
  db.updateTable(table).set(values).where("id", "=", id).execute();

test("only the posts that differ are written, though their section and author have new names", async () => {
  const blog = await startBlog();
  const [walks, rides] = [
    await blog.addCategory({ name: "Walks" }),
    await blog.addCategory({ name: "Rides" }),
  ];
  const same = await blog.addPost({ title: "Same", category_ids: [walks.id, rides.id] });
  const edited = await blog.addPost({ title: "Edited", category_ids: [walks.id] });
  const then = await contentOf(blog);
  const { file } = await backUp(blog);

  await blog.submit(`/posts/${edited.id}`, { title: "Spoilt", category_ids: [rides.id] });
  await change(blog, "sections", (await rowsIn(blog, "sections"))[0], { title: "Diary" });
  await change(blog, "bylines", (await rowsIn(blog, "bylines"))[0], { biography: "Walks a lot." });
  // Neither can be overwritten while the other has its slug.
  await change(blog, "categories", walks, { slug: "between" });
  await change(blog, "categories", rides, { slug: "walks" });
  await change(blog, "categories", walks, { slug: "rides" });
  expect(await staying(blog, file, "entries")).toEqual([same.id]);
  await restore(blog, file);
  expect(await contentOf(blog)).toEqual(then);
});

test("a reply and a translation still refer to what was written again", async () => {
  const blog = await startFullBlog();
  const [translation, original] = (await rowsIn(blog, "entries")).sort((a, b) => a.id - b.id);
  await change(blog, "entries", translation, { translation_of: original.id, language: "de" });
  const then = await contentOf(blog);
  const { file } = await backUp(blog);

  await change(blog, "entries", original, { title: "Spoilt" });
  const parent = (await rowsIn(blog, "comments")).find(({ guid }) => guid === "c204");
  await change(blog, "comments", parent, { body: "Spoilt" });
  expect((await staying(blog, file, "comments")).length).toBeGreaterThan(200);
  await restore(blog, file);
  expect(await contentOf(blog)).toEqual(then);
});
