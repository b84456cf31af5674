import { z } from "zod";
import { findRedirect, listRedirects } from "../../../content/redirects/listed.ts";
import { createRedirect, deleteRedirect, updateRedirect } from "../../../content/redirects/redirects.ts";
import { Id, Time } from "./lists.ts";
import { recordOperations } from "./records.ts";

const followed = Id.nullable().describe("If it has one, the target follows that record when it moves.");

export const redirects = recordOperations({
  names: ["Redirect", "Redirects"],
  summaries: { list: "List redirects, newest first", delete: "Delete a redirect" },
  readers: "editor",
  fields: {
    source: z.string().describe("The old address: a path in the site."),
    target: z.string().describe("Where it leads today: a path in the site, or a URL."),
  },
  required: ["source", "target"],
  shown: {
    entry_id: followed,
    section_id: followed,
    category_id: followed,
    byline_id: followed,
    created_at: Time,
  },
  list: listRedirects,
  find: findRedirect,
  create: createRedirect,
  update: updateRedirect,
  delete: deleteRedirect,
});
