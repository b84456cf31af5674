// The routes that categories, sections, authors and redirects have in common.
import { z } from "zod";
import type { Role } from "../../../content/sites/roles.ts";
import type { Site } from "../../../content/sites/site.ts";
import { siteTransaction } from "../../../db/locks.ts";
import { type Paged, pagedList } from "../../../db/query.ts";
import type { Db, Ref } from "../../../db/tables.ts";
import { isMentioned } from "../../../db/typed-search.ts";
import { Id, ListQuery, listOf, present, Search } from "./lists.ts";
import { type Operation, operation, SITE } from "./operation.ts";

export interface Records<Row> {
  /** As in the names of operations: `Category`, `Categories`. */
  names: [one: string, all: string];
  summaries: { list: string; delete: string };
  /** The least role that may read them. Changing one takes an editor. */
  readers: Role;
  /** What may be sent, all of it optional, and what a new one cannot do without. */
  fields: z.ZodRawShape;
  required: string[];
  /** What answers have besides, or in another form. */
  shown?: z.ZodRawShape;
  show?(row: Row): object;
  list(db: Db, site: Site, search: { q: string; page: number }): Promise<Paged<Row>>;
  find(db: Db, site: Site, id: number): Promise<Row>;
  create(db: Db, site: Site, input: unknown): Promise<Ref>;
  update(db: Db, site: Site, id: number, input: Record<string, unknown>): Promise<unknown>;
  delete(db: Db, site: Site, id: number): Promise<unknown>;
  /** Gives the one that remains. */
  merge?(db: Db, site: Site, id: number, input: unknown): Promise<Ref>;
}

export function recordOperations<Row extends object>(records: Records<Row>): Operation[] {
  const { names, summaries, fields, show = (row) => row, merge } = records;
  const [name, plural] = names;
  const noun = `${/^[AEIOU]/.test(name) ? "an" : "a"} ${name.toLowerCase()}`;
  const all = `${SITE}/${plural.toLowerCase()}`;
  const one = `${all}/:id`;
  const changed = z.strictObject(fields).partial();
  const answer: z.ZodType = z.object({ id: Id, ...fields, ...records.shown }).meta({ id: name });
  const reading: Pick<Operation, "method" | "scopes" | "role"> = {
    method: "get",
    scopes: ["read"],
    role: records.readers,
  };
  const writing = { role: "editor", isSiteWide: true } as const;
  /** In one transaction, so that the answer is what this request stored. */
  const stored = (db: Db, site: Site, change: (tx: Db) => Promise<Ref>) =>
    siteTransaction(db, site, async (tx) => show(await records.find(tx, site, (await change(tx)).id)));

  const operations = [
    operation({
      ...reading,
      name: `list${plural}`,
      path: all,
      summary: summaries.list,
      query: ListQuery.extend({ q: Search.describe("A part of its name or address.").optional() }),
      answer: listOf(answer),
      run: async ({ db, site }, { query: { q = "", page } }) =>
        present(await records.list(db, site, { q: q.trim(), page }), page, show),
    }),
    operation({
      ...writing,
      name: `create${name}`,
      method: "post",
      path: all,
      summary: `Add ${noun}`,
      scopes: ["create"],
      body: changed.extend(Object.fromEntries(records.required.map((field) => [field, fields[field]]))),
      answer,
      creates: true,
      run: ({ db, site }, { body }) => stored(db, site, (tx) => records.create(tx, site, body)),
    }),
    operation({
      ...reading,
      name: `get${name}`,
      path: one,
      summary: `Read ${noun}`,
      answer,
      run: async ({ db, site }, { id }) => show(await records.find(db, site, id)),
    }),
    operation({
      ...writing,
      name: `update${name}`,
      method: "patch",
      path: one,
      summary: "Change the fields that are sent",
      scopes: ["update"],
      body: changed,
      answer,
      run: ({ db, site }, { id, body }) =>
        stored(db, site, (tx) => records.update(tx, site, id, body).then(() => ({ id }))),
    }),
    operation({
      ...writing,
      name: `delete${name}`,
      method: "delete",
      path: one,
      summary: summaries.delete,
      scopes: ["delete"],
      run: ({ db, site }, { id }) => records.delete(db, site, id),
    }),
  ];
  if (!merge) return operations;
  return operations.concat(
    operation({
      ...writing,
      name: `merge${name}`,
      method: "post",
      path: `${one}/merge`,
      summary: "Give its posts and addresses to another, and delete it",
      scopes: ["delete"],
      body: z.strictObject({ into: Id.describe("The one that remains, and is the answer.") }),
      answer,
      run: ({ db, site }, { id, body }) => stored(db, site, (tx) => merge(tx, site, id, body)),
    }),
  );
}

/** `list`, for records that are few enough to load whole. */
export function listedWhole<Row extends { slug: string | null }>(
  load: (db: Db, site: Site) => Promise<Row[]>,
  nameOf: (row: Row) => string,
): Records<Row>["list"] {
  return async (db, site, { q, page }) => {
    const matches = (row: Row) => !q || isMentioned(`${nameOf(row)}\n${row.slug ?? ""}`, q);
    return pagedList((await load(db, site)).filter(matches), page);
  };
}
