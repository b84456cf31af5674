import pMap from "p-map";
import type { Config } from "../config/config.ts";
import { messageOf } from "../errors.ts";
import { type Publishing, publishSite } from "../publish/task.ts";
import { keyWarnings } from "./key.ts";

type Opened = Publishing & { config: Config };

/** Publishes every site of data that has just arrived. Gives how many went live, and what needs the operator. */
export async function republish(
  opened: Opened,
  onProgress: (text: string) => void,
): Promise<{ sites: number; warnings: string[] }> {
  const sites = await opened.db
    .selectFrom("sites")
    .select(["id", "slug", "folder", "guid"])
    .orderBy("id")
    .execute();
  const failures: string[] = [];
  await pMap(
    sites,
    async (site, index) => {
      onProgress(`Publishing site ${index + 1} of ${sites.length}`);
      await publishSite(opened, site).catch((error: unknown) => {
        failures.push(`${site.slug} could not be published: ${messageOf(error)}`);
      });
    },
    // A second builder takes longer to start than a few small sites to build.
    { concurrency: sites.length > 10 ? opened.builders.size - 1 : 1 },
  );
  return {
    sites: sites.length - failures.length,
    warnings: [...failures, ...(await keyWarnings(opened.db, opened.config.dataDir))],
  };
}
