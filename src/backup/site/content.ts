// Copies a site's rows from the backup, in the restore's transaction.
import { withdrawPosts } from "../../content/newsletters/requests.ts";
import type { Row } from "../../db/copy/engine.ts";
import type { Tx } from "../../db/tables.ts";
import { Ids, toThemselves } from "./ids.ts";
import {
  insertRows,
  OF_ENTRIES,
  REPLACED,
  SiteRows,
  type Subset,
  type TableName,
  untyped,
} from "./tables.ts";
import { OVERWRITTEN, type Unchanged } from "./unchanged.ts";

export const RESTORED = "The site was restored from a backup.";

/** The fields of an unsaved form, and the kinds of an import's additions, that hold ids. */
const NAMED_IN: Record<string, TableName> = {
  section_id: "sections",
  byline_id: "bylines",
  category_ids: "categories",
  translation_of: "entries",
  unlink_ids: "entries",
  category: "categories",
  byline: "bylines",
  media: "media",
};

export class ContentCopy {
  readonly #tx: Tx;
  readonly #source: SiteRows;
  readonly #site: SiteRows;
  readonly #ids: Ids;
  /** The site's last publish request. */
  readonly #request: number;
  /** The entries that differ from today's, by id: the backup's version, and the one that they get. */
  readonly #versions = new Map<unknown, { saved: number; next: number }>();
  #canUndoImports = false;

  constructor(tx: Tx, source: SiteRows, site: { id: number; request: number }, ids: Ids) {
    this.#tx = tx;
    this.#source = source;
    this.#site = new SiteRows(tx, site.id, source.shapes);
    this.#ids = ids;
    this.#request = site.request;
  }

