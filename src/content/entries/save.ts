import type { Db, Tx } from "../../db/tables.ts";
import { Conflict, Invalid } from "../../errors.ts";
import { type Instant, now, parseWallClock, wallClock } from "../../time.ts";
import { authorshipOf } from "../catalogue/authors.ts";
import { categoriesNamed, categoriesOf, nameKey } from "../catalogue/categories.ts";
import { withoutValues } from "../custom-fields/sent.ts";
import { requireTemplate } from "../custom-fields/templates.ts";
import { savedValues } from "../custom-fields/values.ts";
import { readInstallation } from "../installation.ts";
import { followNewsletter, wantsNewsletter } from "../newsletters/requests.ts";
import { requireImages } from "../pictures.ts";
import { movingEntry } from "../redirects/moves.ts";
import { followReview, readRequest, requestAfter } from "../review/reviews.ts";
import { sectionsOf } from "../sections/sections.ts";
import { editSite } from "../sites/edit.ts";
import { growthOf, requireStorage } from "../sites/quotas.ts";
import { hasRole } from "../sites/roles.ts";
import { type Site, siteById } from "../sites/site.ts";
import { mediaEndpoint, uploadAddress, withAddresses } from "../upload-urls.ts";
import { namesIn } from "./category-names.ts";
import { type Pending, pendingIn, requireOneText, requireReviewed, settleCopy } from "./current.ts";
import { heardFrom, readSender, replaceCopy } from "./drafts.ts";
import { blankEntry, type Entry, type NewEntry, nameOf, type Save, storedFor } from "./entry.ts";
import { PICTURES } from "./fields.ts";
import { type EntryForm, readFormFor } from "./form.ts";
import { followHomeSwitch } from "./home-page.ts";
import { nextPagePosition } from "./pages.ts";
import { requireFreePath } from "./paths.ts";
import { recordRevision } from "./revisions.ts";
import { EntrySlugs } from "./slugs.ts";
import { originalFor, settleTranslations } from "./translations.ts";

/** A save over a newer version. It carries that version, so that both can be shown. */
export class StaleSave extends Conflict {
  readonly current: Entry;

  constructor(current: Entry) {
    super(
      `This ${current.kind} was saved somewhere else after you opened it. Your text has not been saved yet.`,
    );
    this.current = current;
  }
}

/**
 * The editor sends all that it shows. Any other save of a draft builds on the draft's autosaved changes.
 * Where `hasMail` is false, a form that asks for a newsletter is refused.
 */
export async function saveEntry(
  db: Db,
  site: Site,
  save: Save & { hasMail?: boolean },
  input: unknown,
): Promise<Entry> {
  const form = await readFormFor(db, site, save.kind, input);
  const sender = readSender(input);
  const request = readRequest(input);
  const newsletter = { isWanted: wantsNewsletter(input), hasMail: save.hasMail ?? true };
  const isFromEditor = sender.tab !== "" || "copy" in Object(input);
  return editSite(db, site, `Saved a ${save.kind}`, async (tx, edit) => {
    const stored = await storedFor(tx, site, save, form.guid);
    const pending = stored && !isFromEditor ? await pendingIn(tx, stored) : undefined;
    const isDraft = stored?.status === "draft";
    if (isDraft && !isFromEditor && form.status === "published" && form.body === undefined)
      await requireOneText(tx, site, stored);
    const takesCopy = isDraft && pending;
    if (takesCopy && form.status === "published") await requireReviewed(tx, site, stored);
    const [entry, asked] = takesCopy
      ? await applyOverCopy(tx, site, stored, pending, form)
      : [await applyForm(tx, site, stored ?? blankEntry(site, save, form.guid), form), form];
    entry.review_requested = requestAfter(stored, entry, request);
    await requireStorage(tx, site, growthOf(entry, stored));

    let saved = stored ?? (await storeNew(tx, site, entry));
    // The same save sent twice, as by a double click, is no conflict.
    if (stored && (stored.version === 0 || takesCopy || JSON.stringify(entry) !== JSON.stringify(stored))) {
      const { version } = await heardFrom(tx, stored, sender);
      const isStale = save.id
        ? (version ?? stored.version) !== stored.version
        : Math.max(version ?? 1, 1) < stored.version;
      if (isStale) throw new StaleSave(stored);
      saved = await storeChanged(tx, site, stored, { ...entry, id: stored.id }, save.authorId);
    }
    const step = await followReview(tx, site, stored, saved);
    await followNewsletter(tx, site, [stored, saved], newsletter);
    edit.describe(`${step ?? (stored ? "Edited" : "Wrote")} “${nameOf(entry)}”`);
    edit.onlyEntries([saved.id]);
    if (stored) await settleTranslations(tx, site, stored, saved, asked.unlink_ids);
    await followHomeSwitch(tx, site, saved, asked.home);
    if (stored && pending) await settleCopy(tx, site, pending, stored, saved);
    await replaceCopy(tx, saved, { ...sender, version: saved.version });
    return saved;
  });
}

