import { z } from "zod";
import { MEDIA } from "../../../content/addresses.ts";
import { insertFile } from "../../../media/add.ts";
import { findFile, listFiles, MAX_ALT, type MediaFile, markdownFor, setAlt } from "../../../media/library.ts";
import { LIMITS } from "../../../media/limits.ts";
import { deleteFile } from "../../../media/remove.ts";
import type { Caller } from "../caller.ts";
import { onlyFile, withForm } from "../uploads.ts";
import { Id, ListQuery, listOf, present, Search, Time } from "./lists.ts";
import { operation, SITE } from "./operation.ts";

const Kind = z.enum(["image", "audio", "video", "file"]);
const Alt = z.string().meta({ maxLength: MAX_ALT });
const File = z
  .object({
    id: Id,
    name: z.string(),
    kind: Kind,
    content_type: z.string(),
    bytes: z.int(),
    width: z.int().nullable(),
    height: z.int().nullable(),
    alt: z.string(),
    created_at: Time,
    url: z.string().describe("Where readers find it, once something published uses it."),
    markdown: z.string().describe("What to put in a body to use it."),
  })
  .meta({ id: "MediaFile" });
const ALL = `${SITE}/media`;
const ONE = `${ALL}/:id`;

function shown({ urls }: Caller, file: MediaFile): z.output<typeof File> {
  return { ...file, url: urls.absolute(MEDIA + file.name), markdown: markdownFor(file) };
}

export const media = [
  operation({
    name: "listMedia",
    method: "get",
    path: ALL,
    summary: "List files, newest first",
    scopes: ["read"],
    role: "contributor",
    query: ListQuery.extend({ q: Search.optional(), kind: Kind.optional() }),
    answer: listOf(File),
    run: async (caller, { query: { q = "", kind, page } }) =>
      present(await listFiles(caller.db, caller.site, { q, kind, page }), page, (file) =>
        shown(caller, file),
      ),
  }),
  operation({
    name: "uploadMedia",
    method: "post",
    path: ALL,
    summary: "Upload a file",
    scopes: ["media"],
    role: "contributor",
    upload: z.object({
      file: z.string().meta({ format: "binary", description: LIMITS }),
      alt: Alt.optional(),
    }),
    answer: File,
    creates: true,
    run: (caller, { request }) =>
      withForm(request, caller.store, async (form) => {
        const { file } = await insertFile(caller.db, caller.store, onlyFile(form));
        return shown(caller, file);
      }),
  }),
  operation({
    name: "getMedia",
    method: "get",
    path: ONE,
    summary: "Read a file’s details",
    scopes: ["read"],
    role: "contributor",
    answer: File,
    run: async (caller, { id }) => shown(caller, await findFile(caller.db, caller.site, id)),
  }),
  operation({
    name: "updateMedia",
    method: "patch",
    path: ONE,
    summary: "Change a file’s alt text",
    scopes: ["update"],
    role: "contributor",
    isSiteWide: true,
    body: z.strictObject({ alt: Alt }),
    answer: File,
    run: async (caller, { id, body }) => {
      await setAlt(caller.db, caller.site, id, body);
      return shown(caller, await findFile(caller.db, caller.site, id));
    },
  }),
  operation({
    name: "deleteMedia",
    method: "delete",
    path: ONE,
    summary: "Delete a file for good",
    scopes: ["delete"],
    role: "contributor",
    isSiteWide: true,
    query: z.strictObject({
      confirmed: z
        .enum(["true", "false"])
        .optional()
        .describe("A file that is in use is deleted only if this is true."),
    }),
    run: ({ db, store }, { id, query }) =>
      deleteFile(db, store, id, { evenIfUsed: query.confirmed === "true" }),
  }),
];
