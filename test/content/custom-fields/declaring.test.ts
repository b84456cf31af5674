import { expect, test } from "vitest";
import { startBlog } from "../../support/blog.ts";
import { script } from "../../web/api/client.ts";
import { refusalOf } from "../entries/editing.ts";
import { controlsIn, withProjects } from "./projects.ts";

const textsOf = ({ $ }, selector) =>
  $(selector)
    .toArray()
    .map((one) => $(one).text());

test("an editor adds, renames, moves and deletes the fields of pages", async () => {
  const blog = await startBlog();
  const labels = async () => textsOf(await blog.get("/pages/fields"), ".row-title");
  for (const label of ["Größe in m²", "2nd line", "Größe (in m²)", "new", "constructor"])
    await blog.submit("/pages/fields", { label, type: "text" });
  expect(controlsIn((await blog.get("/pages/new")).$)).toEqual({
    "fields.grosse_in_m2": "",
    "fields.field_2nd_line": "",
    "fields.grosse_in_m2_2": "",
    "fields.new": "",
    "fields.constructor": "",
  });
  expect(controlsIn((await blog.get("/posts/new")).$)).toEqual({});

  await blog.submit("/pages/fields", { editing: "new", name: "other", label: "Fresh", type: "boolean" });
  await blog.submit("/pages/fields/move", { up: "new" });
  await blog.submit("/pages/fields/move", { up: "grosse_in_m2" });
  await blog.submit("/pages/fields/move", { down: "grosse_in_m2" });
  await blog.submit("/pages/fields/delete?field=grosse_in_m2_2");
  expect(await labels()).toEqual(["2nd line", "Größe in m²", "Fresh", "constructor"]);
  expect((await blog.get("/pages/new")).$("[role=switch][name='fields.new']")).toHaveLength(1);
  expect((await blog.post("/pages/fields", { editing: "gone", label: "A", type: "text" })).statusCode).toBe(
    404,
  );
});

test("a refused field comes back as typed, with the cause", async () => {
  const { blog, list } = await withProjects();
  for (const [typed, cause] of [
    [{ name: "year" }, "“Year” already has the name year"],
    [{ label: "client" }, "already a field labelled “Client”"],
    [{ label: "Client", editing: "year" }, "already a field labelled “Client”"],
    [{ name: "my name" }, "must start with a letter"],
    [{ type: "colour" }, "The type must be one of"],
    [{ type: "choice", choices: " \n" }, "Write the choices"],
    [
      { type: "choice", choices: Array.from({ length: 101 }, (_, at) => at).join("\n") },
      "100 choices at most",
    ],
  ]) {
    const response = await blog.post(list, { label: "<b>Size</b>", type: "text", ...typed });
    expect(refusalOf(response)).toContain(cause);
    expect(response.$("#label").val()).toBe(typed.label ?? "<b>Size</b>");
  }
});

test("values outlast their field's deletion and a change of its type, and the list says so", async () => {
  const { blog, list, add, valuesOf } = await withProjects();
  const values = { client: "Acme", stage: "Built", year: 2024 };
  const post = await add(values);
  await blog.submit(`${list}/delete?field=year`);
  await blog.submit(list, { editing: "client", label: "Client", type: "number" });
  await blog.submit(list, { editing: "stage", label: "Stage", type: "choice", choices: "Idea" });

  const page = await blog.get(list);
  expect(page.$("#field-client").text()).toContain("1 value does not fit");
  expect(page.$("#field-client a:contains(Bridge)").attr("href")).toBe(`${blog.base}/posts/${post.id}`);
  const offer = await blog.request({ url: page.$("a:contains(Make a field)").attr("href") });
  expect(["#label", "#type", "#name"].map((id) => offer.$(id).val())).toEqual(["Year", "number", "year"]);
  expect(offer.$("#shown:checked")).toHaveLength(0);

  const { $ } = await blog.get(`/posts/${post.id}`);
  expect($("fieldset:not([disabled]) [name='fields.client']").attr("type")).toBe("text");
  await blog.submit(`/posts/${post.id}`, { ...controlsIn($), title: "Renamed" });
  expect(await valuesOf(post)).toEqual(values);
});

test("readers see a field until it is switched off", async () => {
  const { blog, list, add } = await withProjects();
  await add({ client: "Acme" });
  expect(await blog.read("/projects/bridge/")).toContain("Acme");
  await blog.submit(list, { editing: "client", label: "Client", type: "text", shown: "false" });
  expect(await blog.read("/projects/bridge/")).not.toContain("Acme");
  expect((await blog.get(`${list}/edit?field=client`)).$("#shown:checked")).toHaveLength(0);
  expect((await blog.get(`${list}/edit?field=year`)).$("#shown:checked")).toHaveLength(1);
});

test("the API reads and replaces the fields of a section and of pages", async () => {
  const { api } = await script();
  const fields = [{ name: "stage", label: "Stage", type: "choice", choices: ["Idea"] }];
  const { json: section } = await api("POST", "/sections", { title: "Projects", fields });
  expect((await api("PATCH", `/sections/${section.id}`, { title: "Work" })).json.fields).toEqual(fields);

  const refused = await api("PATCH", `/sections/${section.id}`, {
    title: "No",
    fields: [...fields, ...fields],
  });
  expect(JSON.stringify(refused.json)).toContain("fields.1.name is already that of another field");
  expect((await api("GET", `/sections/${section.id}`)).json).toMatchObject({ title: "Work", fields });

  await api("PATCH", "", { page_fields: fields });
  expect((await api("PATCH", "", { home_page_id: null })).json.page_fields).toEqual(fields);
});
