// The one list of the places where a site can use a file. Finding uses, following a new name and clearing up
// after a deletion all go through it, so a new place is a line here and nothing else.
import { isUtf8 } from "node:buffer";
import { setImmediate as breathe } from "node:timers/promises";
import { sql } from "kysely";
import { MEDIA } from "../content/addresses.ts";
import { isFormName } from "../content/custom-fields/sent.ts";
import { type EntryState, stateOf } from "../content/entries/entry.ts";
import { FIELDS } from "../content/entries/fields.ts";
import { type Field, nounOf } from "../content/fields.ts";
import { SETTINGS } from "../content/sites/fields.ts";
import { siteById } from "../content/sites/site.ts";
import { contains, inChunks, inSite } from "../db/query.ts";
import type { Db, Ref, Tables } from "../db/tables.ts";
import { readValues } from "../themes/custom-fields.ts";
import { TELLTALE } from "./mentions.ts";

/** A record that may use files. */
export interface Holder {
  where:
    | "post"
    | "page"
    | "settings"
    | "theme"
    | "template"
    | "root"
    | "section"
    | "category"
    | "author"
    | "friend"
    | "menu"
    | "redirect"
    | "address";
  id?: number;
  title: string;
  state?: EntryState;
  author_id?: number | null;
}

/** One text of a record. */
export interface Spot {
  holder: Holder;
  /** Such as "cover image". */
  as: string;
  text: string;
  /** The whole text may be a file's bare name. */
  isPicture?: boolean;
  /** An entry's words have none, since `rewriteEntries` changes those. Nor has a file that is no text. */
  save?(text: string): Promise<unknown>;
}

type Place = (db: Db, site: Ref) => AsyncIterable<Spot[]>;
type Row = Record<string, unknown>;
/** By name: what the column is to a reader of the list of uses. */
type Columns = Record<string, { as: string; isPicture?: boolean }>;

export const UNSAVED = "unsaved changes";

const PICTURE = { as: "picture", isPicture: true };
const WORDS: Columns = { body: { as: "text" }, summary: { as: "summary" } };
const ENTRY_COLUMNS = columnsOf(FIELDS);
const ABOUT_ENTRY = ["kind", "title", "status", "published_at", "deleted_at", "author_id"] as const;

const IN_ENTRIES: Place[] = [inEntries, inWorkingCopies];
const AROUND_ENTRIES: Place[] = [
  inSettings,
  inThemeFiles,
  inRootFiles,
  inTable("sections", "section", "title", {
    introduction: { as: "introduction" },
    description: { as: "description" },
  }),
  inTable("categories", "category", "name", { description: { as: "description" } }),
  inTable("bylines", "author", "name", {
    picture: PICTURE,
    biography: { as: "biography" },
    links: { as: "link" },
  }),
  inTable("friends", "friend", "name", { picture: PICTURE, url: { as: "link" }, feed: { as: "feed" } }),
  inTable("menu_items", "menu", "label", { url: { as: "link" } }),
  inRedirects,
];

/** Every text that may name a file, some at a time, whether or not readers can see it. */
export async function* spotsOf(db: Db, site: Ref, { withEntries = true } = {}): AsyncGenerator<Spot[]> {
  for (const place of [...(withEntries ? IN_ENTRIES : []), ...AROUND_ENTRIES]) yield* place(db, site);
}

function columnsOf(fields: (Field & { name: string })[]): Columns {
  const texts = fields.filter(({ type }) => type === "text" || type === "picture");
  return Object.fromEntries(
    texts.map((field) => [field.name, { as: nounOf(field), isPicture: field.type === "picture" }]),
  );
}

/** For values in JSON, any of which may be a picture. */
function pictureColumns(names: string[], noun: string): Columns {
  return Object.fromEntries(names.map((name) => [name, { as: `${noun} ${name}`, isPicture: true }]));
}

