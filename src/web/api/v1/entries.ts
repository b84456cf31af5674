import { z } from "zod";
import { withFittingValues } from "../../../content/custom-fields/values.ts";
import { findCurrent } from "../../../content/entries/current.ts";
import { type Entry, type EntryKind, entryByGuid, findEntry } from "../../../content/entries/entry.ts";
import { readEntryForm } from "../../../content/entries/form.ts";
import { pagesOf } from "../../../content/entries/pages.ts";
import { listPosts, POST_FILTERS } from "../../../content/entries/posts.ts";
import { saveEntry } from "../../../content/entries/save.ts";
import { purgeEntry, restoreEntry, trashEntry } from "../../../content/entries/trash.ts";
import { siteTransaction } from "../../../db/locks.ts";
import { Conflict } from "../../../errors.ts";
import { isForDraftsOnly, requireReach } from "../bearer.ts";
import type { Caller } from "../caller.ts";
import { type Format, FormatQuery, inFormat, inMarkdown } from "./entry-format.ts";
import { type EntryInput, entrySchemas, shownEntry } from "./entry-schemas.ts";
import { ListQuery, listOf, pageOf, present, QueryId, Search } from "./lists.ts";
import { type Operation, operation, SITE } from "./operation.ts";

const NAMES = { post: "Post", page: "Page" };
const SCHEMAS = { post: entrySchemas("post", NAMES.post), page: entrySchemas("page", NAMES.page) };

export const posts = [
  operation({
    name: "listPosts",
    method: "get",
    path: `${SITE}/posts`,
    summary: "List posts, newest first",
    scopes: ["read"],
    role: "contributor",
    query: ListQuery.extend({
      filter: z.enum(POST_FILTERS).optional().describe("Without it, all but the trash."),
      q: Search.optional(),
      section_id: QueryId.optional(),
      category_id: QueryId.optional(),
      ...FormatQuery.shape,
    }),
    answer: listOf(SCHEMAS.post.stored),
    run: async (caller, { query: { section_id, category_id, format, ...query } }) => {
      const list = await listPosts(caller.db, caller.site, {
        ...query,
        section: section_id,
        category: category_id,
      });
      return present(list, query.page, ({ id }) => read(caller, "post", id, format));
    },
  }),
  ...entryOperations("post"),
];

export const pages = [
  operation({
    name: "listPages",
    method: "get",
    path: `${SITE}/pages`,
    summary: "List pages, in the order of the navigation",
    scopes: ["read"],
    role: "editor",
    query: ListQuery.extend({ filter: z.enum(["deleted"]).optional(), ...FormatQuery.shape }),
    answer: listOf(SCHEMAS.page.stored),
    run: async (caller, { query }) => {
      const rows = await pagesOf(caller.db, caller.site, { trashed: query.filter === "deleted" });
      return pageOf(rows, query.page, ({ id }) => read(caller, "page", id, query.format));
    },
  }),
  ...entryOperations("page"),
];

function entryOperations(kind: EntryKind): Operation[] {
  const { created, changed, stored } = SCHEMAS[kind];
  const role = kind === "post" ? "contributor" : "editor";
  const all = `${SITE}/${kind}s`;
  const one = `${all}/:id`;
  const trashing = (act: typeof trashEntry): Pick<Operation, "scopes" | "role" | "run"> => ({
    scopes: ["delete"],
    role,
    run: async ({ db, site, token }, { id }) => {
      requireReach(token, (await findEntry(db, site, kind, id)).status);
      await act(db, site, kind, id);
    },
  });
  return [
    operation({
      name: `create${NAMES[kind]}`,
      method: "post",
      path: all,
      summary: `Add a ${kind}, by default ${kind === "post" ? "as a draft" : "published"}`,
      scopes: ["create", "draft"],
      role,
      body: created,
      query: FormatQuery,
      answer: stored,
      creates: true,
      run: (caller, { body, query }) => {
        const sent: EntryInput = isForDraftsOnly(caller.token) ? { status: "draft", ...body } : body;
        return save(caller, kind, undefined, sent, query.format);
      },
    }),
    operation({
      name: `get${NAMES[kind]}`,
      method: "get",
      path: one,
      summary: `Read a ${kind}`,
      scopes: ["read"],
      role,
      query: FormatQuery,
      answer: stored,
      run: (caller, { id, query }) => read(caller, kind, id, query.format),
    }),
    operation({
      name: `update${NAMES[kind]}`,
      method: "patch",
      path: one,
      summary: "Change the fields that are sent",
      scopes: ["update"],
      role,
      body: changed,
      query: FormatQuery,
      answer: stored,
      run: (caller, { id, body, query }) => save(caller, kind, id, body, query.format),
    }),
    {
      name: `delete${NAMES[kind]}`,
      method: "delete",
      path: one,
      summary: "Move it to the trash",
      ...trashing(trashEntry),
    },
    {
      name: `restore${NAMES[kind]}`,
      method: "post",
      path: `${one}/restore`,
      summary: "Take it out of the trash",
      ...trashing(restoreEntry),
    },
    {
      name: `purge${NAMES[kind]}`,
      method: "post",
      path: `${one}/purge`,
      summary: "Delete it from the trash for good",
      ...trashing(purgeEntry),
    },
  ];
}

async function read(caller: Caller, kind: EntryKind, id: number, format: Format): Promise<object> {
  return show(caller, await findCurrent(caller.db, caller.site, kind, id), format);
}

async function show(caller: Caller, entry: Entry, format: Format): Promise<object> {
  const fitting = await withFittingValues(caller.db, caller.site, entry);
  return { ...shownEntry(caller, fitting), ...(await inFormat(entry, format)) };
}

async function save(
  caller: Caller,
  kind: EntryKind,
  id: number | undefined,
  sent: EntryInput,
  format: Format,
): Promise<object> {
  const { db, site, token, hasMail } = caller;
  // A long text takes a while to convert, so no transaction waits for that.
  const input = await inMarkdown(sent, async () =>
    id === undefined ? "" : (await findCurrent(db, site, kind, id)).body,
  );
  const saved = await siteTransaction(db, site, async (tx) => {
    requireReach(token, input.status, id !== undefined && (await findEntry(tx, site, kind, id)).status);
    // A form's save would change the entry that has the guid, which takes another scope.
    const { guid } = readEntryForm(kind, { guid: input.guid });
    const namesake = guid && (await entryByGuid(tx, site, guid));
    if (namesake)
      throw new Conflict(`The ${namesake.kind} with the id ${namesake.id} already has this guid.`);
    const form = input.published_at === null ? { ...input, published_at: "" } : input;
    return saveEntry(tx, site, { kind, id, authorId: token.user_id, hasMail }, form);
  });
  return show(caller, saved, format);
}
