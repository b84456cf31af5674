// Which entry a member finds at an address of the site: a live one, or one that will be there.
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { now } from "../../time.ts";
import { entryAddress } from "../addresses.ts";
import { autosavedDrafts, findCurrent, pendingIn } from "../entries/current.ts";
import { type Entry, stateOf } from "../entries/entry.ts";
import { readFormFor } from "../entries/form.ts";
import { homePageOf, INDEX } from "../entries/home-page.ts";
import { entriesAt, type Placed } from "../entries/paths.ts";
import { slugAfter } from "../entries/save.ts";
import { EntrySlugs } from "../entries/slugs.ts";
import { type Section, sectionsOf } from "../sections/sections.ts";
import { mayOpen } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import type { EntrySubject } from "./subjects.ts";

/** `coming` is a draft or a scheduled entry that the member may open, as publishing would leave it. */
export type Visited = { live: Placed } | { coming: EntrySubject["entry"] };

/** `isTaken` says that readers get something at the address. Only an entry that is saved with it then counts. */
export async function visitedAt(
  db: Db,
  site: Site,
  address: string,
  isTaken: boolean,
): Promise<Visited | undefined> {
  const sections = await sectionsOf(db, site);
  const stored = await storedAt(db, site, sections, address);
  const live = stored.find((entry) => stateOf(entry) === "published");
  if (live) return { live };
  const saved = stored.find((entry) => !entry.deleted_at && mayOpen(site, entry));
  if (saved)
    return { coming: await asComing(db, site, sections, await findCurrent(db, site, saved.kind, saved.id)) };
  if (isTaken) return undefined;

  for (const draft of (await autosavedDrafts(db, site)).values()) {
    if (draft.deleted_at) continue;
    const coming = await asComing(db, site, sections, draft);
    const section = sections.find(({ id }) => id === coming.section_id);
    if (entryAddress(site, coming, section?.slug) === address) return { coming };
  }
  return undefined;
}

/** Pages come first, since a page hides a post at its address. */
async function storedAt(db: Db, site: Site, sections: Section[], address: string): Promise<Placed[]> {
  const home = address === "/" && (await homePageOf(db, site));
  const own = await entriesAt(db, site, sections, address === "/" ? INDEX : address);
  const all = [...(home ? [home] : []), ...own.filter(({ id }) => id !== site.home_page_id)];
  return all.sort((a, b) => a.kind.localeCompare(b.kind));
}

/** A typed slug or path is the draft's only once it is saved, and a new draft has no slug until then. */
async function asComing(
  db: Db,
  site: Site,
  sections: Section[],
  entry: Entry,
): Promise<EntrySubject["entry"]> {
  const dated = { ...entry, published_at: entry.published_at ?? now() };
  const pending = entry.status === "draft" && (await pendingIn(db, entry));
  if (!pending) return dated;
  try {
    const typed = { slug: pending.typed.slug, path: pending.typed.path };
    const { slug, path = entry.path } = await readFormFor(db, site, entry.kind, typed);
    const moved = { ...dated, path };
    return { ...moved, slug: await slugAfter(new EntrySlugs(db, site, sections), entry, moved, slug) };
  } catch (error) {
    // A save would be refused too, and leave the draft where it is.
    if (error instanceof Invalid) return dated;
    throw error;
  }
}
