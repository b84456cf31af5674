// What a site's deploy targets mean for its readers, in words.
import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { copiesOutThere } from "./privacy.ts";
import { type TargetStatus, targetStatuses } from "./status.ts";

/** Only owners may see a target, so the `others` learn what it means for readers and nothing of the target. */
export interface DeployNotice {
  kind: "fault" | "underway" | "note";
  label: string;
  owners: string;
  others: string;
}

const ASK = "An owner of the site can see why.";

/** None while every target has the latest version and serves it. */
export async function deployNotices(db: Db, site: Site): Promise<DeployNotice[]> {
  if (site.visibility === "private") {
    const others = "The site is private, but an earlier copy of it on another host needs no passphrase.";
    const copies = await copiesOutThere(db, site);
    return copies.map((owners) => ({ kind: "fault", label: "Copy still public", owners, others }));
  }
  return (await targetStatuses(db, site)).flatMap((target) => [...standingOf(target), ...gapsOf(target)]);
}

function standingOf({ name, state, error }: TargetStatus): DeployNotice[] {
  const stale = "Readers may not see the latest changes";
  if (state === "held") {
    const owners = `Nothing is sent to “${name}” for now, because the site was restored from a backup. Look the site over, then choose Deploy now.`;
    const others = `${stale}: the site was restored from a backup, and an owner must start sending it to its host again.`;
    return [{ kind: "fault", label: "Sending on hold", owners, others }];
  }
  // The error stays while the next try runs.
  if (error !== null) {
    const owners = `${stale}, because sending them to “${name}” failed. ${error}`;
    const others = `${stale}, because they could not be sent to the site’s host. Your work is saved. ${ASK}`;
    return [{ kind: "fault", label: "Host not updated", owners, others }];
  }
  if (state === "current") return [];
  const when = { deploying: "are on their way to", waiting: "wait their turn to be sent to" }[
    state as string
  ];
  const sentence = (place: string): string =>
    `The latest changes ${when ?? "have not been sent to"} ${place}.`;
  const words = { owners: sentence(`“${name}”`), others: sentence("the site’s host") };
  return state === "deploying"
    ? [{ kind: "underway", label: "Sending to host…", ...words }]
    : [{ kind: "note", label: "Changes not sent", ...words }];
}

/** What readers miss although the deploy succeeded. */
function gapsOf({ url_fault, left_out }: TargetStatus): DeployNotice[] {
  return [
    {
      label: "Site not served",
      owners: url_fault,
      others: `The site’s address does not show its posts. ${ASK}`,
    },
    {
      label: "Files left out",
      owners: left_out,
      others: `The site’s host refuses some of its files. ${ASK}`,
    },
  ].flatMap(({ owners, ...rest }) => (owners ? [{ kind: "fault", owners, ...rest }] : []));
}
