import { z } from "zod";
import type { Db } from "../../db/tables.ts";
import { Forbidden } from "../../errors.ts";
import { parse, requiredLine } from "../../fields.ts";
import { setMark } from "../../storage/marks.ts";
import { now } from "../../time.ts";
import type { Site } from "./site.ts";

type SiteRef = Pick<Site, "id" | "slug">;
type Suspension = Pick<Site, "suspended_at" | "suspension_reason">;

const SuspensionForm = z.object({ reason: requiredLine("The reason", 500) });

/** Its files stay, so that it is back the moment that this is undone. */
export async function suspendSite(db: Db, site: SiteRef, input: unknown, dataDir?: string): Promise<void> {
  const { reason } = parse(SuspensionForm, input);
  await store(db, site, { suspended_at: now(), suspension_reason: reason }, dataDir);
}

export function unsuspendSite(db: Db, site: SiteRef, dataDir?: string): Promise<void> {
  return store(db, site, { suspended_at: null, suspension_reason: "" }, dataDir);
}

function store(db: Db, site: SiteRef, suspension: Suspension, dataDir?: string): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const row = tx.updateTable("sites").set(suspension).where("id", "=", site.id).returning("id");
    if ((await row.executeTakeFirst()) && dataDir)
      setMark(dataDir, site.slug, "suspended", suspension.suspended_at !== null);
  });
}

/** It gives the operator's reason, so it is for members only. */
export function suspensionOf({ suspended_at, suspension_reason }: Site): string | undefined {
  return suspended_at ? `The server’s operator has suspended this site: ${suspension_reason}` : undefined;
}

export function refuseIfSuspended(site: Site): void {
  const message = suspensionOf(site);
  if (message) throw new Forbidden(message);
}
