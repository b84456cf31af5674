// The sample blog is an ordinary import of the folder `sample`, so undoing that import removes it.
import { z } from "zod";
import type { Config } from "../config/config.ts";
import { editSite } from "../content/sites/edit.ts";
import type { Site } from "../content/sites/site.ts";
import { removeWelcome, SAMPLE_NAME, unusedWelcome } from "../content/sites/welcome.ts";
import type { Db } from "../db/tables.ts";
import { parse, yesNo } from "../fields.ts";
import type { Log } from "../log.ts";
import { packagePath } from "../package.ts";
import { startCommand } from "../queue/child-command.ts";

const Choice = z.object({ sample: yesNo("The sample blog").default(0) });
const LIMIT_MS = 60_000;

/** For the media library. A folder of Markdown has no place for them. */
const DESCRIPTIONS = {
  "autumn.webp": "Rows of leaves that change from green through yellow to deep red",
  "bread.webp": "A round loaf with a cross cut in its crust, on a striped cloth",
  "horizon.webp": "A striped lighthouse on a cliff, and a sail on the horizon",
  "moon-crescent.webp": "A thin crescent moon",
  "moon-first-quarter.webp": "A half moon",
  "moon-full.webp": "A full moon",
  "moon.webp": "Seven phases of the moon in an arc above a house with one lit window",
  "sunset.webp": "The sun sets over a lake, under a sky that runs from gold to violet",
  "tide.webp": "A red sailing boat rests on the sand at low tide",
  "walk.webp": "A pale path winds over green hills, past a fence and a large tree",
};

export function wantsSample(input: unknown): boolean {
  return parse(Choice, input).sample === 1;
}

/** The site exists by now, so a failure is not thrown. It is given as words for the owner. */
export async function addSample(
  { db, config }: { db: Db; config: Config },
  site: Site,
  log: Pick<Log, "error">,
): Promise<string | undefined> {
  const args = ["import", site.slug, packagePath("sample"), "--json", `--name=${SAMPLE_NAME}`];
  // On this signal, an import undoes itself.
  const options = { signal: AbortSignal.timeout(LIMIT_MS), stopWith: "SIGTERM", isAwaited: true } as const;
  const { status, how, output, errors } = await startCommand(config, args, options).ended;
  if (status === 0) {
    await describePictures(db, site);
    if (await unusedWelcome(db, site)) await removeWelcome(db, site);
    return undefined;
  }
  log.error({ site: site.slug, how, said: errors }, "The sample blog was not added");
  const cause = status === 1 && output ? JSON.parse(output).error : "The server’s log says why.";
  return `Your site is ready, but the sample blog could not be added. ${cause}`;
}

/** Not by `setAlt`, which would keep each picture when the sample is removed. */
function describePictures(db: Db, site: Site): Promise<void> {
  return editSite(db, { id: site.id }, "Described the sample’s pictures", async (tx) => {
    const media = tx.updateTable("media").where("site_id", "=", site.id);
    for (const [name, alt] of Object.entries(DESCRIPTIONS))
      await media.set({ alt }).where("name", "=", name).execute();
  });
}
