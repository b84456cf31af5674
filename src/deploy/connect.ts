import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { Invalid } from "../errors.ts";
import { allowedFor } from "../remote/addresses.ts";
import { inPlainWords } from "../remote/failures.ts";
import type { Access, Connection, Settings } from "./kind.ts";
import { KINDS } from "./kinds.ts";
import type { Destination } from "./target-form.ts";

const TEST_MS = 20_000;

export async function withConnection<T>(
  config: Config,
  { kind, settings, secrets, by_operator }: Destination,
  { scratch, signal }: Pick<Access, "scratch" | "signal">,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const isOperators = by_operator === 1;
  const allows = allowedFor(config, { by_operator });
  const access = { dataDir: config.dataDir, isOperators, allows, scratch, signal };
  const all = { ...settings, ...secrets };
  KINDS[kind].check?.(all, access);
  const connection = await KINDS[kind].connect(all, access);
  try {
    return await work(connection);
  } finally {
    connection.close?.();
  }
}

/** Throws `Invalid` with the reason if a deploy would not be let in. */
export async function testConnection(
  config: Config,
  destination: Destination,
): Promise<{ message: string; learned: Settings }> {
  const scratch = await mkdtemp(join(tmpdir(), "pressrun-connection-"));
  const signal = AbortSignal.timeout(TEST_MS);
  try {
    return await withConnection(config, destination, { scratch, signal }, async (connection) => ({
      message: `The connection works. ${(await connection.test()) ?? ""}`.trim(),
      learned: connection.learned ?? {},
    }));
  } catch (failure) {
    throw new Invalid(inPlainWords(failure, Object.values(destination.secrets)));
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
