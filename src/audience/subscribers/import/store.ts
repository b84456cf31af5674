import { setImmediate } from "node:timers/promises";
import { counted } from "../../../amounts.ts";
import { record } from "../../../content/sites/activity.ts";
import type { Site } from "../../../content/sites/site.ts";
import { siteTransaction } from "../../../db/locks.ts";
import { countOf, inChunks } from "../../../db/query.ts";
import type { Db, Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { tokenHash } from "../../../storage/secrets.ts";
import { addSubscribers, setState, subscribersOf } from "../subscribers.ts";
import { type Listed, readSubscribers } from "./read.ts";
import { type Outcome, Report } from "./report.ts";

const MAX_SUBSCRIBERS = 1_000_000;

/** It sends no mail. It stores in steps, so that others can write meanwhile; one that is cut off can be run again. */
export async function importSubscribers(db: Db, site: Site, path: string, name: string): Promise<Report> {
  const report = new Report();
  const people = await readSubscribers(path, name, report);
  if ((await countOf(subscribersOf(db, site))) + people.length > MAX_SUBSCRIBERS)
    throw new Invalid(`A site can have ${counted(MAX_SUBSCRIBERS, "subscriber")} at most.`);
  for (const some of inChunks(people)) {
    const outcomes = await siteTransaction(db, site, (tx) => store(tx, site, some));
    for (const [person, outcome] of outcomes) report.tell(outcome, person);
    await setImmediate();
  }
  await record(db, site, `Imported ${counted(report.outcomes.added?.count ?? 0, "subscriber")}`);
  return report;
}

/** Those who left elsewhere are stored too, so that no later file adds them. */
async function store(tx: Tx, site: Site, people: Listed[]): Promise<[Listed, Outcome][]> {
  const emails = people.map(({ email }) => email);
  const rows = await subscribersOf(tx, site).selectAll().where("email", "in", emails).execute();
  const known = new Map(rows.map((row) => [row.email, row]));
  const gone = await leftAndRemoved(tx, site, emails);
  const newcomers: Listed[] = [];
  const ended = { left: [] as number[], refused: [] as number[] };

  function decide(person: Listed): Outcome {
    const { email, state } = person;
    const row = known.get(email);
    if (row?.state === "left" || gone.has(tokenHash(email))) return "leftHere";
    if (row?.state === "refused" && state !== "left") return "refusedHere";
    if (!row) {
      newcomers.push(person);
      return state === "active" ? "added" : state;
    }
    // Their own confirmation here outweighs what another service says.
    if (row.confirmed_at || state === "active" || state === "pending") return "known";
    ended[state].push(row.id);
    return state;
  }

  const outcomes = people.map((person): [Listed, Outcome] => [person, decide(person)]);
  await addSubscribers(tx, site, newcomers);
  await setState(tx, site, ended.left, "left");
  await setState(tx, site, ended.refused, "refused");
  return outcomes;
}

async function leftAndRemoved(tx: Tx, site: Site, emails: string[]): Promise<Set<string>> {
  const rows = await tx
    .selectFrom("removed_subscribers")
    .select("email_hash")
    .where("site_id", "=", site.id)
    .where("email_hash", "in", emails.map(tokenHash))
    .where("has_left", "=", 1)
    .execute();
  return new Set(rows.map(({ email_hash }) => email_hash));
}
