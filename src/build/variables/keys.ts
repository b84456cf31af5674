// Pages and lists are named by keys, which outlast any one build:
// `entry:12`, `home`, `section:3`, `term:3:7` (section, category), `terms:3`, `author:5`, `archive`, `archive:2027`.
// `author:5:0` is an author whose posts are all unlisted. They have no page, so the home page stands in.
import {
  ARCHIVE,
  authorAddress,
  categoriesAddress,
  categoryAddress,
  filePath,
  SEARCH,
  sectionAddress,
} from "../../content/addresses.ts";
import type { Section } from "../../content/sections/sections.ts";
import type { SiteModel } from "../snapshot/model.ts";

/** A sitemap may hold 50,000, but every edit renders one again, so they are kept small. */
export const SITEMAP_SIZE = 1000;

const FEW_CATEGORIES = 12;

/** The keys of the pages in a list, in order. */
export function listMembers(model: SiteModel, key: string): string[] {
  const [kind, ...numbers] = key.split(":");
  const [first = 0, second = 0] = numbers.map(Number);
  const { placement } = model;
  switch (kind) {
    case "regular":
      return entries(inSitemapPart(model, placement.listed, first));
    case "posts":
      return entries(inSitemapPart(model, placement.posts, first));
    case "main-feed":
      return entries(
        placement.posts.filter(
          (id) => model.sections.get(model.entries.get(id)?.section_id ?? 0)?.in_main_feed,
        ),
      );
    case "all-posts":
      return entries(placement.allPosts);
    case "pages":
      return entries(placement.allPages);
    // These three are in the order of their web pages. Feeds keep to the order of dates.
    case "shown-section":
      return entries(pinnedFirst(model, first));
    case "shown-term":
      return entries(inOrder(model, first, second));
    case "shown-author":
      return entries(authorPages(model, first));
    case "navigation":
      return entries(placement.navigation);
    case "section":
      return entries(placement.bySection.get(first));
    case "term":
      return entries(placement.byCategory.get(first)?.get(second));
    case "author":
      return entries(placement.byAuthor.get(first));
    case "authors":
      return [...model.bylines.keys()].filter((id) => placement.byAuthor.has(id)).map((id) => `author:${id}`);
    // These two seldom change, so a page that needs no more than they say is seldom rendered again.
    case "two-authors":
      return listMembers(model, "authors").slice(0, 2);
    case "sole-author":
      return [...placement.byAuthor.keys()].filter((id) => wroteAll(model, id)).map((id) => `author:${id}`);
    case "year":
      return entries(placement.byYear.get(first));
    case "terms":
      return terms(model, first);
    case "few-terms":
      return (placement.byCategory.get(first)?.size ?? 0) <= FEW_CATEGORIES ? terms(model, first) : [];
    case "all-terms":
      return [...model.sections.keys()].flatMap((section) => terms(model, section));
    case "sections":
      return [...model.sections.keys()].map((section) => `section:${section}`);
    case "years":
      return [...placement.byYear.keys()].map((year) => `archive:${year}`);
    case "lists":
      return lists(model);
    case "sitemap-posts":
      return entries(placement.sitemap.posts);
    case "sitemap-pages":
      return entries(placement.sitemap.pages);
    case "sitemap":
      return sitemap(model, first);
    default:
      return [];
  }
}

function entries(ids: number[] = []): string[] {
  return ids.map((id) => `entry:${id}`);
}

/** A category has its section's order, unless it is a series. */
export function orderOf(model: SiteModel, section: number, category = 0): Section["post_order"] {
  if (model.categories.get(category)?.is_series) return "oldest";
  return model.sections.get(section)?.post_order ?? "newest";
}

function inOrder(model: SiteModel, section: number, category?: number): number[] {
  const { placement } = model;
  const posts =
    (category ? placement.byCategory.get(section)?.get(category) : placement.bySection.get(section)) ?? [];
  const order = orderOf(model, section, category);
  if (order === "manual") return placement.byHand(posts);
  return order === "oldest" ? posts.toReversed() : posts;
}

