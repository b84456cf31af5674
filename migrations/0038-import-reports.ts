import { defaultTo, index, refersTo, type Schema } from "./schema.ts";

export async function up(db: Schema): Promise<void> {
  const imports = db.schema.alterTable("imports");
  await imports.addColumn("name", "text", defaultTo("")).execute();
  for (const column of ["finished_at", "undone_at", "way_back", "report"])
    await imports.addColumn(column, "text").execute();
  await db.schema
    .alterTable("import_uploads")
    .addColumn("import_id", "integer", refersTo("imports", "set null"))
    .execute();
  await index(db, "import_additions", "record_id");
}
