// A menu's items in words, for the admin.
import type { Db, Ref } from "../../db/tables.ts";
import { isMentioned } from "../../db/typed-search.ts";
import { wordsFor } from "../../themes/words.ts";
import { sectionsOf } from "../sections/sections.ts";
import type { Site } from "../sites/site.ts";
import { manifestOf, themeRef } from "../themes/files.ts";
import { branchesOf } from "./arrange.ts";
import { BUILT_IN, type MenuItem, type Menus, menuItem, targetOf } from "./menus.ts";
import { findTargets, navigationPages, type Target, targetsOf } from "./targets.ts";

export interface Described extends MenuItem, Target {
  /** None if it was deleted, or is not this site's. */
  target: number | null;
  /** What kind of thing it is, or where it leads. */
  about: string;
}

const ABOUT = {
  page: "Page",
  section: "Section",
  category: "Category",
  heading: "Heading",
  home: "Home page",
  categories: "List of all categories",
  archive: "Posts by year",
  search: "Search page",
};
const CHOICES_OF_A_KIND = 20;

/** `name` is what an item is called without its label, in the site's language. */
export async function describeItems(db: Db, site: Site, items: MenuItem[]): Promise<Described[]> {
  const targets = await targetsOf(db, site, items);
  const words = wordsFor(site.language, await manifestOf(db, themeRef(site)));
  const inNavigation = items.some(({ kind }) => kind === "pages") ? await navigationPages(db, site) : [];
  const atHome = items.some(({ kind }) => kind === "home") ? site.home_page_id : null;
  const pages = inNavigation.filter(({ id }) => id !== atHome);

  const describe = (item: MenuItem): Target & { about: string } => {
    const { kind } = item;
    switch (kind) {
      case "link":
        return { name: "Link", about: item.url };
      case "heading":
        return { name: "Heading", about: ABOUT.heading };
      case "pages":
        return { name: "Pages shown in navigation", about: listOf(pages) };
      case "page":
      case "section":
      case "category": {
        const deleted = { name: `A deleted ${kind}`, absence: `this ${kind} was deleted` };
        const { name, absence } = targets.get(`${kind} ${targetOf(item)}`) ?? deleted;
        const isUnnamed = kind === "section" && name === "Posts";
        return { name: (isUnnamed && words.posts) || name, absence, about: ABOUT[kind] };
      }
      default: {
        const absence = kind === "search" && !site.search ? "search is switched off in Settings" : undefined;
        return { name: words[kind === "home" ? "menu_home" : kind] ?? kind, absence, about: ABOUT[kind] };
      }
    }
  };
  const described = items.map((item) => ({
    ...item,
    ...describe(item),
    target: targets.has(`${item.kind} ${targetOf(item)}`) ? targetOf(item) : null,
  }));

  const isShown = ({ kind, absence }: Described) =>
    kind === "pages" ? pages.some((page) => !page.absence) : kind !== "heading" && !absence;
  for (const [parent, ...nested] of branchesOf(described)) {
    for (const item of nested.length > 0 ? nested : [parent])
      if (atHome && item.page_id === atHome) item.absence ??= "“Home” already leads to this page";
    for (const item of [parent, ...nested].filter(({ kind }) => kind === "heading"))
      if (item !== parent || !nested.some(isShown))
        item.absence = "there is nothing to show under this heading";
  }
  return described;
}

function listOf(pages: Target[]): string {
  const names = pages.filter((page) => !page.absence).map((page) => page.name);
  if (names.length === 0) return "None yet: turn on “Show in navigation” in a page’s settings";
  return names.length > 9 ? `${names.slice(0, 8).join(", ")} and ${names.length - 8} more` : names.join(", ");
}

/** What could be added to a menu, by a part of its name. `hasMore` if there is more than that. */
export async function menuChoices(
  db: Db,
  site: Site,
  typed: string,
): Promise<{ offered: Described[]; hasMore: boolean }> {
  const words = typed.split(/\s+/).filter(Boolean).slice(0, 8);
  const found = await findTargets(db, site, words, CHOICES_OF_A_KIND + 1);
  const [pages = [], categories = []] = ["page", "category"].map((kind) =>
    found.filter((one) => one.kind === kind),
  );
  // They are no menu, so “Home” among them hides no page.
  const all = await describeItems(db, { ...site, home_page_id: null }, [
    ...pages.slice(0, CHOICES_OF_A_KIND),
    menuItem("pages"),
    ...BUILT_IN.map((kind) => menuItem(kind)),
    ...(await sectionsOf(db, site)).map(({ id }) => menuItem("section", { section_id: id })),
    ...categories.slice(0, CHOICES_OF_A_KIND),
  ]);
  const matches = ({ kind, name }: Described) =>
    kind === "page" || kind === "category" || words.every((word) => isMentioned(`${name} ${kind}`, word));
  return {
    offered: all.filter(matches),
    hasMore: Math.max(pages.length, categories.length) > CHOICES_OF_A_KIND,
  };
}

/** The menus that hold a page: by name, or as one of those with "Show in navigation" on. */
export function menusWith(
  menus: Menus,
  page: { id?: number; show_in_nav: number; unlisted?: number },
): string[] {
  const holdsIt = ({ kind, page_id }: MenuItem) =>
    kind === "pages" ? page.show_in_nav && !page.unlisted : page_id === page.id;
  return Object.entries(menus).flatMap(([name, { items }]) => (items.some(holdsIt) ? name : []));
}

/** What to say beside a page's "Show in navigation", where edited menus have changed what that does. */
export function navigationHelp(menus: Menus, page: Ref | undefined): string | undefined {
  const named = menusWith(menus, { id: page?.id, show_in_nav: 0 });
  const following = menusWith(menus, { show_in_nav: 1 });
  if (named.length > 0)
    return `This page was added to the ${named.join(" and the ")} menu, and stays there with this off.`;
  if (following.length === 0) return "Your menus do not follow this switch. Add the page to one yourself.";
  return following.includes("main") ? undefined : "This puts the page in the footer menu.";
}
