// What a restore of one site does with each of its tables. How they refer to each other is read from the schema,
// and a test fails for a table of a site's that is not named here.
import { hash } from "node:crypto";
import { sql } from "kysely";
import type { AnyDb, Row } from "../../db/copy/engine.ts";
import { inChunks } from "../../db/query.ts";
import type { Db, Tables } from "../../db/tables.ts";

export type TableName = keyof Tables;

/** The site's content: the backup's rows take the place of today's. A table comes after those that it refers to. */
export const REPLACED: TableName[] = [
  "sections",
  "bylines",
  "categories",
  "imports",
  "media",
  "entries",
  "entry_categories",
  "revisions",
  "working_copies",
  "reviews",
  "comments",
  "messages",
  "redirects",
  "friends",
  "menus",
  "menu_items",
  "root_files",
  "theme_files",
  "theme_originals",
  "import_additions",
  "import_originals",
];

/** Today's rows stay, and an entry that returns gets the backup's. */
export const OF_ENTRIES: TableName[] = ["entry_views", "withdrawn_posts"];

/** What has happened, and where the site is sent. Only a deleted site gets the backup's rows. */
export const IF_DELETED: TableName[] = [
  "activities",
  "publishes",
  "daily_views",
  "page_views",
  "referrer_views",
  "newsletters",
  "deploy_targets",
  "deploy_files",
  "webhooks",
  "announced_versions",
];

/** These have rules of their own, in target.ts, settings.ts, people.ts and write.ts. */
export const BY_RULE: TableName[] = [
  "sites",
  "publish_states",
  "memberships",
  "former_slugs",
  "domains",
  "passphrases",
  "newsletter_caps",
  "subscribers",
  "removed_subscribers",
  "owner_notices",
  "replacements",
];

/** Never taken from a backup: what lets someone in, work under way, and what is made again. */
export const NEVER: TableName[] = [
  "api_tokens",
  "authorization_codes",
  "invitations",
  "account_requests",
  "preview_links",
  "visits",
  "open_entries",
  "comment_arrivals",
  "subscription_requests",
  "newsletter_mails",
  "import_uploads",
  "webhook_deliveries",
  "announced_items",
  "published_versions",
  "published_files",
  "site_sizes",
  "site_removals",
  "deleted_sites",
];

/** An entry has some forty columns, and a statement only so many parameters. */
const ROWS_AT_ONCE = 200;

interface Reference {
  column: string;
  table: TableName;
  /** Whether the row goes when what it refers to does. Otherwise the column is emptied. */
  isOwner: boolean;
}

export interface Shape {
  name: TableName;
  hasId: boolean;
  hasSiteId: boolean;
  references: Reference[];
}

export type Shapes = Map<TableName, Shape>;

/** From a SQLite database with this release's migrations. They hold for Postgres too. */
export async function shapesOf(sqlite: Db): Promise<Shapes> {
  const { rows } = await sql<{ name: TableName; columns: string; keys: string }>`
    select t.name,
      (select json_group_array(name) from pragma_table_info(t.name)) as columns,
      (select json_group_array(json_object('column', "from", 'table', "table", 'isOwner', on_delete = 'CASCADE'))
        from pragma_foreign_key_list(t.name)) as keys
    from sqlite_schema t where type = 'table'`.execute(sqlite);
  return new Map(
    rows.map(({ name, columns, keys }) => {
      const names: string[] = JSON.parse(columns);
      const shape = { hasId: names.includes("id"), hasSiteId: names.includes("site_id") };
      return [name, { name, ...shape, references: JSON.parse(keys) }];
    }),
  );
}

/** The rows of a table that have one of these ids in this column. */
export interface Subset {
  column: string;
  ids: Set<number>;
}

/** One site's rows in one database. */
export class SiteRows {
  readonly db: Db;
  readonly id: number;
  readonly shapes: Shapes;

  constructor(db: Db, id: number, shapes: Shapes) {
    this.db = db;
    this.id = id;
    this.shapes = shapes;
  }

  shape(table: TableName): Shape {
    const shape = this.shapes.get(table);
    if (!shape) throw new Error(`There is no table ${table}.`);
    return shape;
  }

  async ids(table: TableName, column = "id"): Promise<number[]> {
    const query = untyped(this.db).selectFrom(table).select(column).distinct().where(this.#scope(table));
    return (await query.orderBy(column).execute()).map((row) => row[column] as number);
  }

  /** A few at a time, and in the order of their ids, so that a large site is never in memory. */
  async *batches(table: TableName, except?: Subset): AsyncGenerator<Row[]> {
    const all = untyped(this.db).selectFrom(table).selectAll();
    if (!except && !this.shape(table).hasId)
      return yield* inChunks(await all.where(this.#scope(table)).execute(), ROWS_AT_ONCE);
    const column = except?.column ?? "id";
    for (const ids of await this.#chunksOfIds(table, except))
      yield await all.where(column, "in", ids).orderBy(column).execute();
  }

  async all(table: TableName): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const batch of this.batches(table)) rows.push(...batch);
    return rows;
  }

  async delete(table: TableName, except?: Subset): Promise<void> {
    const all = untyped(this.db).deleteFrom(table);
    if (!except) await all.where(this.#scope(table)).execute();
    else
      for (const ids of await this.#chunksOfIds(table, except))
        await all.where(except.column, "in", ids).execute();
  }

  async #chunksOfIds(table: TableName, except?: Subset): Promise<Iterable<number[]>> {
    const ids = (await this.ids(table, except?.column)).filter((id) => !except?.ids.has(id));
    return inChunks(ids, ROWS_AT_ONCE);
  }

  #scope(table: TableName) {
    const { hasSiteId, references } = this.shape(table);
    if (table === "sites" || hasSiteId)
      return sql<boolean>`${sql.ref(hasSiteId ? "site_id" : "id")} = ${this.id}`;
    const owner = references.find((one) => one.isOwner && this.shape(one.table).hasSiteId);
    if (!owner) throw new Error(`The rows of ${table} belong to no site.`);
    return sql<boolean>`${sql.ref(owner.column)} in (select id from ${sql.table(owner.table)} where site_id = ${this.id})`;
  }
}

export async function insertRows(db: Db, table: TableName, rows: Row[]): Promise<void> {
  for (const some of inChunks(rows, ROWS_AT_ONCE)) await untyped(db).insertInto(table).values(some).execute();
}

/** The same on SQLite and Postgres. */
export function digestOf(row: Row, columns: string[]): string {
  const values = columns
    .toSorted()
    .map((name) => (Buffer.isBuffer(row[name]) ? hash("sha1", row[name]) : row[name]));
  return hash("sha1", JSON.stringify(values), "base64");
}

export function untyped(db: Db): AnyDb {
  return db as unknown as AnyDb;
}
