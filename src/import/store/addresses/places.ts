import { entryAddress, isGenerated } from "../../../content/addresses.ts";
import { INDEX } from "../../../content/entries/home-page.ts";
import { isSettled } from "../../../content/entries/imported.ts";
import { nextPagePosition } from "../../../content/entries/pages.ts";
import { redirectFrom, rootFileNear } from "../../../content/entries/paths.ts";
import { sourcesMatching } from "../../../content/redirects/addresses.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import { firstFreeSlug, type SlugStyle, slugify, typedSlug } from "../../../content/slugs.ts";
import type { Instant } from "../../../time.ts";
import { noteIn } from "../../report.ts";
import type { Import } from "../context.ts";
import type { Adoption } from "../site/adoption.ts";
import type { Arrangement } from "../site/belongings.ts";
import { type Outline, type Survey, subjectOf } from "../survey.ts";
import { publicPermalink } from "./permalinks.ts";

const MAX_POSITION = 1_000_000;

/** Where an entry is, or will be, in the site. */
export interface Place {
  slug: string;
  path: string;
  address: string;
  /** A slug. */
  section?: string | null;
  published_at: Instant | null;
  position: number;
}

export interface Places {
  /** Of every entry of the source, new or not. */
  byKey: Map<string, Place>;
  slugs: Set<string>;
  /** The addresses of the site's entries, and of the published ones to come. */
  occupied: Set<string>;
  /** New addresses by old, for Pressrun's own export. */
  moved: Map<string, string>;
}

/** Settles every slug and path before any entry is stored, so that links can be led to those that come later. */
export async function placeEntries(
  importing: Import,
  { outlines, belongings }: Survey,
  arrangement: Arrangement | undefined,
  adoption: Adoption | undefined,
): Promise<Places> {
  const { db, site, report } = importing;
  const stored = await storedEntries(importing, arrangement?.welcomeId ?? 0);
  const taken = new Set([...stored.values()].map(({ slug }) => slug));
  const sections = [
    ...(await sectionsOf(db, site)),
    ...(belongings?.sections ?? adoption?.sections ?? []),
  ].map(({ slug }) => slug);
  // No path is another entry's address. As with slugs, drafts and the trash count.
  const held = new Set([...stored.values()].map(({ ownAddress }) => ownAddress));
  const paths = new Set([...stored.values()].map(({ path }) => path));
  if (site.home_page_id !== null) paths.add(INDEX);
  const addressAt = (outline: Outline, slug: string) =>
    entryAddress(site, { ...outline, slug }, outline.section ?? site.main_section);
  const isFree = (outline: Outline, slug: string): boolean => {
    // Until the import's end a post waits in the main section, where these would be on its lists.
    if (adoption?.keepAddresses && [site.paginate_path, "categories"].includes(slug)) return false;
    if (taken.has(slug) || outline.path) return !taken.has(slug);
    const address = addressAt(outline, slug);
    return !paths.has(address) && (outline.kind === "page" || !isGenerated(address, site, sections));
  };
  // A page may replace a list, but not one that the site's readers have now.
  const isFreePath = async ({ kind, path }: Outline): Promise<boolean> =>
    !(held.has(path) || paths.has(path)) &&
    !(isGenerated(path, site, sections) && (kind === "post" || !arrangement?.isBlank)) &&
    !(await rootFileNear(db, site, path)) &&
    !(await redirectFrom(db, site, path));

  const places = new Map<string, Place>();
  const occupied = new Set([...stored.values()].map(({ address }) => address));
  const settle = (outline: Outline, slug: string): void => {
    const { key, section, published_at } = outline;
    const own = addressAt(outline, slug);
    const address = key === adoption?.home?.key ? "/" : own;
    // An entry that is at its old address anyway follows its slug and the pattern, like any other.
    const path = adoption && own === addressAt({ ...outline, path: "" }, slug) ? "" : outline.path;
    taken.add(slug);
    held.add(own);
    if (outline.status === "published") occupied.add(address);
    places.set(key, { slug, path, address, section, published_at, position: 0 });
  };

  const tell = ({ outline, slug }: Wish, message: string): void =>
    noteIn(report, subjectOf({ ...outline, slug }))(message, "address");
  const wishes: Wish[] = [];
  for (const outline of outlines) {
    const entry = stored.get(outline.guid);
    if (entry) places.set(outline.key, entry);
    else {
      const slug = await wishedSlug(outline, site, belongings ? "unicode" : site.slug_style);
      const keepsAddress = adoption?.keepAddresses
        ? addressAt({ ...outline, path: "" }, slug) === outline.path
        : addressAt(outline, slug) === outline.permalink;
      wishes.push({ outline, slug, keepsAddress });
    }
  }
  // Every entry that can have its own slug gets it before any is numbered.
  const clashes: Wish[] = [];
  for (const wish of wishes.toSorted((a, b) => claimOf(b) - claimOf(a))) {
    const { path } = wish.outline;
    if (path && (await isFreePath(wish.outline))) paths.add(path);
    else if (path) {
      wish.outline = { ...wish.outline, path: "" };
      if (!adoption) tell(wish, `The address ${path} was taken, so its slug gives it one.`);
    }
    if (isFree(wish.outline, wish.slug)) settle(wish.outline, wish.slug);
    else clashes.push(wish);
  }
  const lastNumbers = new Map<string, number>();
  for (const wish of clashes) {
    const { outline, slug: base } = wish;
    // Counting on from the last clash keeps thousands of entries with one title linear.
    const slug = await firstFreeSlug(base, async (one) => isFree(outline, one), lastNumbers.get(base));
    lastNumbers.set(base, Number(/(\d+)(\.html)?$/.exec(slug)?.[1]));
    settle(outline, slug);
    if (!(adoption && outline.path)) tell(wish, `The slug ${base} was taken, so it has ${slug}.`);
  }
  for (const wish of adoption?.keepAddresses ? wishes : []) {
    const [old, address = "/"] = [publicPermalink(wish.outline), places.get(wish.outline.key)?.address];
    if (
      old &&
      address !== "/" &&
      !sourcesMatching({ address, query: "" }).includes(old.replace(/index\.html$/, ""))
    )
      tell(wish, `It could not stay at ${old}, and is at ${address}.`);
  }
  orderPages(wishes, places, await nextPagePosition(db, site));
  if (belongings) orderPosts(wishes, places, [...stored.values()]);
  const moves = (belongings ? outlines : []).map(({ key, permalink = "" }) => {
    return [permalink, places.get(key)?.address ?? permalink] as const;
  });
  return { byKey: places, slugs: taken, occupied, moved: new Map(moves) };
}

