// Every kind of edit that reaches the published site, chosen at random, for the property test.

import { hash, randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { addGuest, deleteAuthor, updateAuthor } from "../../src/content/catalogue/authors.ts";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { createCategory, deleteCategory, updateCategory } from "../../src/content/catalogue/categories.ts";
import { mergeCategory } from "../../src/content/catalogue/category-merge.ts";
import { changePosts } from "../../src/content/entries/bulk/actions.ts";
import { FIELDS } from "../../src/content/entries/fields.ts";
import { pagesOf, reorderPages } from "../../src/content/entries/pages.ts";
import { saveEntry } from "../../src/content/entries/save.ts";
import { purgeEntry, restoreEntry, trashEntry } from "../../src/content/entries/trash.ts";
import { automaticMenu, MENU_NAMES, menuItem, withTarget } from "../../src/content/menus/menus.ts";
import { saveMenu } from "../../src/content/menus/save.ts";
import { recordMoves } from "../../src/content/redirects/moves.ts";
import { createSection, deleteSection, updateSection } from "../../src/content/sections/sections.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { SETTINGS } from "../../src/content/sites/fields.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";
import { changeFile } from "../../src/media/rename.ts";
import { samplesOf } from "../support/samples.ts";
import { addressEdits } from "./random-addresses.ts";
import { commentEdits } from "./random-comments.ts";
import { customFieldEdits, WITH_FIELDS } from "./random-custom-fields.ts";
import { housekeepingEdits } from "./random-housekeeping.ts";
import { shapeEdits } from "./random-shape.ts";
import { FILTERING, WITH_FORMATS } from "./random-themes.ts";

const WORDS = ["alpha", "beta", "gamma", "café", "重庆银行", "<b>&", "*delta*", '"alphabet"'];
const BLOCKS = [
  "![x](/media/a.png)",
  "[f](/media/b.png)",
  "![](/media/b.png){.wide}",
  "```gallery\n![](/media/a.png)\n![y](/media/b.png)\n```",
  "[in](/posts/)",
  "[a](/posts/alpha/) [b](/posts/beta/) [c](/posts/about/)",
  '<img src="/media/a.png" height="20">',
  "```music\nsrc: /media/b.png\n```",
  "## Head",
  "## שלום {#head}",
  "Note[^1]\n\n[^1]: foot",
  "```js\nlet a\n```",
];
const OVERRIDING = [
  "posts",
  "index.html",
  "categories",
  "index.xml",
  "404.html",
  "robots.txt",
  "search",
  "notes",
  "a.html",
  "about",
  "_redirects",
];
const DAY = 86_400_000;

/** A site starts with these, so that the edits after them have something of every kind to disturb. */
export const OPENING = [
  ...["new section", "new category", "new category", "new author", "new author", "media", "media"],
  ...Array(8).fill("new post"),
  ...[
    "new page",
    "new page",
    "series",
    "translation",
    "translation",
    "section's order",
    "home page",
    "root file",
  ],
];

export const THEMES = [
  ["simplecss", {}],
  ["darkroom", {}],
  ["magazine", {}],
  ["notes", {}],
  ["custom", FILTERING],
  ["custom", WITH_FORMATS],
  ["broadsheet", {}],
  ["custom", WITH_FIELDS],
];

export async function setTheme(db, site, [theme, files]) {
  await editSite(db, site, "theme", async (tx) => {
    await tx.deleteFrom("theme_files").execute();
    await tx.updateTable("sites").set({ theme }).execute();
    for (const [path, text] of Object.entries(files)) {
      await tx
        .insertInto("theme_files")
        .values({ site_id: site.id, theme, path, draft: 0, content: Buffer.from(text) })
        .execute();
    }
  });
}

/** Each edit with how often it comes up. One that the rules refuse throws a UserError. */
export function editsOf({ db, site, random, clock, siteFolder }) {
  const { pick, some, chance, between } = random;
  const rows = (table) => db.selectFrom(table).selectAll().orderBy("id").execute();
  const withOne = (table, change) => async () => {
    const row = pick(await rows(table));
    if (row) await change(row);
  };
  const words = (most) => Array.from({ length: between(1, most) }, () => pick(WORDS)).join(" ");
  const body = () => [words(8), ...some(BLOCKS, 0.2)].join("\n\n");
  const date = () => new Date(clock.now + pick([-400, -3, -3, -1, 0, 1, 2]) * DAY).toISOString();
  const categories = async () => some(await rows("categories")).map(({ id }) => id);
  const byline = async () => (chance(0.9) ? pick(await rows("bylines")).id : null);
  const save = (entry, fields) =>
    saveEntry(db, site, { kind: entry.kind, id: entry.id, authorId: null }, fields);
  const edit = (fields) => withOne("entries", async (entry) => save(entry, await fields(entry)));
  const oneOf = (fields) => {
    const field = pick(fields);
    return { [field.name]: pick(samplesOf(field)) };
  };
  const bySite = (change) => editSite(db, site, "edit", change);
  const byEntry = (id, change) =>
    editSite(db, site, "edit", async (tx, opened) => {
      await change(tx);
      opened.onlyEntries([id]);
    });
  const storeFile = () => {
    const content = words(3);
    mkdirSync(join(siteFolder, "media"), { recursive: true });
    writeFileSync(join(siteFolder, "media", hash("sha256", content)), content);
    return hash("sha256", content);
  };

  const tools = { db, site, random, siteFolder, rows, withOne, edit, save, words, body };

  return {
    ...shapeEdits(tools),
    ...addressEdits(tools),
    ...commentEdits(tools),
    ...customFieldEdits(tools),
    ...housekeepingEdits(tools),
    "new post": [
      12,
      async () =>
        save(
          { kind: "post" },
          {
            title: chance(0.85) ? words(2) : "",
            body: body(),
            status: "published",
            published_at: date(),
            category_ids: await categories(),
            byline_id: await byline(),
            pinned: chance(0.2),
            unlisted: chance(0.2),
            section_id: pick(await rows("sections")).id,
          },
        ),
    ],
    "new page": [
      3,
      () =>
        save(
          { kind: "page" },
          {
            title: words(2),
            slug: pick(OVERRIDING),
            body: body(),
            show_in_nav: chance(0.5),
            show_friends: chance(0.5),
          },
        ),
    ],
    text: [6, edit(() => ({ body: body() }))],
    title: [4, edit(() => ({ title: words(3) }))],
    summary: [2, edit(() => ({ summary: chance(0.5) ? words(3) : "" }))],
    slug: [
      3,
      edit((entry) => ({
        slug: entry.kind === "page" ? pick(OVERRIDING) : pick(["one", "two", "three", "about"]),
      })),
    ],
    date: [3, edit(() => ({ published_at: date() }))],
    status: [3, edit((entry) => ({ status: entry.status === "draft" ? "published" : "draft" }))],
    "entry's categories": [3, edit(async () => ({ category_ids: await categories() }))],
    "entry's section": [2, edit(async () => ({ section_id: pick(await rows("sections")).id }))],
    // One at a time, since a change to another would hide one that a build does not notice.
    field: [FIELDS.length, edit(() => oneOf(FIELDS))],
    "sharing image": [1, edit(() => ({ og_image: pick(["https://example.org/a.jpg", ""]) }))],
    trash: [
      3,
      withOne("entries", ({ kind, id, deleted_at }) =>
        (deleted_at ? restoreEntry : trashEntry)(db, site, kind, id),
      ),
    ],
    purge: [
      1,
      withOne("entries", ({ kind, id }) =>
        trashEntry(db, site, kind, id).then(() => purgeEntry(db, site, kind, id)),
      ),
    ],
    "many posts": [
      4,
      async () => {
        const among = async (table) => pick(await rows(table))?.id ?? 1;
        const category = await among("categories");
        const action = pick([
          ...["publish", "unpublish", "delete", "restore", `file:${category}`, `unfile:${category}`],
          ...[`author:${await among("bylines")}`, `section:${await among("sections")}`],
        ]);
        const posts = (await rows("entries")).filter(({ kind }) => kind === "post");
        await changePosts(db, site, { action, post_ids: some(posts).map(({ id }) => id) });
      },
    ],
    reorder: [
      1,
      async () =>
        reorderPages(
          db,
          site,
          random.shuffled(await pagesOf(db, site)).map(({ id }) => id),
        ),
    ],
    "new category": [2, () => createCategory(db, site, { name: pick(WORDS) })],
    category: [
      2,
      withOne("categories", ({ id }) =>
        updateCategory(db, site, id, {
          name: pick(WORDS),
          slug: pick(["", "x", "y"]),
          description: words(2),
        }),
      ),
    ],
    "merge category": [
      1,
      withOne("categories", async ({ id }) =>
        mergeCategory(db, site, id, { into: pick(await rows("categories")).id }),
      ),
    ],
    "delete category": [1, withOne("categories", ({ id }) => deleteCategory(db, site, id))],
    "post's author": [2, edit(async () => ({ byline_id: await byline() }))],
    "user's name": [2, withOne("users", (user) => renameUser(db, user, { name: pick(["", ...WORDS]) }))],
    "new author": [2, () => addGuest(db, site, { name: pick(WORDS) })],
    author: [
      2,
      withOne("bylines", ({ id }) =>
        updateAuthor(db, site, id, { name: pick(WORDS), slug: pick(["", "x", "y"]) }),
      ),
    ],
    "delete author": [1, withOne("bylines", ({ id }) => deleteAuthor(db, site, id))],
    "new section": [
      1,
      () => createSection(db, site, { title: pick(["Notes", "Work"]), page_size: pick(["", 1, 5]) }),
    ],
    section: [
      1,
      withOne("sections", ({ id }) =>
        updateSection(db, site, id, { title: words(1), slug: pick(["", "notes", "log"]) }),
      ),
    ],
    "delete section": [1, withOne("sections", ({ id }) => deleteSection(db, site, id))],
    setting: [4, () => saveSettings(db, site, oneOf(SETTINGS))],
    theme: [1, () => setTheme(db, site, pick(THEMES))],
    "theme file": [
      1,
      () =>
        bySite(async (tx) => {
          const file = {
            site_id: site.id,
            theme: site.theme,
            path: pick(["partials/pagination.html", "static/own.css"]),
            draft: 0,
          };
          await tx.deleteFrom("theme_files").where("path", "=", file.path).execute();
          if (chance(0.7))
            await tx
              .insertInto("theme_files")
              .values({ ...file, content: Buffer.from(`${words(2)} {{ pager.Current }}`) })
              .execute();
        }),
    ],
    media: [
      3,
      () =>
        bySite(async (tx) => {
          const name = pick(["a.png", "b.png"]);
          const variants = chance(0.5)
            ? JSON.stringify([{ name: `${name}.480.webp`, width: 480, hash: storeFile() }])
            : null;
          const copy = { name: `${name}.sharing.jpg`, width: 900, height: 600, hash: storeFile() };
          const file = {
            site_id: site.id,
            name,
            sharing: pick([null, "", JSON.stringify(copy)]),
            kind: "image",
            content_type: "image/png",
            bytes: pick([1, 700_000]),
            width: 900,
            height: pick([600, 1200]),
            created_at: date(),
          };
          await tx.deleteFrom("media").where("name", "=", name).execute();
          // No upload takes a name that redirects.
          await tx.deleteFrom("redirects").where("source", "=", `/media/${name}`).execute();
          if (chance(0.8))
            await tx
              .insertInto("media")
              .values({ ...file, hash: storeFile(), alt: words(1), variants })
              .execute();
        }),
    ],
    renameFile: [
      1,
      () =>
        bySite(async (tx) => {
          const files = await tx.selectFrom("media").selectAll().orderBy("name").execute();
          const [file, name] = [pick(files), pick(["a.png", "b.png", "c.png"])];
          if (file && !files.some((one) => one.name === name))
            await changeFile(tx, site, file, { ...file, name }, [file.name]);
        }),
    ],
    comment: [
      3,
      withOne("entries", async ({ id }) => {
        const parent_id = pick((await rows("comments")).filter((one) => one.entry_id === id))?.id ?? null;
        const comment = {
          guid: randomUUID(),
          status: "approved",
          author: words(1),
          email: "",
          url: "",
          by_member: 0,
          body: words(4),
          created_at: date(),
        };
        await byEntry(id, (tx) =>
          tx
            .insertInto("comments")
            .values({ ...comment, site_id: site.id, entry_id: id, parent_id })
            .execute(),
        );
      }),
    ],
    "delete comment": [
      1,
      withOne("comments", ({ id, entry_id }) =>
        byEntry(entry_id, (tx) => tx.deleteFrom("comments").where("id", "=", id).execute()),
      ),
    ],
    menu: [
      3,
      async () => {
        const pages = (await rows("entries")).filter(({ kind }) => kind === "page");
        const items = [
          ...some(pages).map(({ id }) => withTarget("page", id)),
          ...some(await rows("sections")).map(({ id }) => withTarget("section", id)),
          ...(await categories()).map((id) => withTarget("category", id)),
          menuItem("link", {
            label: words(2),
            url: pick(["https://example.org/", "/about/", "/media/b.png"]),
          }),
          menuItem("heading", { label: words(1) }),
          ...some(["home", "categories", "archive", "search", "pages"]).map((kind) => menuItem(kind)),
        ].map((item, index) => ({ ...item, nested: Number(index > 0 && chance(0.3)) }));
        const name = pick(MENU_NAMES);
        await saveMenu(db, site, name, chance(0.85) ? items : await automaticMenu(db, site, name));
      },
    ],
    friends: [
      1,
      () =>
        bySite(async (tx) => {
          const friend = {
            site_id: site.id,
            position: 0,
            name: words(1),
            url: "https://example.org/",
            description: "",
            picture: pick(["", "b.png"]),
            feed: "",
          };
          await (chance(0.7) ? tx.insertInto("friends").values(friend) : tx.deleteFrom("friends")).execute();
        }),
    ],
    redirect: [
      2,
      () => {
        const addresses = ["/about/", "/a.html", "/posts/one/", "/old", "/posts/page/2/", "/media/a.png"];
        return bySite((tx) => recordMoves(tx, site, [{ source: pick(addresses), url: pick(addresses) }]));
      },
    ],
    "time passes": [
      3,
      async () => {
        clock.now += DAY;
      },
    ],
  };
}
