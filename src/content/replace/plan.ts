// What a replacement would change. Nothing here writes.
import { createHash, hash } from "node:crypto";
import { counted } from "../../amounts.ts";
import { contains, type Paged, paged } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { Conflict, Invalid } from "../../errors.ts";
import { type EntryKind, type EntryState, nameOf, stateOf } from "../entries/entry.ts";
import { isSettled } from "../entries/imported.ts";
import type { Wording } from "../entries/revisions.ts";
import { bytesOf, faultIn, rewritten, type Texts, textsOf, WORDING } from "../entries/rewrite.ts";
import { requireRole, type SiteView } from "../sites/roles.ts";
import { matcherOf, type Search, type Splice, spliced, surePart } from "./search.ts";

const MAX_CHANGES = 200_000;
const CHANGES_A_PAGE = 50;
const CONTEXT = 60;

/** One change, amid the words around it. */
export interface Excerpt {
  field: keyof Wording;
  isAutosaved: boolean;
  before: string;
  removed: string;
  added: string;
  after: string;
}

/** What a search does to one entry. */
export interface Outcome {
  after?: Texts;
  /** By `keyOf`. */
  splices: Map<string, Splice[]>;
  /** An autosaved copy's are left out where the saved text has the same. */
  excerpts: Excerpt[];
  /** Differs if the excerpts do, and not for an edit elsewhere in the text. */
  stamp: string;
  passedOver: number;
}

export interface Named {
  id: number;
  kind: EntryKind;
  name: string;
}

export interface Plan {
  /** Newest first. `fault` says why one cannot be changed so. */
  entries: (Named & { state: EntryState; changes: number; stamp: string; fault?: string })[];
  leftOut: Named[];
  changes: number;
  /** Matches in addresses and formatting, which stay. */
  passedOver: number;
  /** What the site grows by, with its history. */
  bytes: number;
  /** Names these very changes. */
  digest: string;
}

export function keyOf(field: keyof Wording, copy: number): string {
  return `${field} ${copy}`;
}

export function outcomesOf(search: Search): (entry: Texts) => Outcome {
  const matchesIn = matcherOf(search);
  return (entry) => {
    const splices = new Map<string, Splice[]>();
    const excerpts: Excerpt[] = [];
    const shown = new Set<string>();
    let passedOver = 0;
    const after = rewritten(entry, (text, field, _, copy) => {
      const found: Splice[] = [];
      for (const match of matchesIn(text)) {
        if (!match.isPassedOver) found.push(field === "body" ? match : onOneLine(match));
        else if (copy === 0) passedOver++;
        requireFew(found.length);
      }
      if (found.length === 0) return text;
      const own = found.map((splice) => excerptOf(text, splice, field, copy > 0));
      for (const excerpt of own) if (!shown.has(wordsOf(excerpt))) excerpts.push(excerpt);
      if (entry.copies.length > 0) for (const excerpt of own) shown.add(wordsOf(excerpt));
      // A title or summary is trimmed, as by a save.
      const changes =
        field === "body" ? found : [{ at: 0, removed: text, added: spliced(text, found).trim() }];
      splices.set(keyOf(field, copy), changes);
      return spliced(text, changes);
    });
    return { after, splices, excerpts, stamp: hash("sha1", excerpts.map(wordsOf).join("\0")), passedOver };
  };
}

function onOneLine(splice: Splice): Splice {
  return { ...splice, added: splice.added.replace(/[\r\n]+/g, " ") };
}

function excerptOf(text: string, splice: Splice, field: keyof Wording, isAutosaved: boolean): Excerpt {
  const { at, removed, added } = splice;
  const end = at + removed.length;
  const [before, after] = [text.slice(Math.max(0, at - CONTEXT), at), text.slice(end, end + CONTEXT)];
  return { field, isAutosaved, before, removed, added, after };
}

function wordsOf({ field, before, removed, after }: Excerpt): string {
  return `${field}\0${before}\0${removed}\0${after}`;
}

function requireFew(changes: number): void {
  if (changes > MAX_CHANGES)
    throw new Invalid(`That is found more than ${counted(MAX_CHANGES, "time")}. Find a longer text.`, "find");
}

