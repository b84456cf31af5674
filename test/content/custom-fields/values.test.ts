import { expect, test } from "vitest";
import { upload } from "../../media/files.ts";
import { plain } from "../../media/images.ts";
import { startBlog } from "../../support/blog.ts";
import { script } from "../../web/api/client.ts";
import { openForm, refusalOf, rows } from "../entries/editing.ts";
import { controlsIn, named, withProjects } from "./projects.ts";

const addPicture = async (blog, name) => upload(blog, name, await plain().png().toBuffer());

test("each type is stored as itself, shown in its control, and emptied there", async () => {
  const { blog, add, valuesOf } = await withProjects();
  await addPicture(blog, "plan.png");
  const texts = { client: "<A> & Co", due: "2024-02-29", site: "/about/", plan: "plan.png", stage: "Built" };
  const post = await add({ ...texts, year: " 2024.50 ", award: ["false", "true"] });
  expect(await valuesOf(post)).toEqual({ ...texts, year: 2024.5, award: true });
  const { $ } = await blog.get(`/posts/${post.id}`);
  expect(controlsIn($)).toEqual(named({ ...texts, year: "2024.5", award: "true" }));

  await blog.submit(`/posts/${post.id}`, named({ client: "", year: "", award: "false" }));
  expect(await valuesOf(post)).toEqual({ ...texts, client: undefined, award: false });
});

test("a bad value is refused by its label, and the form comes back as typed", async () => {
  const { blog, section, list } = await withProjects();
  for (const [name, value, cause] of [
    ["year", "0x10", "Year must be a number"],
    ["year", "1e99", "Year is too large"],
    ["due", "2023-02-29", "Due must be a date"],
    ["site", "javascript:alert(1)", "Site must be a link"],
    ["site", "//elsewhere.example", "Site must be a link"],
    ["plan", "none.png", "no image named none.png"],
    ["stage", "Lost", "Stage must be one of: Idea, Built."],
    ["site", `/${"a".repeat(2000)}`, "2,000 characters at most"],
  ]) {
    const typed = named({ client: "Acme", [name]: value });
    const response = await blog.post("/posts", { title: "A", section_id: section.id, ...typed });
    expect(refusalOf(response)).toContain(cause);
    expect(controlsIn(response.$)).toMatchObject(typed);
    expect(response.$(".is-invalid").attr("name")).toBe(`fields.${name}`);
  }
  const much = Object.fromEntries(Array.from({ length: 11 }, (_, at) => [`n${at}`, "a".repeat(2000)]));
  for (const label of Object.keys(much)) await blog.submit(list, { label, type: "text" });
  expect(refusalOf(await blog.post("/posts", { section_id: section.id, ...named(much) }))).toContain(
    "20,000 characters at most",
  );
  expect(refusalOf(await blog.post("/posts", { "fields.__proto__": "a" }))).toContain(
    "No field can be named",
  );
  expect(await rows(blog, "entries")).toEqual([]);
});

test("a live post's autosaved value waits in the editor, through a script's save of another", async () => {
  const { blog, add, valuesOf } = await withProjects();
  const post = await add({ year: "2020" });
  const path = `/posts/${post.id}`;
  const tab = await openForm(blog, path, "one");
  expect((await tab.autosave(controlsIn(tab.$))).hasChanges).toBe(false);
  expect((await tab.autosave({ ...controlsIn(tab.$), "fields.year": "2021" })).hasChanges).toBe(true);

  await blog.submit(path, named({ client: "Acme" }));
  expect(await valuesOf(post)).toEqual({ client: "Acme", year: 2020 });
  expect(controlsIn((await blog.get(path)).$)).toMatchObject(named({ client: "Acme", year: "2021" }));

  const stale = await tab.save({ ...controlsIn(tab.$), "fields.year": "2021" });
  expect(stale.statusCode).toBe(409);
  expect(stale.$(".diff:contains(Custom fields) del").text()).toContain("Client: Acme");
});

test("the API gives a draft's autosaved values, and changes only those that it is sent", async () => {
  const { blog, api } = await script();
  const { section, list } = await withProjects(blog);
  await blog.submit(list, { label: "Extra", type: "number" });
  const fields = { client: "JavaScript: a history", year: 2020, award: false, extra: 7 };
  const { json: post } = await api("POST", "/posts", { title: "A", section_id: section.id, fields });
  const path = `/posts/${post.id}`;
  expect(post.fields).toEqual(fields);
  expect((await api("PATCH", path, { title: "B" })).json.fields).toEqual(fields);

  const tab = await openForm(blog, path, "one");
  await tab.autosave(named({ year: "2021", site: "javascript:half" }));
  expect((await api("GET", path)).json.fields).toEqual({ ...fields, year: 2021 });
  expect(JSON.stringify((await api("PATCH", path, { title: "C" })).json)).toContain("mend its autosaved");
  const mended = await api("PATCH", path, { fields: { site: "mailto:a@example.org", extra: null } });
  expect(mended.json.fields).toEqual({
    ...fields,
    year: 2021,
    site: "mailto:a@example.org",
    extra: undefined,
  });
  for (const bad of [{ year: "soon" }, { client: ["a"] }, "text"])
    expect((await api("PATCH", path, { fields: bad })).status).toBe(422);

  await blog.submit(list, { editing: "client", label: "Client", type: "link" });
  expect((await api("GET", path)).json.fields).not.toHaveProperty("client");
});

