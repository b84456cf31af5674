import { hash } from "node:crypto";
import { crc32 } from "node:zlib";
import type { Db, Tables } from "../../db/tables.ts";
import type { Entry } from "../items.ts";

export type Original = Omit<Tables["import_originals"], "import_id">;

/** A UUID (version 8) that is the same whenever the same thing is imported. */
export function derivedGuid(...names: string[]): string {
  const hex = hash("sha256", JSON.stringify(names));
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
}

/** Knows an entry again when it is imported a second time, whatever was done to it in between. */
export class Identities {
  readonly #originals: Map<string, Original>;

  constructor(originals: Original[]) {
    this.#originals = new Map(originals.map((original) => [original.guid, original]));
  }

  static async read(db: Db, site: { id: number }): Promise<Identities> {
    const originals = await db
      .selectFrom("import_originals")
      .innerJoin("imports", "imports.id", "import_id")
      .select(["guid", "title_sum", "text_sum", "date"])
      .where("site_id", "=", site.id)
      .where("state", "=", "done")
      .orderBy("import_id")
      .execute();
    return new Identities(originals);
  }

  of(entry: Entry): Original {
    const original = {
      guid: entry.exact?.guid ?? derivedGuid(entry.key),
      title_sum: sumOf(entry.title),
      text_sum: sumOf(`${entry.status} ${entry.comments.length}`, crc32(entry.body)),
      date: entry.date?.toISOString() ?? null,
    };
    // A file is known by its path alone, and another blog may have one of the same name.
    const earlier = entry.file && !entry.exact ? this.#originals.get(original.guid) : undefined;
    const wasRenamed = entry.formerTitle && earlier?.title_sum === sumOf(entry.formerTitle);
    const isAnother = earlier && !wasRenamed && !haveAnythingInCommon(earlier, original);
    return isAnother ? { ...original, guid: derivedGuid(entry.key, entry.title) } : original;
  }

  /** Finds one of these earlier entries by the title that it was imported with. */
  byTitle(guids: string[]): (title: string) => string | undefined {
    const found = new Map(guids.map((guid) => [this.#originals.get(guid)?.title_sum, guid]));
    return (title) => (title ? found.get(sumOf(title)) : undefined);
  }

  hasChangedInSource({ guid, title_sum, text_sum }: Original): boolean {
    const earlier = this.#originals.get(guid);
    return earlier !== undefined && (earlier.title_sum !== title_sum || earlier.text_sum !== text_sum);
  }
}

/** Halved, to fit a signed 32-bit column. */
function sumOf(text: string, before?: number): number {
  return crc32(text, before) >>> 1;
}

function haveAnythingInCommon(a: Original, b: Original): boolean {
  return a.title_sum === b.title_sum || a.text_sum === b.text_sum || (a.date !== null && a.date === b.date);
}