/** The condition for the rows in which one of the columns may name a file. */
function mayName(columns: Columns) {
  const tests = Object.entries(columns).map(([name, { isPicture }]) =>
    isPicture ? sql`${sql.ref(name)} <> ''` : contains([name], TELLTALE),
  );
  return sql<boolean>`(${sql.join(tests, sql` or `)})`;
}

function spotsIn(
  row: Row,
  holder: Holder,
  columns: Columns,
  save?: (column: string, text: string) => Promise<unknown>,
): Spot[] {
  const spots: Spot[] = [];
  for (const [column, { as, isPicture }] of Object.entries(columns)) {
    const text = row[column];
    if (text && typeof text === "string")
      spots.push({ holder, as, isPicture, text, save: save && ((changed) => save(column, changed)) });
  }
  return spots;
}

function saver(db: Db, site: Ref, table: keyof Tables, id: number) {
  const own = table === "sites" ? sql`id = ${site.id}` : inSite(site.id);
  return (column: string, value: string | Buffer): Promise<unknown> =>
    sql`update ${sql.table(table)} set ${sql.ref(column)} = ${value} where id = ${id} and ${own}`.execute(db);
}

function inTable(table: keyof Tables, where: Holder["where"], title: string, columns: Columns): Place {
  return async function* (db, site) {
    const { rows } = await sql<Row & Ref>`
      select * from ${sql.table(table)} where site_id = ${site.id} and ${mayName(columns)} order by id
    `.execute(db);
    yield rows.flatMap((row) => {
      const holder = { where, id: row.id, title: String(row[title]) || "Untitled" };
      return spotsIn(row, holder, columns, saver(db, site, table, row.id));
    });
  };
}

function entryHolder(entry: Ref & Pick<Tables["entries"], (typeof ABOUT_ENTRY)[number]>): Holder {
  const { kind, id, title, author_id } = entry;
  return { where: kind, id, title: title || "Untitled", state: stateOf(entry), author_id };
}

/** Newest first, and the server answers others in between. */
async function* inEntries(db: Db, site: Ref): AsyncGenerator<Spot[]> {
  const all = db.selectFrom("entries").select("id").where("site_id", "=", site.id);
  const ids = (await all.execute()).map(({ id }) => id).sort((a, b) => b - a);
  const columns = { ...WORDS, ...ENTRY_COLUMNS };
  for (const some of inChunks(ids)) {
    const entries = await db
      .selectFrom("entries")
      .select(["id", "fields", ...ABOUT_ENTRY])
      .select(Object.keys(columns).map((name) => sql.ref(name).as(name)))
      .where(inSite(site.id))
      .where("id", "in", some)
      .where((row) => row.or([mayName(columns), row("fields", "<>", "{}")]))
      .orderBy("id", "desc")
      .execute();
    yield entries.flatMap((entry) => {
      const holder = entryHolder(entry);
      const save = saver(db, site, "entries", entry.id);
      const values = readValues(entry.fields);
      const saveValue = jsonSaver(values, (json) => save("fields", json));
      return [
        ...spotsIn(entry, holder, WORDS),
        ...spotsIn(entry, holder, ENTRY_COLUMNS, save),
        ...spotsIn(values, holder, pictureColumns(Object.keys(values), "field"), saveValue),
      ];
    });
    await breathe();
  }
}

/** Also those that a save has overtaken, which the editor still offers. */
async function* inWorkingCopies(db: Db, site: Ref): AsyncGenerator<Spot[]> {
  const copies = await db
    .selectFrom("working_copies")
    .innerJoin("entries", "entries.id", "entry_id")
    .select(["working_copies.id as copy", "working_copies.fields", "entries.id"])
    .select(ABOUT_ENTRY.map((name) => `entries.${name}` as const))
    .where("working_copies.site_id", "=", site.id)
    .where("working_copies.fields", "is not", null)
    .orderBy("working_copies.id")
    .execute();
  yield copies.flatMap((copy) => {
    const typed: Row = JSON.parse(copy.fields ?? "{}");
    const save = jsonSaver(typed, (json) => saver(db, site, "working_copies", copy.copy)("fields", json));
    const custom = pictureColumns(Object.keys(typed).filter(isFormName), "field");
    const spots = spotsIn(typed, entryHolder(copy), { ...WORDS, ...ENTRY_COLUMNS, ...custom }, save);
    return spots.map((spot) => ({ ...spot, as: UNSAVED }));
  });
}