interface Wish {
  outline: Outline;
  slug: string;
  keepsAddress: boolean;
}

function claimOf({ outline, keepsAddress }: Wish): number {
  return { published: 4, draft: 2, trash: 0 }[outline.status] + Number(keepsAddress);
}

type Stored = Place & { section: string | null; ownAddress: string };

async function storedEntries({ db, site }: Import, exceptId: number): Promise<Map<string, Stored>> {
  const rows = await db
    .selectFrom("entries")
    .leftJoin("sections", "sections.id", "section_id")
    .select(["entries.id", "guid", "kind", "entries.slug", "path", "published_at", "position"])
    .select("sections.slug as section")
    .where("entries.site_id", "=", site.id)
    .where("entries.id", "!=", exceptId)
    .where(isSettled)
    .execute();
  return new Map(
    rows.map((row) => {
      const ownAddress = entryAddress(site, { ...row, id: undefined }, row.section ?? undefined);
      return [row.guid, { ...row, ownAddress, address: row.id === site.home_page_id ? "/" : ownAddress }];
    }),
  );
}

async function wishedSlug(
  { kind, slug, title, guid }: Outline,
  site: Site,
  style: SlugStyle,
): Promise<string> {
  const typed = kind === "page" ? await typedSlug(slug, style, "._").catch(() => "") : "";
  return (
    typed ||
    (await slugify(slug, style)) ||
    (await slugify(title, site.slug_style)) ||
    `${kind === "post" ? "note" : "page"}-${await slugify(guid.slice(0, 7), "ascii")}`
  );
}

function orderPages(wishes: Wish[], places: Map<string, Place>, first: number): void {
  const last = Number.MAX_SAFE_INTEGER;
  const pages = wishes.map(({ outline }) => outline).filter(({ kind }) => kind === "page");
  for (const [index, { key }] of pages
    .sort((a, b) => (a.position ?? last) - (b.position ?? last))
    .entries()) {
    const place = places.get(key);
    if (place) place.position = first + index;
  }
}

/** Posts that were ordered by hand keep their order, after those that their section already has. */
function orderPosts(wishes: Wish[], places: Map<string, Place>, stored: Stored[]): void {
  const last = new Map<string | null | undefined, number>();
  for (const { section, position } of stored) last.set(section, Math.max(position, last.get(section) ?? 0));
  for (const { key, kind, section, position = 0 } of wishes.map(({ outline }) => outline)) {
    const place = kind === "post" && position >= 1 && places.get(key);
    if (place) place.position = (last.get(section) ?? 0) + Math.min(Math.trunc(position), MAX_POSITION);
  }
}