/** Whoever sent the form may never have seen the autosaved value that is refused, so the refusal says where it is. */
async function applyOverCopy(
  tx: Tx,
  site: Site,
  draft: Entry,
  { typed }: Pending,
  form: EntryForm,
): Promise<[NewEntry, EntryForm]> {
  const kept = Object.fromEntries(Object.entries(typed).filter(([name]) => !(name in form)));
  try {
    const whole = { ...(await readFormFor(tx, site, draft.kind, kept)), ...form };
    return [await applyForm(tx, site, draft, whole), whole];
  } catch (error) {
    if (!(error instanceof Invalid && error.field && error.field in kept)) throw error;
    throw new Invalid(`Open this draft and mend its autosaved changes first. ${error.message}`, error.field);
  }
}

async function storeNew(tx: Tx, site: Site, entry: NewEntry): Promise<Entry> {
  const position = entry.kind === "page" ? await nextPagePosition(tx, site) : 0;
  const saved = await insertEntry(tx, { ...entry, position });
  await recordRevision(tx, undefined, saved, entry.author_id);
  return saved;
}

/** Stores an entry whose fields have been checked. */
async function insertEntry(tx: Tx, entry: NewEntry): Promise<Entry> {
  const { category_ids, ...row } = stamped(entry);
  const { id } = await tx.insertInto("entries").values(row).returning("id").executeTakeFirstOrThrow();
  await linkCategories(tx, id, category_ids);
  return { ...row, id, category_ids };
}

async function storeChanged(
  tx: Tx,
  site: Site,
  before: Entry,
  entry: Entry,
  authorId: number | null,
): Promise<Entry> {
  const saved = stamped({ ...entry, updated_at: now() });
  const { id, category_ids, ...row } = saved;
  await movingEntry(tx, site, id, async () => {
    await tx.updateTable("entries").set(row).where("site_id", "=", site.id).where("id", "=", id).execute();
    await tx.deleteFrom("entry_categories").where("entry_id", "=", id).execute();
    await linkCategories(tx, id, category_ids);
  });
  await recordRevision(tx, before, saved, authorId);
  return saved;
}

function stamped<T extends NewEntry>(entry: T): T {
  return {
    ...entry,
    version: entry.version + 1,
    listed_at: entry.published_at ?? entry.updated_at,
  };
}

async function linkCategories(tx: Tx, entry_id: number, ids: number[]): Promise<void> {
  if (ids.length === 0) return;
  await tx
    .insertInto("entry_categories")
    .values(ids.map((category_id) => ({ entry_id, category_id })))
    .execute();
}