function pinnedFirst(model: SiteModel, section: number): number[] {
  const { pinned } = model.placement;
  const posts = inOrder(model, section);
  return [...posts.filter((id) => pinned.has(id)), ...posts.filter((id) => !pinned.has(id))];
}

/** The page of an author who wrote all of the main section goes on in that section's pages, so it has their order. */
function authorPages(model: SiteModel, author: number): number[] {
  if (wroteAll(model, author)) return pinnedFirst(model, model.mainSection.id);
  return model.placement.byAuthor.get(author) ?? [];
}

function wroteAll({ placement, mainSection }: SiteModel, author: number): boolean {
  const [own = [], main = []] = [placement.byAuthor.get(author), placement.bySection.get(mainSection.id)];
  return own.length === main.length && own.every((id, index) => id === main[index]);
}

function terms(model: SiteModel, section: number): string[] {
  return [...(model.placement.byCategory.get(section)?.keys() ?? [])].map(
    (category) => `term:${section}:${category}`,
  );
}

/** Every list that is worth finding. */
function lists(model: SiteModel): string[] {
  const ofSections = [...model.sections.keys()].flatMap((section) => {
    const categories = terms(model, section);
    const hasIndex = categories.length > 0 || section === model.mainSection.id;
    return [`section:${section}`, ...(hasIndex ? [`terms:${section}`] : []), ...categories];
  });
  return ["home", ...ofSections, ...listMembers(model, "authors"), "archive", ...listMembers(model, "years")];
}

/** Oldest first, so that a new post changes only the last part. Part 0 is all that follows the posts. */
function sitemap(model: SiteModel, part: number): string[] {
  const { posts, pages } = model.placement.sitemap;
  const [start, end] = [(part - 1) * SITEMAP_SIZE, part * SITEMAP_SIZE];
  const mine =
    part > 0
      ? entries(posts.slice(Math.max(0, posts.length - end), Math.max(0, posts.length - start)).reverse())
      : [];
  if (mine.length === SITEMAP_SIZE) return mine;

  const replaced = new Set(
    model.placement.allPages
      .flatMap((id) => model.entries.get(id) ?? [])
      .map((page) => filePath(model.addressOf(page))),
  );
  const rest = [
    ...entries(pages),
    ...lists(model).filter((key) => !replaced.has(filePath(addressOfList(model, key)))),
  ];
  return part > 0 ? [...mine, ...rest.slice(Math.max(0, start - posts.length), end - posts.length)] : rest;
}

/** Those of `ids` that belong in a part of the sitemap, or all for part 0. The first takes those that are in none. */
function inSitemapPart(model: SiteModel, ids: number[], part: number): number[] {
  if (part === 0) return ids;
  const { posts, pages } = model.placement.sitemap;
  const all = [...posts.toReversed(), ...pages];
  const some = new Set(
    part > 1 ? all.slice((part - 1) * SITEMAP_SIZE, part * SITEMAP_SIZE) : all.slice(SITEMAP_SIZE),
  );
  return ids.filter((id) => (part > 1 ? some.has(id) : !some.has(id)));
}

/** The address of any page that is not an entry. */
export function addressOfList(model: SiteModel, key: string): string {
  const [kind, first, second] = key.split(":");
  const section = model.sections.get(Number(first))?.slug ?? "";
  const main = model.mainSection.slug;
  switch (kind) {
    case "section":
      return sectionAddress(section);
    case "terms":
      return categoriesAddress(section, main);
    case "term":
      return categoryAddress(section, model.categories.get(Number(second))?.slug ?? "", main);
    case "author":
      return second ? "/" : authorAddress(model.bylines.get(Number(first))?.slug ?? "");
    case "archive":
      return first ? `${ARCHIVE}${first}/` : ARCHIVE;
    case "search":
      return SEARCH;
    case "404":
      return "/404.html";
    case "sitemap":
      // A sitemap may list only what lies at or under its own folder.
      return `/sitemap-${first}.xml`;
    default:
      return "/";
  }
}
