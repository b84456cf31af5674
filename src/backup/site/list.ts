import type { Instant } from "../../time.ts";
import { withBackup } from "../read-backup.ts";

export interface SitesInBackup {
  created_at: Instant;
  sites: { guid: string; slug: string; title: string; entries: number }[];
}

export function sitesIn(
  file: string,
  dataDir: string,
  onProgress: (text: string) => void,
): Promise<SitesInBackup> {
  return withBackup(file, { dataDir, checksMedia: false, onProgress }, async ({ database, manifest }) => {
    const sites = await database
      .selectFrom("sites")
      .leftJoin("entries", "entries.site_id", "sites.id")
      .select(({ fn }) => [
        "sites.guid",
        "sites.slug",
        "sites.title",
        fn.count<number>("entries.id").as("entries"),
      ])
      .groupBy("sites.id")
      .orderBy("sites.slug")
      .execute();
    return { created_at: manifest.created_at, sites };
  });
}
