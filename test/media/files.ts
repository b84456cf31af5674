import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { MediaStore } from "../../src/media/store.ts";

/** Sends files, each `[name, content]`, as the library's form would. */
export async function send(blog, files, headers = {}, path = "/media") {
  const form = new FormData();
  for (const [name, content] of files) form.append("file", new Blob([content]), name);
  const encoded = new Response(form);
  return blog.request({
    method: "POST",
    url: blog.base + path,
    payload: Buffer.from(await encoded.arrayBuffer()),
    headers: { "content-type": encoded.headers.get("content-type"), ...headers },
  });
}

export const JSON_PLEASE = { accept: "application/json" };

/** Uploads a file that must be accepted, and gives its item. */
export async function upload(blog, name, content) {
  const response = await send(blog, [[name, content]], JSON_PLEASE);
  expect(response.statusCode, response.body).toBe(201);
  return response.json();
}

/** Uploads a file that must be refused, and gives the cause. */
export async function refusal(blog, name, content) {
  const response = await send(blog, [[name, content]], JSON_PLEASE);
  expect(response.statusCode, name).toBe(422);
  return response.json().error;
}

export function storeOf(blog) {
  return new MediaStore(blog.server.services.storage, blog.site);
}

export function rows(blog) {
  return blog.db.selectFrom("media").selectAll().where("site_id", "=", blog.site.id).orderBy("id").execute();
}

/** The library's rows, once every size is made. */
export async function resized(blog) {
  const waiting = async () =>
    (await rows(blog)).filter((file) => file.variants === null || file.sharing === null);
  await expect.poll(waiting, { interval: 20, timeout: 55_000 }).toEqual([]);
  return rows(blog);
}

/** The paths of everything in the site's media folder. */
export function onDisk(blog) {
  const folder = join(blog.dataDir, "sites", blog.site.slug, "media");
  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

/** Sends a new version of a file, as its page would. */
export function replace(blog, { id }, name, content) {
  return send(blog, [[name, content]], {}, `/media/${id}/replace`);
}

/** Puts a picture to use in every kind of place, each with a file of its own if `nameFor` gives one. */
export async function useEverywhere(blog, nameFor) {
  const { db, site } = blog;
  const insert = (table, row) =>
    db
      .insertInto(table)
      .values({ site_id: site.id, ...row })
      .execute();
  const set = (table, row) => db.updateTable(table).set(row).execute();
  const post = (fields) => blog.addPost({ title: "Post", ...fields });
  const autosave = async (fields, version) => {
    const { id, updated_at } = await post();
    const copy = { entry_id: id, tab: "t", sequence: 1, created_at: updated_at, version };
    await insert("working_copies", { ...copy, fields: JSON.stringify(fields) });
  };
  const linked = (name) => `/media/${name}`;
  const places = {
    text: (name) => post({ body: `![](${linked(name)})` }),
    summary: (name) => post({ summary: `See ${linked(name)}.` }),
    cover: (name) => post({ cover: name }),
    sharing: (name) => post({ og_image: name }),
    gallery: (name) => post({ body: `\`\`\`gallery\n![](${linked(name)})\n\`\`\`` }),
    card: (name) => post({ body: `\`\`\`bookmark\nurl: /\nimage: ${linked(name)}\n\`\`\`` }),
    html: (name) => post({ body: `<img srcset="/a.png 1x,${linked(name)} 2x">` }),
    encoded: (name) => post({ body: `![](${linked(name.replace(".", "%2E"))})` }),
    absolute: (name) => post({ body: `![](${blog.origin}${linked(name)}?v=1)` }),
    resized: (name) => post({ body: `![](${linked(name)}.40w.webp)` }),
    trash: async (name) => blog.submit(`/posts/${(await post({ cover: name })).id}/delete`),
    autosaved: (name) => autosave({ body: `Line\n${linked(name)}`, cover: name }, 1),
    overtaken: (name) => autosave({ body: `![](${linked(name)})` }, 0),
    logo: (name) => set("sites", { logo: name }),
    css: (name) => set("sites", { custom_css: `a { background: url(${linked(name)}) }` }),
    head: (name) => set("sites", { head_html: `<script>"${linked(name).replaceAll("/", "\\/")}"</script>` }),
    foot: (name) => set("sites", { foot_html: `<img src='${linked(name)}'>` }),
    option: (name) => set("sites", { theme_options: JSON.stringify({ banner: name }) }),
    template: (name) => {
      const content = Buffer.from(`a { background: url(..${linked(name)}) } /* é */`);
      return insert("theme_files", { theme: "idle", path: "static/a.css", draft: 1, content });
    },
    root: (name) => insert("root_files", { path: "app.json", content: Buffer.from(`["${linked(name)}"]`) }),
    section: (name) => set("sections", { introduction: `![](${linked(name)})` }),
    author: (name) => set("bylines", { picture: name }),
    friend: (picture) =>
      insert("friends", {
        name: "Ada",
        url: "https://ada.example/",
        position: 0,
        description: "",
        feed: "",
        picture,
      }),
    menu: (name) => blog.postJson("/menus/main", { items: [{ label: "Map", url: linked(name) }] }),
    redirect: (name) => blog.submit("/redirects", { source: "/map/", target: linked(name) }),
  };
  for (const [place, use] of Object.entries(places)) await use(await nameFor(place));
  return Object.keys(places);
}
