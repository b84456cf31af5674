import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { now } from "../time.ts";
import type { Kind, Settings } from "./kind.ts";
import { KINDS } from "./kinds.ts";
import { HELD, publishedNumber } from "./schedule.ts";
import type { Target } from "./target-form.ts";
import { targetsOf } from "./targets.ts";

/** `waiting` is for the interval's end, and `behind` and `held` for someone to ask. `stopped` is a private site's. */
type State = "deploying" | "failed" | "waiting" | "behind" | "held" | "current" | "stopped";

export interface TargetStatus extends Omit<Target, "credentials"> {
  state: State;
  where: string;
  /** Set if the site's URL does not fit the target. */
  warning: string | undefined;
}

export async function targetStatuses(db: Db, site: Site): Promise<TargetStatus[]> {
  const published = await publishedNumber(db, site);
  return (await targetsOf(db, site)).map((target) => {
    const { credentials: _, ...shown } = target;
    const [kind, settings] = [KINDS[target.kind], JSON.parse(target.settings)];
    return {
      ...shown,
      state: site.visibility === "private" ? "stopped" : stateOf(target, published),
      where: kind.where(settings),
      warning: urlWarning(kind, settings, site),
    };
  });
}

export function urlWarning(kind: Kind, settings: Settings, site: Pick<Site, "url">): string | undefined {
  if (site.url) {
    const better = kind.betterUrl?.(settings, new URL(site.url));
    return (
      better && `The site’s URL is ${site.url}, but this target serves it at ${better}, so links will break.`
    );
  }
  return "The site has no URL of its own, so feeds and the sitemap point at the built-in host. Give it the address where readers will find this target.";
}

function stateOf(target: Target, published: number): State {
  if (target.not_before === HELD) return "held";
  const isAsked = target.requested > target.served;
  const isDue = isAsked || (target.schedule !== "manual" && published > target.deployed);
  if (isDue && (target.not_before ?? "") <= now()) return "deploying";
  if (target.error !== null) return "failed";
  if (isDue) return "waiting";
  return published > target.deployed || target.deployed_at === null ? "behind" : "current";
}
