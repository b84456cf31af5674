import { defaultTo, index, isSqlite, refersTo, required, type Schema, siteTable } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  const table = (name: string) => db.schema.alterTable(name);

  await table("sites").addColumn("home_page_id", "integer", refersTo("entries", "set null")).execute();
  await index(db, "sites", "home_page_id");

  await table("entries").addColumn("path", "text", defaultTo("")).execute();
  await table("entries").addColumn("translation_of", "integer", refersTo("entries", "set null")).execute();
  await index(db, "entries", "site_id", "path");
  await index(db, "entries", "translation_of");

  for (const name of ["introduction", "layout", "language"])
    await table("sections").addColumn(name, "text", defaultTo("")).execute();
  await table("sections").addColumn("post_order", "text", defaultTo("newest")).execute();
  await table("sections").addColumn("in_main_feed", "integer", defaultTo(1)).execute();

  await table("categories").addColumn("is_series", "integer", defaultTo(0)).execute();

  for (const name of ["biography", "picture", "links"])
    await table("bylines").addColumn(name, "text", defaultTo("")).execute();
  await table("redirects").addColumn("byline_id", "integer", refersTo("bylines", "cascade")).execute();
  await index(db, "redirects", "byline_id");

  await siteTable(db, "root_files")
    .addColumn("path", "text", required)
    .addColumn("content", isSqlite(db) ? "blob" : "bytea", required)
    .addUniqueConstraint("root_files_path", ["site_id", "path"])
    .execute();
}
