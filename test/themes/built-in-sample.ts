import { hash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { renameUser } from "../../src/content/catalogue/bylines.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { builtInFiles } from "../../src/themes/built-in.ts";
import { startBlog } from "../support/blog.ts";

export const THEMES = ["broadsheet", "darkroom", "magazine", "notes", "simplecss"];
/** Markup that must stay text wherever it lands. */
export const NASTY = `</script></style><b class="nasty">"Q" & 'A'`;

/** One page of each kind on the sample site. */
export const PAGES = [
  "/",
  "/posts/page/2/",
  "/posts/tides/",
  "/posts/fog/",
  "/about/",
  "/categories/",
  "/categories/boats/",
  "/authors/mo-reed/",
  "/drafting/",
  "/archive/",
  "/archive/2020/",
  "/search/",
  "/404.html",
];

/** The newer themes leave colour, type and logo to the site's design settings. */
export const hasOption = (theme, name) => name in JSON.parse(builtInFiles(theme).get("theme.json")).options;

export const texts = (found) => found.toArray().map((_, index) => found.eq(index).text().trim());
export const values = (found, name) => found.toArray().map((element) => element.attribs[name]);

/** Sets columns of the site's row, such as its theme, without the admin's checks. */
export function setSite(blog, columns) {
  return editSite(blog.db, blog.site, "Changed the theme", (tx) =>
    tx.updateTable("sites").set(columns).where("id", "=", blog.site.id).execute(),
  );
}

/** A site that uses everything a theme can show. */
export async function startSample(theme, settings = {}) {
  const blog = await startBlog({
    posts: 9,
    settings: { description: "Small boats and slow water.", comments: "true", ...settings },
  });
  await setSite(blog, { theme });
  await addMedia(blog);
  await renameUser(blog.db, blog.user, { name: "Mo Reed" });
  const boats = await blog.addCategory({ name: "Boats", description: "Anything that floats." });
  const weather = await blog.addCategory({ name: "Weather" });
  const logbook = await blog.addSection({ title: "Logbook", slug: "logbook" });
  await blog.addSection({ title: "Drafting", slug: "drafting" });

  const post = (published_at, fields) => blog.addPost({ published_at, category_ids: boats.id, ...fields });
  await post("2021-02-01T09:00", { title: "Day one", section_id: logbook.id });
  await post("2021-03-01T09:00", { title: NASTY, slug: "nasty", summary: NASTY, og_image: "cover.png" });
  const tides = await post("2021-04-01T09:00", {
    title: "Tides",
    body: readFileSync("test/fixtures/every-block.md", "utf8"),
    summary: "How to read a tide table.",
    category_ids: [boats.id, weather.id],
    cover: "boat.png",
    show_toc: "true",
    show_updated: "true",
    allow_comments: "true",
  });
  const fog = { slug: "fog", body: "Fog until noon.\n\nThen *sun*.", category_ids: [] };
  await post("2021-05-01T09:00", { ...fog, allow_comments: "false" });
  await blog.addPage({ title: "About", show_in_nav: "true", show_friends: "true" });
  await blog.addPage({ title: "Contact", show_in_nav: "true" });
  await editSite(blog.db, blog.site, "Added comments and friends", (tx) => addPeople(tx, tides));
  return blog;
}

async function addPeople(tx, { id: entry_id, site_id }) {
  const url = "https://example.org/";
  const usual = { site_id, entry_id, status: "approved", email: "reader@example.org", url: "", by_member: 0 };
  const comment = (fields) =>
    tx
      .insertInto("comments")
      .values({ ...usual, created_at: "2021-04-02T10:00:00.000Z", ...fields })
      .returning("id")
      .executeTakeFirst();
  const first = await comment({ guid: "a", author: "Ada", url, body: "Springs too?" });
  await comment({ guid: "b", author: "Mo", by_member: 1, parent_id: first.id, body: "Yes.\n\nNeaps also." });
  await comment({ guid: "c", author: NASTY, body: NASTY });
  const friends = [
    { name: "Ada", description: "Knots and splices", picture: "cover.png" },
    { name: NASTY, description: NASTY, picture: "" },
  ].map((friend, position) => ({ ...friend, site_id, position, url, feed: "" }));
  await tx.insertInto("friends").values(friends).execute();
}

/** One picture stands in for every file that the posts name. */
async function addMedia({ db, dataDir, site }) {
  const folder = join(dataDir, "sites", site.slug, "media");
  const content = readFileSync("layouts/magazine/thumbnail.webp");
  const size = { hash: hash("sha256", content), width: 800 };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, size.hash), content);
  const rows = ["boat.png", "cover.png", "shanty.mp3", "harbour.mp4"].map((name) => ({
    ...size,
    name,
    site_id: site.id,
    kind: "image",
    content_type: "image/png",
    height: 600,
    bytes: content.length,
    alt: "A boat",
    variants: JSON.stringify([{ ...size, name: `${name}.800.webp` }]),
    created_at: site.created_at,
  }));
  await db.insertInto("media").values(rows).execute();
}
