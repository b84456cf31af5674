import { COMMENT_LIMITS, CommentText } from "../../content/comments/comments.ts";
import { blankEntry, type NewEntry } from "../../content/entries/entry.ts";
import { fieldsFor, PICTURES } from "../../content/entries/fields.ts";
import { type ImportedComment, type ImportedEntry, insertImported } from "../../content/entries/imported.ts";
import { replacedByPage } from "../../content/entries/pages.ts";
import { withPath } from "../../content/entries/paths.ts";
import { type Section, sectionsOf } from "../../content/sections/sections.ts";
import { firstFreeSlug } from "../../content/slugs.ts";
import type { Tx } from "../../db/tables.ts";
import { flag } from "../../fields.ts";
import { type Instant, now } from "../../time.ts";
import type { Comment, Entry } from "../items.ts";
import { addressOf, webUrl } from "../links/addresses.ts";
import { fitted, named, noteIn } from "../report.ts";
import type { Note } from "../warnings.ts";
import type { OldAddresses } from "./addresses/old-addresses.ts";
import type { Place } from "./addresses/places.ts";
import type { Import } from "./context.ts";
import { relinkedValues } from "./custom/exported.ts";
import { derivedGuid, type Original } from "./identity.ts";
import { imageName, type Layout, relinkedBody } from "./media/relink.ts";
import { isPublic } from "./media/wanted.ts";
import { type Arrival, subjectOf } from "./survey.ts";

type Prepared = ImportedEntry & { original: Original };

/** In characters, with every row counting for some. A batch is written in a few hundredths of a second. */
const BATCH_SIZE = 1_500_000;
const ROW_SIZE = 3000;
const MAX_CATEGORIES = 200;

export async function storeEntries(
  importing: Import,
  layout: Layout,
  oldAddresses: OldAddresses,
): Promise<void> {
  const { db, site, writer } = importing;
  const { arrivals } = layout.survey;
  const sections = await sectionsOf(db, site);
  let batch: Prepared[] = [];
  let size = 0;
  let done = 0;
  for (const arrival of arrivals) {
    const prepared = await prepare(importing, layout, oldAddresses, sections, arrival);
    batch.push(prepared);
    size += prepared.entry.body.length + (1 + prepared.comments.length) * ROW_SIZE;
    if (++done < arrivals.length && size < BATCH_SIZE) continue;
    await writer?.write(async (tx) => {
      await yieldSlugs(tx, importing, layout.places.slugs, batch);
      await yieldPaths(tx, importing, batch);
      await insertImported(tx, site, batch);
      await writer.remember(
        tx,
        batch.map(({ original }) => original),
      );
    });
    await importing.advance({ stage: "entries", done, total: arrivals.length });
    [batch, size] = [[], 0];
  }
}

async function prepare(
  importing: Import,
  layout: Layout,
  oldAddresses: OldAddresses,
  sections: Section[],
  arrival: Arrival,
): Promise<Prepared> {
  const { db, site, report } = importing;
  const { entry, original } = arrival;
  const place = layout.places.byKey.get(entry.key) as Place;
  const warn: Note = noteIn(report, { name: entry.title || place.slug, guid: original.guid });
  const section = sections.find(({ slug }) => slug === place.section) ?? sections[0];
  const row: NewEntry = {
    ...blankEntry(site, { kind: entry.kind, authorId: importing.authorId }, original.guid),
    ...columnsOf(entry, place, warn),
    ...fieldsOf(layout, entry, warn),
    import_id: importing.writer?.id ?? null,
    section_id: entry.kind === "post" ? (section?.id ?? null) : null,
    byline_id: await layout.bylines.idFor(entry, warn),
    category_ids: layout.categories.idsOf(categoriesOf(entry, warn)),
    body: relinkedBody(layout, arrival, warn),
    ...entry.exact?.columns,
    ...(layout.survey.belongings
      ? { fields: relinkedValues(layout, layout.survey.belongings, entry) }
      : layout.frontMatter.columnsOf(entry, layout.library, warn)),
    path: place.path,
    ...picturesOf(layout, entry, warn),
  };
  const comments = commentsOf(entry, row.guid, row.published_at ?? row.updated_at, warn);
  const replaced =
    row.kind === "page" && !entry.exact && !row.path && (await replacedByPage(db, site, row.slug));
  if (replaced && isPublic(entry))
    warn(`This page replaces ${replaced}. Change its slug to have both.`, "address");

  report[`${entry.kind}s`]++;
  report.comments += comments.length;
  if (!isPublic(entry)) report.hidden++;
  const sources = oldAddresses.claim(entry.addresses, place.address, isPublic(entry) ? warn : () => {});
  // Links were led to a draft's address, which may yet change before it is published.
  if (entry.status !== "published" && !entry.exact) sources.push(place.address);
  return { entry: row, comments, oldAddresses: sources, original };
}

function columnsOf(entry: Entry, { slug, position, published_at }: Place, warn: Note): Partial<NewEntry> {
  const needsTitle = entry.kind === "page" && !entry.title;
  if (needsTitle) warn("A page needs a title, so it is named after its slug.", "detail");
  return {
    title: needsTitle ? slug : entry.title,
    slug,
    summary: entry.summary,
    feed_id: entry.feedId ?? "",
    status: entry.status === "published" ? "published" : "draft",
    published_at: published_at ?? (entry.exact?.columns.status === "published" ? now() : null),
    updated_at: lastChange(entry, published_at),
    deleted_at: entry.status === "trash" ? now() : null,
    position,
    show_in_nav: flag(entry.kind === "page" && entry.inNavigation === true),
    allow_comments: flag(entry.kind === "post" || entry.comments.length > 0),
  };
}