/** An emptied value is left out, which for a theme's option means its default. */
function jsonSaver(values: Row, store: (json: string) => Promise<unknown>) {
  return (name: string, text: string): Promise<unknown> =>
    store(JSON.stringify(Object.assign(values, { [name]: text || undefined })));
}

async function* inSettings(db: Db, { id }: Ref): AsyncGenerator<Spot[]> {
  const site = await siteById(db, id);
  const save = saver(db, site, "sites", id);
  const theme: Holder = { where: "theme", title: "The theme" };
  const options: Row = JSON.parse(site.theme_options);
  const saveOption = jsonSaver(options, (json) => save("theme_options", json));
  const design = columnsOf(SETTINGS.filter(({ group }) => group === "design"));
  const others = columnsOf(SETTINGS.filter(({ group }) => group !== "design"));
  yield [
    ...spotsIn(site, { where: "settings", title: "The settings" }, others, save),
    ...spotsIn(options, theme, pictureColumns(Object.keys(options), "option"), saveOption),
    ...spotsIn(site, theme, design, save),
  ];
}

function inFile(holder: Holder, as: string, content: Buffer, save: (to: Buffer) => Promise<unknown>): Spot[] {
  if (!content.includes(TELLTALE)) return [];
  const isText = isUtf8(content) && !content.includes(0);
  return [
    { holder, as, text: String(content), save: isText ? (text) => save(Buffer.from(text)) : undefined },
  ];
}

/** Drafts too, and themes that are not in use now. */
async function* inThemeFiles(db: Db, site: Ref): AsyncGenerator<Spot[]> {
  let texts = db.selectFrom("theme_files").selectAll().where("site_id", "=", site.id);
  for (const heavy of ["png", "jpg", "jpeg", "gif", "webp", "avif", "woff", "woff2", "ttf", "otf"])
    texts = texts.where("path", "not like", `%.${heavy}`);
  const files = await texts.orderBy("theme").orderBy("path").orderBy("draft").execute();
  yield files.flatMap(({ content, ...key }) =>
    inFile(
      { where: "template", title: `${key.theme}/${key.path}` },
      key.draft ? "draft" : "text",
      content,
      (to) =>
        db
          .updateTable("theme_files")
          .set({ content: to })
          .where((row) => row.and(key))
          .execute(),
    ),
  );
}

async function* inRootFiles(db: Db, site: Ref): AsyncGenerator<Spot[]> {
  const files = db.selectFrom("root_files").selectAll().where("site_id", "=", site.id).orderBy("path");
  yield (await files.execute()).flatMap(({ id, path, content }) =>
    inFile({ where: "root", title: `/${path}` }, "text", content, (to) =>
      saver(db, site, "root_files", id)("content", to),
    ),
  );
}

/** One from another address under `/media/` is a name that the file had before. */
async function* inRedirects(db: Db, site: Ref): AsyncGenerator<Spot[]> {
  const columns = { url: { as: "target" } };
  const redirects = await db
    .selectFrom("redirects")
    .select(["id", "source", "url"])
    .where("site_id", "=", site.id)
    .where(mayName(columns))
    .orderBy("source")
    .execute();
  yield redirects.flatMap((row) => {
    const where = row.source.startsWith(MEDIA) && row.url?.startsWith(MEDIA) ? "address" : "redirect";
    return spotsIn(row, { where, title: row.source }, columns, saver(db, site, "redirects", row.id));
  });
}
