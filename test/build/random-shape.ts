// The edits that give a site its own shape, for the property test.

import { updateAuthor } from "../../src/content/catalogue/authors.ts";
import { updateCategory } from "../../src/content/catalogue/categories.ts";
import { replaceText, undoReplacement } from "../../src/content/replace/apply.ts";
import { readSearch } from "../../src/content/replace/search.ts";
import { deleteRootFile, saveRootFile } from "../../src/content/root-files/files.ts";
import { postsInOrder, reorderPosts } from "../../src/content/sections/order.ts";
import { updateSection } from "../../src/content/sections/sections.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";

/** Each is, or lies under, something that an entry, a list, a theme or a redirect may want too. */
const PATHS = [
  "/about/team/",
  "/a.html",
  "/posts/alpha/",
  "/posts/page/2/",
  "/Thing/x/",
  "/CNAME/",
  "/old/",
  "",
];
const ROOT_FILES = [
  "robots.txt",
  "a.html",
  "index.html",
  "posts/index.xml",
  "CNAME",
  "_redirects",
  ".well-known/a",
];

export function shapeEdits({ db, site, random, rows, withOne, edit, save, words, body }) {
  const { pick, chance } = random;
  const section = (fields) => withOne("sections", ({ id }) => updateSection(db, site, id, fields()));
  const pages = async () => (await rows("entries")).filter(({ kind }) => kind === "page");

  return {
    "home page": [
      3,
      async () => saveSettings(db, site, { home_page_id: (chance(0.8) && pick(await pages())?.id) || "" }),
    ],
    "home page's status": [
      1,
      async () => {
        const home = (await pages()).find(({ id }) => id === site.home_page_id);
        if (home) await save(home, { status: home.status === "draft" ? "published" : "draft" });
      },
    ],
    path: [3, edit(() => ({ path: pick(PATHS) }))],
    translation: [
      4,
      edit(async ({ kind }) => ({
        translation_of: chance(0.85)
          ? pick((await rows("entries")).filter((one) => one.kind === kind)).id
          : "",
        ...(chance(0.7) && { language: pick(["de", "fr", "ar"]) }),
      })),
    ],
    "section's introduction": [1, section(() => ({ introduction: chance(0.8) ? body() : "" }))],
    "section's layout": [1, section(() => ({ layout: pick(["", "list", "grid"]) }))],
    "section's order": [2, section(() => ({ post_order: pick(["newest", "oldest", "manual", "manual"]) }))],
    "section's language": [2, section(() => ({ language: pick(["", "de", "ar"]) }))],
    "main feed": [1, section(() => ({ in_main_feed: chance(0.3) }))],
    "arrange posts": [
      3,
      async () => {
        const arranged = pick((await rows("sections")).filter(({ post_order }) => post_order === "manual"));
        const post = arranged && pick(await postsInOrder(db, site, arranged));
        if (post)
          await reorderPosts(db, site, arranged.id, { post_ids: [post.id], places: [pick([1, 2, 9])] });
      },
    ],
    series: [
      3,
      withOne("categories", ({ id, is_series }) => updateCategory(db, site, id, { is_series: !is_series })),
    ],
    "author's profile": [
      2,
      withOne("bylines", ({ id }) =>
        updateAuthor(
          db,
          site,
          id,
          pick([
            { biography: words(6) },
            { picture: pick(["a.png", "b.png", ""]) },
            { links: pick(["github.com/a", ""]) },
          ]),
        ),
      ),
    ],
    "root file": [
      2,
      async () => {
        const path = pick(ROOT_FILES);
        const stored = (await rows("root_files")).find((file) => file.path === path);
        await saveRootFile(db, site, { path, content: Buffer.from(words(3)) }, stored?.id);
      },
    ],
    replace: [2, () => replaceText(db, site, readSearch({ find: words(1), with: words(2) }, "as read"))],
    "undo replace": [1, () => undoReplacement(db, site)],
    "delete root file": [1, withOne("root_files", ({ id }) => deleteRootFile(db, site, id))],
  };
}
