import {
  CompiledQuery,
  type DatabaseConnection,
  Kysely,
  SqliteAdapter,
  SqliteDriver,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import { databaseFile } from "../config/config.ts";
import { storable } from "./dialect.ts";
import Sqlite from "./sqlite-library.mjs";
import type { Db } from "./tables.ts";

/** A deferred transaction that reads and then writes fails at once if another process wrote between. */
class WritingDriver extends SqliteDriver {
  readonly #database: Sqlite.Database;

  constructor(config: { database: Sqlite.Database }) {
    super(config);
    this.#database = config.database;
  }

  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw("begin immediate"));
  }

  /** On a full disk SQLite has rolled back already, and a second try would hide the cause. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.#database.inTransaction) await super.rollbackTransaction(connection);
  }
}

/** Makes Kysely run migrations in a transaction, which also keeps two starting processes apart. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

class Compiler extends SqliteQueryCompiler {
  protected override addParameter(parameter: unknown): void {
    super.addParameter(storable(parameter));
  }
}

export function connectSqlite(dataDir: string, readonly: boolean): Db {
  const database = new Sqlite(databaseFile(dataDir), { readonly, timeout: 15_000 });
  if (!readonly) {
    database.pragma("journal_mode = WAL");
    // So that a save which was acknowledged survives a power cut.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");
  } else {
    // A builder reads most pages once, so it keeps 2 MB of them and not 16.
    database.pragma("cache_size = -2000");
  }
  database.function("lower_unicode", { deterministic: true }, (text) => String(text).toLowerCase());
  // Postgres has this by itself: it is the function behind `~*`.
  database.function("texticregexeq", { deterministic: true }, (text, pattern) =>
    Number(new RegExp(String(pattern), "i").test(String(text))),
  );
  const Driver = readonly ? SqliteDriver : WritingDriver;
  return new Kysely({
    dialect: {
      createAdapter: () => new TransactionalAdapter(),
      createDriver: () => new Driver({ database }),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new Compiler(),
    },
  });
}
