import { createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Command } from "commander";
import { codeOf, UserError } from "../errors.ts";
import { describeLost } from "./backup.ts";
import { namedSite, withInstallation } from "./installation.ts";
import { print } from "./output.ts";

export function exportSite(program: Command): void {
  program
    .command("export <slug> <file.zip>")
    .description("write a whole site to a zip that import reads")
    .option("--published", "write the published files instead")
    .action((slug: string, file: string, { published }: { published?: boolean }) =>
      withInstallation(async ({ db, config, storage }) => {
        const { undoAbandoned } = await import("../import/store/undo/unfinished.ts");
        const site = await namedSite(db, slug);
        await undoAbandoned({ db, config, storage }, site);
        const lost: string[] = [];
        const zip = published
          ? await (await import("../export/published.ts")).exportPublished(storage, site)
          : (await import("../export/site.ts")).exportSite(config, storage, site, (name) => lost.push(name));
        const bytes = await writeWhole(file, zip);
        print(
          { slug, file, bytes, lost },
          [...describeLost(lost), `Exported ${slug} to ${file}.`].join("\n"),
        );
      }),
    );
}

/** An export that fails leaves an earlier one of the same name as it was. */
async function writeWhole(file: string, zip: Readable): Promise<number> {
  const partial = `${file}.${process.pid}.partial`;
  const output = createWriteStream(partial, { flush: true });
  try {
    await pipeline(zip, output);
    await rename(partial, file);
    return output.bytesWritten;
  } catch (error) {
    await rm(partial, { force: true });
    const isAboutOutput = Object(error).path === partial;
    throw isAboutOutput ? new UserError(`Cannot write ${file} (${codeOf(error)}).`) : error;
  }
}
