import { branchesOf } from "../../content/menus/arrange.ts";
import type { MenuItem, MenuName } from "../../content/menus/menus.ts";
import { decodeAddress } from "../../content/redirects/addresses.ts";
import { escapeMarkup, Safe } from "../../themes/escaping.ts";
import type { SiteModel } from "../snapshot/model.ts";
import { listMembers } from "./keys.ts";
import { publishedUrl } from "./links.ts";
import type { Scope } from "./scope.ts";

/** An item that readers get. It leads to the page with `key`, to `url`, or only heads its `items`. */
interface LiveItem {
  key?: string;
  label: string;
  url: string;
  items: LiveItem[];
}

export interface MenuItemVariables {
  Title: string;
  TitleHtml: Safe;
  URL: string;
  Address: string;
  Items: MenuItemVariables[];
}

/** Leaves out what has no published page. The items under such a one take its place. */
export function liveMenu(model: SiteModel, name: MenuName): LiveItem[] {
  const { isEdited, items: stored } = model.snapshot.menus[name];
  const { homePage, mainSection } = model;
  // The automatic menu links to the posts only while they are not at `/`.
  const all = stored.filter(({ section_id }) => isEdited || homePage || section_id !== mainSection.id);
  const atHome = homePage && all.some(({ kind }) => kind === "home") ? `entry:${homePage.id}` : "";
  const besideHome = (items: LiveItem[]) => items.filter(({ key }) => key !== atHome);
  return branchesOf(all).flatMap(([parent, ...nested]) => {
    const [own, items] = [
      liveItems(model, parent),
      besideHome(nested.flatMap((item) => (item.kind === "heading" ? [] : liveItems(model, item)))),
    ];
    if (items.length === 0) return parent.kind === "heading" ? [] : besideHome(own);
    return own[0] ? [{ ...own[0], items }] : items;
  });
}

function liveItems(model: SiteModel, item: MenuItem): LiveItem[] {
  const live = { label: item.label, url: item.url, items: [] };
  if (item.kind === "link" || item.kind === "heading") return [live];
  return pageKeys(model, item).map((key) => ({ ...live, key }));
}

function pageKeys(model: SiteModel, { kind, page_id, section_id, category_id }: MenuItem): string[] {
  switch (kind) {
    case "pages":
      return listMembers(model, "navigation");
    case "page":
      return model.entries.has(page_id ?? 0) ? [`entry:${page_id}`] : [];
    case "section":
      return section_id ? [`section:${section_id}`] : [];
    case "category": {
      // A category has a list in each section that uses it, and the main section comes first.
      const usesIt = (id: number) => model.placement.byCategory.get(id)?.has(category_id ?? 0);
      const section = [...model.sections.keys()].find(usesIt);
      return section ? [`term:${section}:${category_id}`] : [];
    }
    case "categories":
      return [`terms:${model.mainSection.id}`];
    case "search":
      return model.site.search ? ["search"] : [];
    default:
      return [kind];
  }
}

export function menuVariables(scope: Scope, name: MenuName): MenuItemVariables[] {
  scope.facts.read(`menu:${name}`);
  return liveMenu(scope.model, name).map((item) => variablesOf(scope, item));
}

function variablesOf(scope: Scope, { key, label, url, items }: LiveItem): MenuItemVariables {
  const page = key ? scope.page(key) : undefined;
  const own = label || (key === "home" && scope.variables.Words.menu_home) || "";
  const titled = own ? undefined : page;
  return {
    Title: titled?.LinkTitle ?? own,
    TitleHtml: titled?.TitleHtml ?? new Safe(escapeMarkup(own), "html"),
    URL: page?.RelPermalink ?? publishedUrl(scope, url),
    Address: page?.Address ?? addressOf(url),
    Items: items.map((item) => variablesOf(scope, item)),
  };
}

/** A link to a part of a page is not that page, and so is never marked as the current one. */
function addressOf(url: string): string {
  return url.startsWith("/") ? decodeAddress(url) : "";
}
