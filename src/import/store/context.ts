import type { Config } from "../../config/config.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Report } from "../report.ts";
import type { Origin, Writer } from "./writer.ts";

export interface Progress {
  stage: "waiting" | "reading" | "media" | "entries";
  done: number;
  /** 0 while it is not known. */
  total: number;
}

export interface Stores {
  db: Db;
  config: Config;
  storage: Storage;
}

/** What every step of one import works with. */
export interface Import extends Stores {
  /** With the settings that it will have once the import is done. */
  site: Site;
  /** None in a dry run. */
  writer: Writer | undefined;
  report: Report;
  origin: Origin;
  authorId: number | null;
  /** Whether to fetch files that are still on the old host. */
  download: boolean;
  signal: AbortSignal | undefined;
  /** Tells of progress, and throws if the import has been stopped. */
  advance(progress: Progress): Promise<void>;
}

/** Ends the message of an import that did not finish. */
export const UNDONE = "Nothing was imported, except what someone edited or began to use meanwhile.";

export function describeProgress({ stage, done, total }: Progress): string {
  const [count, all] = [done, total].map((number) => number.toLocaleString("en"));
  return {
    waiting: "Waiting for another import into this site",
    reading: `Reading entries: ${count}`,
    media: `Media: ${count} of ${all}`,
    entries: `Entries: ${count} of ${all}`,
  }[stage];
}