function fieldsOf({ survey }: Layout, entry: Entry, warn: Note): Partial<NewEntry> {
  const given: Record<string, unknown> = { ...entry.fields };
  // That would send search engines to the site that the entry is leaving.
  if (isOldAddress(entry.fields?.canonical_url ?? "", entry, survey.baseUrl)) given.canonical_url = "";

  const columns: Record<string, unknown> = {};
  for (const { name, parser } of fieldsFor(entry.kind).filter((field) => given[field.name])) {
    const { data, error } = parser.safeParse(given[name]);
    if (error) warn(`Its ${name} was left out. ${error.issues[0]?.message}`, "detail");
    else columns[name] = data;
  }
  return columns;
}

function isOldAddress(url: string, { addresses }: Entry, baseUrl?: string): boolean {
  const [host, own] = [url, baseUrl].map((one) => webUrl(one ?? "")?.host.replace(/^www\./, ""));
  return host && own ? host === own : addresses.includes(addressOf(url, baseUrl) ?? "");
}

function picturesOf(layout: Layout, entry: Entry, warn: Note): Partial<NewEntry> {
  const given = entry.exact?.columns ?? { cover: entry.cover };
  return Object.fromEntries(
    PICTURES.map((field) => [
      field.name,
      imageName(layout, entry, field, String(given[field.name] ?? ""), warn),
    ]),
  );
}

/** The source's own. Without one, an entry has not changed since its date, unless that is still to come. */
function lastChange({ updated }: Entry, date: string | null): string {
  return updated?.toISOString() ?? (date && date < now() ? date : now());
}

function categoriesOf({ kind, categories }: Entry, warn: Note): string[] {
  const most = kind === "post" ? MAX_CATEGORIES : 0;
  if (categories.length > most) {
    const rule = most ? `A post has ${most} categories at most` : "A page has no categories";
    warn(`${rule}, so it lost ${named(categories.slice(most))}.`, "detail");
  }
  return categories.slice(0, most);
}

/** Someone may have saved an entry with one of these slugs since they were settled. Theirs stays. */
async function yieldSlugs(
  tx: Tx,
  { site, report }: Import,
  planned: Set<string>,
  batch: Prepared[],
): Promise<void> {
  const slugs = batch.map(({ entry }) => entry.slug);
  const entries = tx.selectFrom("entries").select("slug").where("site_id", "=", site.id);
  for (const { slug } of await entries.where("slug", "in", slugs).execute()) {
    const { entry } = batch[slugs.indexOf(slug)] as Prepared;
    const isFree = async (one: string) =>
      !planned.has(one) && !(await entries.where("slug", "=", one).executeTakeFirst());
    entry.slug = await firstFreeSlug(slug, isFree);
    planned.add(entry.slug);
    const message = `The slug ${slug} was taken during the import, so it has ${entry.slug}. Check links to it.`;
    noteIn(report, subjectOf(entry))(message, "address");
  }
}

/** As `yieldSlugs`. */
async function yieldPaths(tx: Tx, { site, report }: Import, batch: Prepared[]): Promise<void> {
  for (const { entry } of batch.filter(({ entry }) => entry.path)) {
    if ((await withPath(tx, site, entry.path)).length === 0) continue;
    const message = `The address ${entry.path} was taken during the import, so its slug gives it one. Check links to it.`;
    noteIn(report, subjectOf(entry))(message, "address");
    entry.path = "";
  }
}

const LABELS = { author: "name", body: "text", email: "e-mail address", url: "website" };

/** An entry's comments, each within the rules of the comment form. */
function commentsOf(entry: Entry, guid: string, date: Instant, warn: Note): ImportedComment[] {
  const guidOf = (key: string) => (entry.exact ? key : derivedGuid(guid, key));
  return entry.comments.flatMap((comment) => {
    const about: Note = (message, kind = "detail") =>
      warn(`A comment by ${comment.author.slice(0, 40)} ${message}`, kind);
    const body = checked(comment, "body", about);
    if (!body) about("has no text, and was left out.", "left-out");
    if (!body) return [];
    return {
      guid: guidOf(comment.key),
      parent_guid: comment.parentKey && guidOf(comment.parentKey),
      status: comment.status,
      by_member: flag(comment.byMember ?? false),
      created_at: comment.date?.toISOString() ?? date,
      author: checked(comment, "author", about) || "Anonymous",
      email: checked(comment, "email", about),
      url: checked(comment, "url", about),
      body,
    };
  });
}

function checked(comment: Comment, field: keyof typeof LABELS, warn: Note): string {
  const read = (text: string) => CommentText.shape[field].safeParse(text).data;
  const value = comment[field].trim() && read(comment[field]);
  if (value !== undefined) return value;
  if (field === "email" || field === "url") {
    warn(`lost its ${LABELS[field]}, which is not valid.`);
    return "";
  }
  const onCut = (limit: string) => warn(`had its ${LABELS[field]} cut to ${limit}.`);
  return read(fitted(comment[field], COMMENT_LIMITS[field], onCut)) ?? "";
}
