// The edits that change many records at once, for the property test.

import { dirname } from "node:path";
import { mergeAuthor } from "../../src/content/catalogue/author-merge.ts";
import { mergeCategories } from "../../src/content/catalogue/category-merge.ts";
import { changePosts } from "../../src/content/entries/bulk/actions.ts";
import { duplicateEntry } from "../../src/content/entries/duplicate.ts";
import { replaceText, undoReplacement } from "../../src/content/replace/apply.ts";
import { readSearch } from "../../src/content/replace/search.ts";
import { addFile } from "../../src/media/add.ts";
import { describeFiles } from "../../src/media/descriptions.ts";
import { renameFile } from "../../src/media/rename.ts";
import { replaceFile } from "../../src/media/replace.ts";
import { finishVariants } from "../../src/media/resizer.ts";
import { MediaStore } from "../../src/media/store.ts";
import { DiskStorage } from "../../src/storage/disk.ts";
import { picture } from "../import/importing.ts";

export function housekeepingEdits({ db, site, random, siteFolder, rows, withOne, save, words }) {
  const { pick, some } = random;
  const store = new MediaStore(new DiskStorage(dirname(dirname(siteFolder))), site);
  const idsOf = (records) => records.map(({ id }) => id);
  const inBulk = async (action) => {
    const posts = (await rows("entries")).filter(({ kind, deleted_at }) => kind === "post" && !deleted_at);
    await changePosts(db, site, { action, post_ids: idsOf(some(posts)) });
  };

  return {
    "bulk status": [1, () => inBulk(pick(["publish", "publish", "unpublish", "delete"]))],
    "bulk category": [1, withOne("categories", ({ id }) => inBulk(`${pick(["file", "unfile"])}:${id}`))],
    "bulk author": [2, withOne("bylines", ({ id }) => inBulk(`author:${id}`))],
    "bulk section": [2, withOne("sections", ({ id }) => inBulk(`section:${id}`))],
    duplicate: [
      1,
      withOne("entries", async ({ kind, id }) =>
        save(await duplicateEntry(db, site, kind, id), { status: "published" }),
      ),
    ],
    "merge categories": [
      1,
      withOne("categories", async (into) => {
        const others = some((await rows("categories")).filter(({ id }) => id !== into.id));
        if (others.length > 0) await mergeCategories(db, site, idsOf(others), into.id);
      }),
    ],
    "merge author": [
      2,
      withOne("bylines", async ({ id }) =>
        mergeAuthor(db, site, id, { into: pick(await rows("bylines")).id }),
      ),
    ],
    replace: [
      2,
      () => {
        const [find, replacement] = pick([
          ["alpha", "omega"],
          ["beta", "alpha"],
          ["a.png", "b.png"],
        ]);
        return replaceText(db, site, readSearch({ find, with: replacement }, pick(["as read", "as stored"])));
      },
    ],
    "undo replace": [2, async () => undoReplacement(db, site)],
    "alt text": [1, withOne("media", ({ id }) => describeFiles(db, site, { [`alt_${id}`]: words(2) }))],
    upload: [
      2,
      async () =>
        addFile(db, store, { name: pick(["a.png", "b.png"]), content: await picture(pick(["red", "blue"])) }),
    ],
    resize: [2, () => finishVariants(db, store)],
    "rename file": [
      2,
      withOne("media", ({ id }) => renameFile(db, store, id, { name: pick(["a", "b", "c"]) })),
    ],
    "replace file": [
      1,
      withOne("media", async ({ id, name }) =>
        replaceFile(db, store, id, { name, content: await picture(pick(["red", "blue"])) }),
      ),
    ],
  };
}