test("a name that no field has is refused, with those that there are", async () => {
  const { blog, api } = await script();
  const { section } = await withProjects(blog);
  const { status, json } = await api("POST", "/posts", { section_id: section.id, fields: { zzz: 1 } });
  expect([status, JSON.stringify(json)]).toEqual([
    422,
    expect.stringContaining("“zzz”. Use one of: client, year,"),
  ]);
  const form = await blog.post("/pages", { title: "A", "fields.client": "Acme" });
  expect(refusalOf(form)).toContain("no custom field named “client”");
  expect(controlsIn(form.$)).toEqual(named({ client: "Acme" }));
  expect(await rows(blog, "entries")).toEqual([]);
});

test("a value without a field survives being sent back, moved, copied and restored", async () => {
  const { blog, api } = await script();
  const { list, add, valuesOf } = await withProjects(blog);
  const other = await blog.addSection({ title: "Other" });
  const post = await add({ client: "Acme" }, { status: "draft" });
  const path = `/posts/${post.id}`;
  await (await openForm(blog, path, "one")).autosave(named({ year: "2020" }));
  for (const name of ["client", "year"]) await blog.submit(`${list}/delete?field=${name}`);

  const { json: read } = await api("GET", path);
  expect((await api("PATCH", path, { fields: read.fields })).json).toEqual(
    expect.objectContaining({ fields: read.fields }),
  );
  await blog.submit(path, { section_id: other.id, ...named({ stage: "Idea" }) });
  const values = { client: "Acme", year: "2020", stage: "Idea" };
  expect(await valuesOf(post)).toEqual(values);

  await blog.submit(path, named({ client: "" }));
  await blog.submit(`${path}/revisions/3/restore`);
  await blog.submit(`${path}/duplicate`);
  expect((await rows(blog, "entries")).map(({ fields }) => JSON.parse(fields))).toEqual([values, values]);
});

test("find and replace leaves values alone", async () => {
  const { blog, add } = await withProjects();
  await add({ client: "Acme" }, { body: "For Acme." });
  expect((await blog.get("/replace?find=Acme&with=Apex")).$(".toolbar h2").text()).toContain("1 change in");
});

test("the history shows a changed value, and a restore or a copy takes those that still fit", async () => {
  const { blog, list, add, valuesOf } = await withProjects();
  const post = await add({ year: "2020", stage: "Built" });
  const path = `/posts/${post.id}`;
  await blog.submit(path, named({ year: "2021", client: "Acme", stage: "Idea" }));
  const { $ } = await blog.get(`${path}/revisions`);
  expect($(".diff:contains(Custom fields) ins").text()).toContain("2021");

  await blog.submit(list, { editing: "stage", label: "Stage", type: "choice", choices: "Other" });
  await blog.submit(`${path}/revisions/1/restore`);
  expect(await valuesOf(post)).toEqual({ year: 2020, stage: "Idea" });
  await blog.submit(`${path}/duplicate`);
  expect(await valuesOf((await rows(blog, "entries")).find(({ id }) => id !== post.id))).toEqual({
    year: 2020,
  });

  // As an upgrade leaves the older revisions.
  await blog.db.updateTable("revisions").set({ fields: null }).execute();
  await blog.submit(`${path}/revisions/2/restore`);
  expect(await valuesOf(post)).toEqual({ year: 2020, stage: "Idea" });
});

test("a picture in a field counts as used, and follows its file's new name", async () => {
  const { blog, add, valuesOf } = await withProjects();
  const { id } = await addPicture(blog, "plan.png");
  const post = await add({ plan: "plan.png", site: "/media/plan.png" });
  const draft = await add({}, { title: "Tower", status: "draft" });
  await (await openForm(blog, `/posts/${draft.id}`, "one")).autosave(named({ plan: "plan.png" }));
  expect((await blog.get(`/media/${id}`)).$("main").text()).toMatch(/Bridge[\s\S]*field plan[\s\S]*Tower/);

  await blog.submit(`/media/${id}/rename`, { name: "drawing" });
  expect(await valuesOf(post)).toEqual({ plan: "drawing.png", site: "/media/drawing.png" });
  expect(controlsIn((await blog.get(`/posts/${draft.id}`)).$)["fields.plan"]).toBe("drawing.png");
});

test("a theme offers fields and templates, and the site's own field of that name wins", async () => {
  const blog = await startBlog();
  const page = ["mood", "size"].map((name) => ({ name, label: name, type: "number" }));
  await blog.useTheme({
    "theme.json": JSON.stringify({ fields: { page }, templates: { page: { wide: "Wide" } } }),
    "_default/wide.html": "Wide",
  });
  await blog.submit("/pages/fields", { label: "Mood", type: "text" });
  expect((await blog.get("/posts/new")).$("#template")).toHaveLength(0);
  expect(refusalOf(await blog.post("/pages", { title: "A", "fields.size": "big" }))).toContain("be a number");
  expect(refusalOf(await blog.post("/pages", { title: "A", template: "tall" }))).toContain("one of: wide");
  const { id } = await blog.addPage({ title: "A", template: "wide", "fields.mood": "calm" });
  await blog.submit(`/pages/${id}/duplicate`);

  await blog.useTheme({ "theme.json": "{}" });
  expect((await blog.get(`/pages/${id}`)).$("#template :selected").text()).toBe("wide (not in this theme)");
  await blog.submit(`/pages/${id}`, { title: "B", template: "wide" });
  expect((await rows(blog, "entries")).map(({ template }) => template)).toEqual(["wide", "wide"]);
});
