// What a restore would do, for the operator to read first.
import { hash } from "node:crypto";
import { counted } from "../../amounts.ts";
import { siteUrl } from "../../content/addresses.ts";
import { isPublic } from "../../content/entries/entry.ts";
import { readInstallation } from "../../content/installation.ts";
import type { Site } from "../../content/sites/site.ts";
import { countOf } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { HELD } from "../../deploy/schedule.ts";
import type { Instant } from "../../time.ts";
import { type Change, changesOf, settingChanges } from "./changes.ts";
import { lostFiles, type Transfer } from "./files.ts";
import { membersFor, type Readers, readersFor } from "./people.ts";
import { type Settings, settingsFor } from "./settings.ts";
import { SiteRows } from "./tables.ts";
import type { Target } from "./target.ts";

export interface Plan {
  action: Target["kind"];
  /** These three are as they will be. */
  slug: string;
  title: string;
  url: string;
  /** Of the backup. */
  created_at: Instant;
  changes: Change[];
  /** What becomes of its people, its readers and its mail. */
  notes: string[];
  /** The names of the media files that cannot be brought back. */
  lost: string[];
  /** Differs if any of the above does. */
  digest: string;
}

export async function planOf(transfer: Transfer, target: Target, operator?: number): Promise<Plan> {
  const { db, backup } = transfer;
  const { kind, source, slug, original, replaced, lostSlugs } = target;
  const { created_at } = backup.manifest;
  const settings = await settingsFor(db, target);
  const { row } = settings;
  const today = replaced && new SiteRows(db, replaced.id, source.shapes);
  const notes = [
    slug !== target.saved.slug &&
      kind !== "copy" &&
      `It was called ${target.saved.slug} then, and keeps the slug ${slug}.`,
    ...lostSlugs.map(
      (one) => `Its old slug ${one} is taken now, so links that use it no longer lead to this site.`,
    ),
    ...onReading(target, settings),
    original && (await onWithdrawn(db, original, source)),
    ...(today ? await onStaying(db, today, row) : await onArriving(db, target, settings, operator)),
    ...onReaders(await readersFor(db, target, created_at, row.visibility === "private")),
  ];
  const plan = {
    action: kind,
    slug,
    title: row.title,
    url: siteUrl(await readInstallation(db), row),
    created_at,
    changes: [...(await changesOf(source, today)), ...(replaced ? settingChanges(replaced, row) : [])],
    notes: notes.filter((note) => typeof note === "string"),
    lost: await lostFiles(transfer, target),
  };
  return { ...plan, digest: hash("sha1", JSON.stringify(plan)) };
}

type Note = string | false | undefined;

function onReading(target: Target, { row, passphrase }: Settings): Note[] {
  return [
    row.suspended_at !== null && "It stays suspended.",
    onVisibility(target, row),
    row.visibility === "private" && !passphrase && "Nobody can read it until an owner sets a passphrase.",
  ];
}

function onVisibility({ kind, saved, access }: Target, { visibility, suspended_at }: Site): Note {
  if (kind === "copy" && visibility === "hidden")
    return "It is hidden from search engines, but anyone with its address can read it.";
  const word = visibility === "hidden" ? "hidden from search engines" : visibility;
  if (visibility !== (access?.standing ?? saved).visibility)
    return `It becomes ${word}, as it was then. An owner can change that in its settings.`;
  if (visibility !== saved.visibility) return `It stays ${word}, though it was not then.`;
  return kind !== "replace" && suspended_at === null && `It is ${word}.`;
}

/** Someone may have had a reason to take them down. */
async function onWithdrawn(db: Db, original: Ref, source: SiteRows): Promise<Note> {
  const guidsOf = (from: Db, { id }: Ref) =>
    from.selectFrom("entries").select("guid").where("site_id", "=", id);
  const hidden = await guidsOf(db, original)
    .where(({ not }) => not(isPublic()))
    .execute();
  const shown = new Set(
    (await guidsOf(source.db, source).where(isPublic()).execute()).map(({ guid }) => guid),
  );
  const count = hidden.filter(({ guid }) => shown.has(guid)).length;
  return (
    count > 0 &&
    `${counted(count, "post or page that was taken down is", "posts or pages that were taken down are")} published again.`
  );
}

async function onStaying(db: Db, today: SiteRows, site: Site): Promise<Note[]> {
  const unsent = await countOf(
    db.selectFrom("newsletters").where("site_id", "=", today.id).where("due_at", "is not", null),
  );
  return [
    "Its members, API tokens, domain and view counts stay as they are today.",
    unsent > 0 && `${counted(unsent, "unsent newsletter is", "unsent newsletters are")} stopped.`,
    ...(await onDeploys(today, site)),
    (await today.ids("webhooks")).length > 0 && "Its webhooks are not told of what comes back.",
  ];
}

async function onDeploys(today: SiteRows, { visibility, suspended_at }: Site): Promise<Note[]> {
  const targets = await today.all("deploy_targets");
  if (visibility === "private" || suspended_at !== null)
    return [
      targets.length > 0 &&
        `Its deploy targets get nothing while it is ${suspended_at ? "suspended" : "private"}.`,
    ];
  const waiting = targets.filter((one) => one.not_before === HELD || one.schedule === "manual").length;
  const others = targets.length - waiting;
  return [
    others > 0 &&
      `${counted(others, "deploy target gets", "deploy targets get")} the restored site, as after any edit.`,
    waiting > 0 &&
      `${counted(waiting, "deploy target waits", "deploy targets wait")} until someone chooses “Deploy now”.`,
  ];
}

async function onArriving(db: Db, target: Target, settings: Settings, operator?: number): Promise<Note[]> {
  const { kind, source, access } = target;
  const members = (await membersFor(db, target, operator)).map(({ email, role }) => `${email} (${role})`);
  const who = `Its members are ${members.join(", ")}.`;
  const hadOthers = (await source.all("memberships")).length > members.length;
  const onMembers = !access && hadOthers ? `${who} An owner can invite the others again.` : who;
  if (kind === "copy")
    return [onMembers, "It has no domain, deploy targets, webhooks, subscribers or API tokens."];
  return [
    onMembers,
    (await source.ids("api_tokens")).length > 0 &&
      "Its API tokens do not come back. Members can make new ones.",
    settings.lostDomain &&
      `The domain ${settings.lostDomain} does not come back. An owner can claim it again.`,
    (await source.ids("deploy_targets")).length > 0 &&
      "Its deploy targets are held until someone chooses “Deploy now”.",
    (await source.ids("webhooks")).length > 0 && "Its webhooks are paused until an owner chooses “Resume”.",
  ];
}

function onReaders({ returning, going }: Readers): Note[] {
  const [active = 0, pending = 0] = ["active", "pending"].map(
    (state) => returning.filter((one) => one.state === state).length,
  );
  return [
    active > 0 &&
      `${counted(active, "subscriber comes", "subscribers come")} back. Nobody who unsubscribed does.`,
    pending > 0 && `${counted(pending, "subscriber waits", "subscribers wait")} for an owner’s approval.`,
    going.length > 0 && `${counted(going.length, "subscriber is", "subscribers are")} removed again.`,
  ];
}