/** The entry as a save of this form would leave it. It adds any new categories, so it needs a transaction. */
export async function applyForm(tx: Tx, site: Site, before: NewEntry, form: EntryForm): Promise<NewEntry> {
  const {
    guid,
    version,
    slug,
    published_at,
    section_id,
    byline_id,
    category_ids,
    new_categories,
    translation_of,
    unlink_ids,
    home,
    ...plain
  } = form;
  const entry: NewEntry = { ...before, ...withoutValues(plain) };
  if (entry.body === before.body.replaceAll("\r\n", "\n")) entry.body = before.body;
  else entry.body = await withUploadsInSite(tx, site, entry.body);
  if (entry.kind === "page" && !entry.title) throw new Invalid("A page needs a title.", "title");
  entry.published_at = dateOf(site, before, published_at) ?? (entry.status === "published" ? now() : null);
  await requireImages(tx, site, PICTURES, before, entry);

  const sections = await sectionsOf(tx, site);
  if (entry.kind === "post") {
    entry.section_id = section_id ?? before.section_id ?? sections[0]?.id ?? null;
    if (!sections.some(({ id }) => id === entry.section_id)) {
      throw new Invalid("That section is not in this site any more. Choose another.", "section_id");
    }
    if (entry.section_id !== before.section_id) entry.position = 0;
    entry.category_ids = await categoriesFor(tx, site, category_ids ?? before.category_ids, new_categories);
    Object.assign(entry, await authorshipOf(tx, site, before, byline_id));
  }

  entry.fields = await savedValues(tx, site, entry, form);
  if (entry.template !== before.template) await requireTemplate(tx, site, entry);
  entry.translation_of = await originalFor(tx, site, before, form);

  // The permalink or the home page may have changed while this save waited for its turn.
  const current = { ...site, ...(await siteById(tx, site.id)) };
  await requireFreePath(tx, current, sections, entry, before.path);
  entry.slug = await slugAfter(new EntrySlugs(tx, current, sections), before, entry, slug);
  return entry;
}

/** The slug that a save gives an entry. Without a `typed` one, the form said nothing of it. */
export function slugAfter(
  slugs: EntrySlugs,
  before: NewEntry,
  entry: NewEntry,
  typed?: string,
): Promise<string> {
  // A draft that only autosave has written has a stand-in for a slug.
  const settled = before.version === 0 ? "" : before.slug;
  const slug = typed ?? settled;
  // An address that readers may have seen does not follow the title.
  if (settled && (slug === settled || (!slug && before.published_at))) return slugs.check(entry, settled);
  return slug ? slugs.fromTyped(entry, slug) : slugs.fromTitle(entry);
}

async function withUploadsInSite(tx: Tx, site: Site, body: string): Promise<string> {
  const endpoint = mediaEndpoint(await readInstallation(tx), site);
  return withAddresses(body, (url) => uploadAddress(endpoint, url));
}

function dateOf(site: Site, before: NewEntry, typed: string | undefined): Instant | null {
  const kept = before.published_at;
  // The form shows minutes only; an untouched field must not drop the seconds.
  if (typed === undefined || (kept && typed === wallClock(kept, site.timezone))) return kept;
  if (typed === "") return kept && before.status === "published" && kept <= now() ? kept : null;
  const date = parseWallClock(typed, site.timezone);
  if (!date) throw new Invalid(`“${typed}” is not a date. Write it as 2027-07-01T09:00.`, "published_at");
  return date;
}

async function categoriesFor(tx: Tx, site: Site, ids: number[], newNames = ""): Promise<number[]> {
  const wanted = [...new Set(ids)];
  const found = wanted.length
    ? await tx
        .selectFrom("categories")
        .select("id")
        .where("site_id", "=", site.id)
        .where("id", "in", wanted)
        .execute()
    : [];
  if (found.length < wanted.length) {
    throw new Invalid("One of the chosen categories is not in this site. Choose again.", "category_ids");
  }
  const known = newNames ? (await categoriesOf(tx, site)).map(({ name }) => name) : [];
  const added = await categoryIdsFor(tx, site, namesIn(newNames, known));
  return [...new Set([...wanted, ...added])].sort((a, b) => a - b);
}

/** Makes those that are new. A contributor cannot, and is told which name to take out. */
export async function categoryIdsFor(tx: Tx, site: Site, names: string[]): Promise<number[]> {
  if (names.length > 0 && !hasRole(site, "author")) {
    const known = new Set((await categoriesOf(tx, site)).map(({ name }) => nameKey(name)));
    const unknown = names.find((name) => !known.has(nameKey(name)));
    const advice = "Choose one that the site has, or ask an editor to add it.";
    if (unknown) throw new Invalid(`There is no category “${unknown}”. ${advice}`, "new_categories");
  }
  return categoriesNamed(tx, site, names);
}
