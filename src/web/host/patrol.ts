import type { FastifyInstance } from "fastify";
import { siteFolder } from "../../config/config.ts";
import { Patrol } from "../../publish/patrol/patrol.ts";
import { isInOneTreeOnly, isLiveMissing } from "../../publish/patrol/repair.ts";
import type { Services } from "../services.ts";
import { decodePath } from "./files.ts";
import { whileListening } from "./while-listening.ts";

type Report = (slug: string, url: string, status: number) => void;

/** Runs the patrol while the server listens. Reporting an answer points it to a site that has failed a reader. */
export function patrolLiveFolders(app: FastifyInstance, services: Services): Report | undefined {
  const { bucket, dataDir } = services.config;
  // Readers are then served from the bucket, and there is no live folder.
  if (bucket) return undefined;
  const patrol = new Patrol(services);
  whileListening(app, (signal) => patrol.run(signal));

  return (slug, url, status) => {
    if (status !== 404 && status !== 500) return;
    const folder = siteFolder(dataDir, slug);
    if (status === 500 || isLiveMissing(folder) || isInOneTreeOnly(folder, decodePath(url) ?? "/"))
      patrol.suspect(slug);
  };
}
