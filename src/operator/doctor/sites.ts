import { sql } from "kysely";
import { counted } from "../../amounts.ts";
import { type Config, siteFolder } from "../../config/config.ts";
import { countOf } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf } from "../../errors.ts";
import { Inspector } from "../../publish/patrol/inspector.ts";
import { isLiveMissing, sitesAtRest } from "../../publish/patrol/repair.ts";
import { openStorage } from "../../storage/open.ts";
import { checkWritable } from "./disk.ts";
import { fault, type Note, ok } from "./findings.ts";

/** More than this, and a quick check looks only at the newest sites' folders. The patrol looks at all. */
const QUICK_FOLDERS = 500;

export interface Depth {
  /** Whether to ask other servers and read every published file, which is too slow for a page. */
  isThorough: boolean;
  onProgress?(text: string): void;
}

export async function checkSites(db: Db, config: Config, depth: Depth): Promise<Note[]> {
  const faults = await recordedFaults(db);
  if (!config.bucket) faults.push(...(await checkLiveFolders(db, config, depth)));
  else if (depth.isThorough) faults.push(...(await checkBucket(db, config)));
  if (faults.length > 0) return faults;
  const count = await countOf(db.selectFrom("publish_states").where("published", ">", 0));
  if (count === 0) return [ok("No site has been published yet.")];
  const compared = depth.isThorough && !config.bucket ? " No live folder is damaged." : "";
  return [ok(`${counted(count, "site is", "sites are")} published.${compared}`)];
}

async function recordedFaults(db: Db): Promise<Note[]> {
  const sites = await db
    .selectFrom("sites")
    .innerJoin("publish_states", "site_id", "sites.id")
    .select(["slug", "error", "lost_media"])
    .where(sql<boolean>`(error is not null or lost_media <> '[]')`)
    .orderBy("slug")
    .execute();
  return sites.map(({ slug, error, lost_media }) => {
    if (error) {
      const remedy = `Mend that, then run \`pressrun publish ${slug}\`. Until then, readers get the site as it was.`;
      return fault(`The last publish of ${slug} failed: ${error}`, remedy);
    }
    const lost: string[] = JSON.parse(lost_media);
    return fault(
      `${slug} has lost ${counted(lost.length, "media file")}, such as ${lost[0]}.`,
      "Upload them again, or bring the site back from a backup.",
    );
  });
}

/** Only looks. A running server's patrol would repair the same damage, in its own time. */
async function checkLiveFolders(db: Db, config: Config, { isThorough, onProgress }: Depth): Promise<Note[]> {
  const atRest = sitesAtRest(db).orderBy("sites.id", "desc");
  const sites = await (isThorough ? atRest : atRest.limit(QUICK_FOLDERS)).execute();
  const inspector = isThorough ? new Inspector(config) : undefined;
  const faults: Note[] = [];
  try {
    for (const [index, { id, slug }] of sites.entries()) {
      onProgress?.(`Checking site ${index + 1} of ${sites.length}`);
      const folder = siteFolder(config.dataDir, slug);
      const closed = checkWritable(folder, config.dataDir);
      const damage = closed.length === 0 && (await damageIn(id, folder, inspector));
      faults.push(...closed);
      if (damage) faults.push(fault(`In ${slug}, ${damage}.`, `Run \`pressrun publish ${slug} --repair\`.`));
    }
  } finally {
    await inspector?.close();
  }
  return faults;
}

async function damageIn(id: number, folder: string, inspector?: Inspector): Promise<string | undefined> {
  if (isLiveMissing(folder)) return "the live folder is missing";
  return inspector?.inspect(id, folder).then(
    ({ damage }) => damage?.fault,
    (error: unknown) => `the live folder cannot be read (${messageOf(error)})`,
  );
}

/** Opening a bucket asks it for a list. */
async function checkBucket(db: Db, config: Config): Promise<Note[]> {
  try {
    (await openStorage(config, db)).close();
    return [];
  } catch (error) {
    return [fault(messageOf(error), "No site can be published until the bucket answers.")];
  }
}