  /** Puts the backup's content in the place of whatever the site has. */
  async replace(unchanged: Unchanged): Promise<void> {
    const same = await this.#matchEntries();
    const staying = await this.#setAside();
    for (const table of REPLACED.toReversed()) await this.#site.delete(table, unchanged.get(table));

    for (const table of REPLACED.filter((one) => this.#site.shape(one).hasId)) {
      const settled = table === "entries" ? same : toThemselves(unchanged.get(table)?.ids ?? []);
      await this.#ids.assign(this.#tx, table, await this.#source.ids(table), settled);
    }
    // An import's way back names rows by their ids, and edits by their numbers.
    const [saved] = await this.#source.all("publish_states");
    this.#canUndoImports =
      this.#ids.areKept(["sites", ...REPLACED]) && Number(saved?.requested) <= this.#request;
    for (const table of REPLACED) {
      const except = unchanged.get(table);
      await this.#copy(table, except);
      if (except && table in OVERWRITTEN) await this.#overwrite(table, except);
    }

    // What stayed holds today's ids, which are good only for what is known to be the same as before.
    const lasting = new Ids();
    for (const table of REPLACED) lasting.set(table, new Map());
    lasting.set("entries", toThemselves(same.values()));
    for (const [table, rows] of staying) {
      const shape = this.#site.shape(table);
      await insertRows(
        this.#tx,
        table,
        rows.map((row) => lasting.translate(shape, row)).filter((row) => row !== undefined),
      );
    }
  }

  /** Adds the backup's rows to tables in which the site has none. */
  async add(tables: TableName[]): Promise<void> {
    for (const table of tables) {
      if (this.#site.shape(table).hasId)
        await this.#ids.assign(this.#tx, table, await this.#source.ids(table));
      await this.#copy(table);
    }
  }

  /** Gives the entries that have come back what the backup knows of their past. */
  async addPast(): Promise<void> {
    for (const table of OF_ENTRIES) {
      const known = new Set(await this.#site.ids(table, "entry_id"));
      const saved = await this.#source.ids(table, "entry_id");
      const ids = new Set(saved.filter((id) => known.has(this.#ids.get("entries", id) ?? 0)));
      await this.#copy(table, { column: "entry_id", ids });
    }
  }

  /** An entry that is here keeps today's id. Gives those by the backup's. */
  async #matchEntries(): Promise<Map<number, number>> {
    const entriesOf = ({ db, id }: SiteRows) =>
      db
        .selectFrom("entries")
        .select(["id", "guid", "version", "updated_at", "status"])
        .where("site_id", "=", id)
        .execute();
    const today = new Map((await entriesOf(this.#site)).map((entry) => [entry.guid, entry]));
    const [same, withdrawn] = [new Map<number, number>(), [] as number[]];
    for (const saved of await entriesOf(this.#source)) {
      const entry = today.get(saved.guid);
      if (!entry) continue;
      same.set(saved.id, entry.id);
      if (saved.status === "draft" && entry.status !== "draft") withdrawn.push(entry.id);
      // So that a save from a tab that was open before the restore is a conflict. Version 0 was never saved.
      if (saved.version > 0 && (saved.version !== entry.version || saved.updated_at !== entry.updated_at))
        this.#versions.set(entry.id, {
          saved: saved.version,
          next: Math.max(saved.version, entry.version) + 1,
        });
    }
    await withdrawPosts(this.#tx, this.#site, withdrawn, RESTORED);
    return same;
  }

  /** Takes out the rows that are not content, but refer to it, so that deleting the content does not reach them. */
  async #setAside(): Promise<Map<TableName, Row[]>> {
    const staying = new Map<TableName, Row[]>();
    for (const { name, references } of this.#site.shapes.values()) {
      if (name === "sites" || REPLACED.includes(name)) continue;
      if (!references.some(({ table }) => table === "entries")) continue;
      staying.set(name, await this.#site.all(name));
      await this.#site.delete(name);
    }
    return staying;
  }

  async #copy(table: TableName, except?: Subset): Promise<void> {
    const shape = this.#site.shape(table);
    const toItself = shape.references.filter((one) => one.table === table).map(({ column }) => column);
    const later: [id: unknown, values: Row][] = [];
    for await (const batch of this.#source.batches(table, except)) {
      const rows = batch.flatMap((saved) => {
        const row = this.#ids.translate(shape, saved);
        if (!row) return [];
        // A reply may be older than its parent, and a translation than its original.
        for (const column of toItself.filter((one) => Number(saved[one]) > Number(saved.id))) {
          later.push([row.id, { [column]: row[column] }]);
          row[column] = null;
        }
        return [{ ...row, ...this.#adjust(table, row) }];
      });
      await insertRows(this.#tx, table, rows);
    }
    for (const [id, values] of later)
      await untyped(this.#tx).updateTable(table).set(values).where("id", "=", id).execute();
  }

  async #overwrite(table: TableName, { ids }: Subset): Promise<void> {
    for (const saved of await this.#source.all(table)) {
      const row = ids.has(Number(saved.id)) && this.#ids.translate(this.#site.shape(table), saved);
      if (!row) continue;
      const { id, site_id, ...values }: Row = { ...row, ...this.#adjust(table, row) };
      await untyped(this.#tx)
        .updateTable(table)
        .set(values)
        .where("site_id", "=", site_id)
        .where("id", "=", id)
        .execute();
    }
  }

  /** What a row cannot keep: ids that the schema does not know of, numbers of the past, and mail that was due. */
  #adjust(table: TableName, row: Row): Row {
    const versionOf = (entry: unknown): unknown => {
      const raised = this.#versions.get(entry);
      return raised && raised.saved === row.version ? raised.next : row.version;
    };
    switch (table) {
      case "entries":
        return { version: versionOf(row.id), changed: Math.min(Number(row.changed), this.#request) };
      case "revisions":
        return { version: versionOf(row.entry_id) };
      case "working_copies":
        return { version: versionOf(row.entry_id), fields: row.fields && this.#inForm(String(row.fields)) };
      case "imports":
        return this.#canUndoImports ? {} : { way_back: null };
      case "import_additions":
        return { record_id: this.#named(String(row.kind), row.record_id) ?? 0 };
      case "reviews":
        return { is_news: 0 };
      case "messages":
        return { mail_due_at: null };
      default:
        return {};
    }
  }

  #inForm(json: string): string {
    const form: Record<string, unknown> = JSON.parse(json);
    for (const [name, typed] of Object.entries(form)) {
      if (!Object.hasOwn(NAMED_IN, name)) continue;
      const follow = (id: unknown): string => String(this.#named(name, id) ?? "");
      form[name] = Array.isArray(typed) ? typed.map(follow).filter(Boolean) : follow(typed);
    }
    return JSON.stringify(form);
  }

  #named(name: string, id: unknown): number | undefined {
    const table = NAMED_IN[name];
    return table && this.#ids.get(table, id);
  }
}