/** Looks through posts and pages, drafts and autosaved text included, but not the trash. */
export async function planReplacement(db: Db, site: SiteView, search: Search): Promise<Plan> {
  requireRole(site, "editor", "Find and replace");
  await refuseDuringImport(db, site);
  const outcomeOf = outcomesOf(search);
  const plan: Plan = { entries: [], leftOut: [], changes: 0, passedOver: 0, bytes: 0, digest: "" };
  const digest = createHash("sha256").update(JSON.stringify(search));
  for await (const entries of textsOf(db, site, await candidates(db, site, search))) {
    for (const entry of entries) {
      const { after, excerpts, stamp, passedOver } = outcomeOf(entry);
      const named = { id: entry.id, kind: entry.kind, name: nameOf(entry) };
      plan.passedOver += passedOver;
      if (!after) continue;
      if (search.skip.includes(entry.id)) {
        plan.leftOut.push(named);
        continue;
      }
      const fault = faultIn(entry, after);
      plan.entries.push({ ...named, state: stateOf(entry), changes: excerpts.length, stamp, fault });
      plan.changes += excerpts.length;
      requireFew(plan.changes);
      if (!fault) plan.bytes += bytesOf(after) - bytesOf(entry) + Buffer.byteLength(after.body);
    }
  }
  // Not in the list's order, which a draft's every save changes.
  for (const { id, stamp } of plan.entries.toSorted((a, b) => a.id - b.id)) digest.update(`${id} ${stamp}`);
  return { ...plan, digest: digest.digest("base64url") };
}

/** Part of the site would be missed, and a changed entry is one that a failed import does not take back. */
async function refuseDuringImport(db: Db, site: SiteView): Promise<void> {
  const running = db.selectFrom("imports").select("id").where("site_id", "=", site.id);
  if (await running.where("state", "=", "running").executeTakeFirst())
    throw new Conflict("An import into this site is under way. Try again when it has finished.");
}

async function candidates(db: Db, site: SiteView, search: Search): Promise<number[]> {
  const autosaved = db
    .selectFrom("working_copies")
    .select("entry_id")
    .where("site_id", "=", site.id)
    .where("fields", "is not", null);
  const rows = await db
    .selectFrom("entries")
    .select(["id", "listed_at"])
    .where("site_id", "=", site.id)
    .where("deleted_at", "is", null)
    .where(isSettled)
    .where((row) => row.or([contains([...WORDING], surePart(search)), row("id", "in", autosaved)]))
    .orderBy("listed_at", "desc")
    .orderBy("id", "desc")
    .execute();
  return rows.map(({ id }) => id);
}

export type Previewed = Plan["entries"][number] & { excerpts: Excerpt[] };

/** A page of the plan's changes, by entry. One with very many goes on over several pages. */
export function previewOf(
  db: Db,
  site: SiteView,
  search: Search,
  plan: Plan,
  page: number,
): Promise<Paged<Previewed>> {
  const load = async (offset: number, limit: number): Promise<Previewed[]> => {
    const onPage = new Map<number, { entry: Plan["entries"][number]; from: number }>();
    let from = offset;
    for (const entry of plan.entries) {
      if (from < entry.changes && from + limit > 0) onPage.set(entry.id, { entry, from });
      from -= entry.changes;
    }
    const outcomeOf = outcomesOf(search);
    const items: Previewed[] = [];
    for await (const entries of textsOf(db, site, [...onPage.keys()])) {
      for (const texts of entries) {
        const part = onPage.get(texts.id);
        if (!part) continue;
        const excerpts = outcomeOf(texts).excerpts.slice(Math.max(0, part.from), part.from + limit);
        items.push({ ...part.entry, excerpts: excerpts.map(tidied) });
      }
    }
    return items;
  };
  return paged(plan.changes, page, load, CHANGES_A_PAGE);
}

/** Keeps to the change's paragraph, and ends at whole words where the text has spaces. */
function tidied(excerpt: Excerpt): Excerpt {
  const [before = "", after = ""] = [
    excerpt.before.split(/\n\s*\n/).at(-1),
    excerpt.after.split(/\r?\n\s*\n/)[0],
  ];
  return {
    ...excerpt,
    before: before.length < CONTEXT ? before : `…${before.replace(/^\S{0,20}\s|^[\udc00-\udfff]/, "")}`,
    after: after.length < CONTEXT ? after : `${after.replace(/\s\S{0,20}$|[\ud800-\udbff]$/, "")}…`,
  };
}
