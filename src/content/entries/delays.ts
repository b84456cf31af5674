// Why readers do not have the latest change of a published entry. While there is a delay, it is not "Live".
import type { Db, Ref } from "../../db/tables.ts";
import { type Instant, now } from "../../time.ts";
import type { EntryRow } from "./entry.ts";

export type Delay = "publishing" | "publish-failed" | "sending" | "send-failed" | "unsent";

type Changed = Pick<EntryRow, "changed" | "published_at">;

/** A step on the way to readers that is behind: the last request that it finished, and when. */
interface Lag {
  delay: Delay;
  request: number;
  at: Instant | null | undefined;
}

/** Reads how the site stands once, and then answers for any of its published entries. */
export async function delaysIn(db: Db, site: Ref): Promise<(entry: Changed) => Delay | undefined> {
  const lags = await lagsOf(db, site);
  // A scheduled entry comes out by its date, without a change.
  return ({ changed, published_at }) =>
    lags.find(({ request, at }) => changed > request || (published_at ?? "") > (at ?? ""))?.delay;
}

async function lagsOf(db: Db, site: Ref): Promise<Lag[]> {
  const { requested, published, error } = await db
    .selectFrom("publish_states")
    .select(["requested", "published", "error"])
    .where("site_id", "=", site.id)
    .executeTakeFirstOrThrow();
  const targets = await db
    .selectFrom("deploy_targets")
    .select(["deployed", "deployed_at", "error", "schedule", "not_before", "requested", "served"])
    .where("site_id", "=", site.id)
    .where("deployed", "<", published)
    .execute();
  const lags = targets.map((target): Lag => {
    const isAsked = target.schedule !== "manual" || target.requested > target.served;
    const underway = isAsked && (target.not_before ?? "") <= now() ? "sending" : "unsent";
    const delay = target.error === null ? underway : "send-failed";
    return { delay, request: target.deployed, at: target.deployed_at };
  });
  const worstFirst: Delay[] = ["send-failed", "unsent", "sending"];
  lags.sort((a, b) => worstFirst.indexOf(a.delay) - worstFirst.indexOf(b.delay));
  if (requested === published) return lags;

  const last = await db
    .selectFrom("publishes")
    .select("started_at")
    .where("site_id", "=", site.id)
    .where("error", "is", null)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  const delay = error === null ? "publishing" : "publish-failed";
  return [{ delay, request: published, at: last?.started_at }, ...lags];
}
