// Which id each of the backup's rows gets. Links and scripts hold ids, so a row keeps its own unless that is taken,
// as it may be after a whole restore, in another installation, or by the original of a copy.
import { sql } from "kysely";
import type { Row } from "../../db/copy/engine.ts";
import { isPostgres } from "../../db/dialect.ts";
import { inChunks } from "../../db/query.ts";
import type { Tx } from "../../db/tables.ts";
import { type Shape, type TableName, untyped } from "./tables.ts";

/** Their order is that of their ids, so every row after a renumbered one is renumbered too. */
const ORDERED: TableName[] = [
  "sections",
  "working_copies",
  "messages",
  "activities",
  "publishes",
  "subscribers",
];

export class Ids {
  readonly #tables = new Map<TableName, Map<number, number>>();

  set(table: TableName, ids: Map<number, number>): void {
    this.#tables.set(table, ids);
  }

  get(table: TableName, id: unknown): number | undefined {
    return this.#tables.get(table)?.get(Number(id));
  }

  areKept(tables: TableName[]): boolean {
    return tables.every((table) => [...(this.#tables.get(table) ?? [])].every(([from, to]) => from === to));
  }

  /** Finds each of `wanted`, which are in order, a free id. Those in `settled` have theirs already. */
  async assign(
    tx: Tx,
    table: TableName,
    wanted: number[],
    settled = new Map<number, number>(),
  ): Promise<void> {
    const open = wanted.filter((id) => !settled.has(id));
    await countPast(tx, table, wanted.at(-1) ?? 0);
    const taken = new Set(settled.values());
    for (const some of inChunks(open)) {
      const rows = await untyped(tx).selectFrom(table).select("id").where("id", "in", some).execute();
      for (const { id } of rows) taken.add(id as number);
    }
    const first = open.find((id) => taken.has(id)) ?? Number.POSITIVE_INFINITY;
    const moved = open.filter((id) => (ORDERED.includes(table) ? id >= first : taken.has(id)));
    const ids = new Map([...toThemselves(open), ...settled]);
    for (const [index, id] of (await newIds(tx, table, moved.length)).entries())
      ids.set(moved[index] ?? 0, id);
    this.set(table, ids);
  }

  /** The row with today's ids, or nothing if what it belongs to is gone. Only tables that were `set` are followed. */
  translate({ name, hasId, references }: Shape, row: Row): Row | undefined {
    const result: Row = hasId ? { ...row, id: this.get(name, row.id) ?? row.id } : { ...row };
    for (const { column, table, isOwner } of references) {
      if (row[column] === null || !this.#tables.has(table)) continue;
      result[column] = this.get(table, row[column]) ?? null;
      if (result[column] === null && isOwner) return undefined;
    }
    return result;
  }
}

export function toThemselves(ids: Iterable<number>): Map<number, number> {
  return new Map([...ids].map((id) => [id, id]));
}

/** So that the table never gives out `id`, or a lower one, by itself. */
export async function countPast(tx: Tx, table: TableName, id: number): Promise<void> {
  if (isPostgres(tx)) {
    const counter = sql`pg_get_serial_sequence(${table}, 'id')::regclass`;
    await sql`select setval(${counter}, ${id}) where coalesce(pg_sequence_last_value(${counter}), 0) < ${id}`.execute(
      tx,
    );
    return;
  }
  await sql`insert into sqlite_sequence select ${table}, 0
    where not exists (select 1 from sqlite_sequence where name = ${table})`.execute(tx);
  await sql`update sqlite_sequence set seq = max(seq, cast(${id} as integer)) where name = ${table}`.execute(
    tx,
  );
}

async function newIds(tx: Tx, table: TableName, count: number): Promise<number[]> {
  if (count === 0) return [];
  if (isPostgres(tx)) {
    const { rows } = await sql<{ id: number }>`
      select nextval(pg_get_serial_sequence(${table}, 'id')) as id from generate_series(1, ${count}::int) order by 1`.execute(
      tx,
    );
    return rows.map(({ id }) => id);
  }
  const { rows } = await sql<{ seq: number }>`
    update sqlite_sequence set seq = seq + cast(${count} as integer) where name = ${table} returning seq`.execute(
    tx,
  );
  const last = rows[0]?.seq ?? 0;
  return Array.from({ length: count }, (_, index) => last - count + 1 + index);
}
