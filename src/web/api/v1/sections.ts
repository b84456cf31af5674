import { z } from "zod";
import { declareFields } from "../../../content/custom-fields/declared.ts";
import { postsInOrder, reorderPosts, versionOf } from "../../../content/sections/order.ts";
import {
  createSection,
  deleteSection,
  findSection,
  SectionFields,
  sectionsOf,
  updateSection,
} from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db, Ref } from "../../../db/tables.ts";
import { readDeclared } from "../../../themes/custom-fields.ts";
import type { Caller } from "../caller.ts";
import { DeclaredFields } from "./fields.ts";
import { Id } from "./lists.ts";
import { operation, SITE } from "./operation.ts";
import { listedWhole, recordOperations } from "./records.ts";

const { layout, post_order } = SectionFields.shape;
const version = z.string().describe("Send the one you read, and a change to another order is a 409.");
const Order = z
  .object({ post_ids: z.array(Id).describe("The posts that it lists, scheduled ones too."), version })
  .meta({ id: "SectionOrder" });
const ordering = { path: `${SITE}/sections/:id/order`, role: "editor", answer: Order } as const;

export const sections = [
  ...recordOperations({
    names: ["Section", "Sections"],
    summaries: {
      list: "List the sections that a post can be in",
      delete: "Delete a section, and move its posts to the main one",
    },
    readers: "contributor",
    fields: {
      slug: z.string(),
      title: z.string(),
      description: z.string(),
      introduction: z.string().describe("Markdown."),
      page_size: z.int().nullable().describe("Null for the site’s posts_per_page."),
      layout: layout.unwrap().describe("Empty for the theme’s own."),
      post_order: post_order.unwrap(),
      in_main_feed: z.boolean(),
      language: z.string().describe("A code such as de. Empty for the site’s."),
      fields: DeclaredFields.describe(
        "The custom fields of its posts. Sending it replaces the list, and no value.",
      ),
    },
    required: ["title"],
    list: listedWhole(sectionsOf, ({ title }) => title),
    find: findSection,
    show: (section) => ({
      ...section,
      in_main_feed: section.in_main_feed === 1,
      fields: readDeclared(section.fields),
    }),
    create: async (db, site, input) => withFields(db, site, await createSection(db, site, input), input),
    update: (db, site, id, input) =>
      updateSection(db, site, id, input).then(() => withFields(db, site, { id }, input)),
    delete: deleteSection,
  }),
  operation({
    ...ordering,
    name: "getSectionOrder",
    method: "get",
    summary: "Read the order of a section’s posts",
    scopes: ["read"],
    run: (caller, { id }) => orderOf(caller, id),
  }),
  operation({
    ...ordering,
    name: "updateSectionOrder",
    method: "patch",
    summary: "Move posts in a section whose post_order is manual",
    scopes: ["update"],
    isSiteWide: true,
    body: z.strictObject({
      post_ids: z.array(Id).describe("All of its posts, or some, which then trade places among themselves."),
      places: z.array(z.int()).optional().describe("Where each of them goes instead, counting from 1."),
      version: version.optional(),
    }),
    run: async (caller, { id, body }) => {
      await reorderPosts(caller.db, caller.site, id, body);
      return orderOf(caller, id);
    },
  }),
];

async function withFields(db: Db, site: Site, section: Ref, input: unknown): Promise<Ref> {
  const { fields } = Object(input);
  if (fields) await declareFields(db, site, { section_id: section.id }, "fields", fields);
  return section;
}

async function orderOf({ db, site }: Caller, id: number): Promise<z.output<typeof Order>> {
  const posts = await postsInOrder(db, site, await findSection(db, site, id));
  return { post_ids: posts.map((post) => post.id), version: versionOf(posts) };
}
