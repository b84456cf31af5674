import { startBlog } from "../../support/blog.ts";

export const PROJECT = [
  { label: "Client", type: "text", help: "Who paid for it" },
  { label: "Year", type: "number" },
  { label: "Due", type: "date" },
  { label: "Award", type: "boolean" },
  { label: "Site", type: "link" },
  { label: "Plan", type: "picture" },
  { label: "Stage", type: "choice", choices: "Idea\nBuilt" },
];

/** A blog whose section Projects has a field of every type. */
export async function withProjects(started = undefined) {
  const blog = started ?? (await startBlog());
  const section = await blog.addSection({ title: "Projects" });
  const list = `/sections/${section.id}/fields`;
  for (const field of PROJECT) await blog.submit(list, field);
  return {
    blog,
    section,
    list,
    add: (values, more = {}) =>
      blog.addPost({ title: "Bridge", section_id: section.id, ...named(values), ...more }),
    valuesOf: async ({ id }) => JSON.parse((await blog.entry(id)).fields),
  };
}

export const named = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`fields.${name}`, value]));

/** What a browser sends of the custom fields on an editor's page, if none is touched. */
export function controlsIn($) {
  const pairs = $("fieldset[data-sections]:not([disabled]) [name]").serializeArray();
  return Object.fromEntries(pairs.map(({ name, value }) => [name, value]));
}
