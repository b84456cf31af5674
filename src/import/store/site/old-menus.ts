// Another program's menus, whose links are old addresses.
import { encodeAddress, MEDIA } from "../../../content/addresses.ts";
import { checkedItem, MAX_ITEMS, TOO_MANY } from "../../../content/menus/input.ts";
import { type MenuItem, type MenuName, menuItem } from "../../../content/menus/menus.ts";
import { Invalid } from "../../../errors.ts";
import { flag } from "../../../fields.ts";
import type { MenuLink } from "../../items.ts";
import { addressOf } from "../../links/addresses.ts";
import type { Target } from "../../links/resolve.ts";
import { fitted, noteIn } from "../../report.ts";
import { ANY_SITE } from "../addresses/old-addresses.ts";
import type { OldLists } from "../addresses/old-lists.ts";
import type { Import } from "../context.ts";
import type { Layout } from "../media/relink.ts";
import type { Outline } from "../survey.ts";

const MAX_LABEL = 100;

/** `target` is a page's guid, a section's slug or a category's name, since they may have no ids yet. */
export type PlannedItem = MenuItem & { target?: string };
export type PlannedMenu = [MenuName, PlannedItem[]];

/** Leaves out, with a warning, the links that would lead nowhere. */
export function planMenu(
  { report, site }: Import,
  layout: Layout,
  lists: OldLists,
  [name, links]: [MenuName, MenuLink[]],
): PlannedItem[] {
  const note = (message: string) => noteIn(report)(message, "site");
  const outlines = new Map(layout.survey.outlines.map((outline) => [outline.key, outline]));
  const itemOf = (link: MenuLink, isHeading = false): PlannedItem[] => {
    const label = fitted(link.label.replace(/\s+/g, " ").trim(), MAX_LABEL, () => {});
    try {
      const item = isHeading ? menuItem("heading") : itemFor(layout, lists, outlines, link);
      return [checkedItem({ ...item, label: label || item.label }, ANY_SITE)];
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      const known = label || outlines.get(link.entry ?? "")?.title || link.url.slice(0, 200);
      note(`A link ${known && `to “${known}” `}in the ${name} menu was left out. ${error.message}`);
      return [];
    }
  };
  const items = links.flatMap((link) => {
    const children = (link.children ?? []).flatMap((child) => itemOf(child));
    const isHeading = children.length > 0 && !link.entry && /^#?$/.test(link.url);
    const parent = itemOf(link, isHeading);
    return [...parent, ...children.map((child) => ({ ...child, nested: flag(parent.length > 0) }))];
  });
  if (items.length > MAX_ITEMS) note(`The end of the ${name} menu was left out. ${TOO_MANY}`);
  // The old blog's search box was no link, and here only the menu leads to it.
  const hint = name === "main" && site.search ? " Add Search to it if readers should have that." : "";
  if (items.length > 0) note(`The site takes the old blog’s ${name} menu.${hint}`);
  return items.slice(0, MAX_ITEMS);
}

function itemFor(
  { survey, places, library }: Layout,
  lists: OldLists,
  outlines: Map<string, Outline>,
  link: MenuLink,
): PlannedItem {
  const target: Target = link.entry
    ? { type: "entry", key: link.entry, fragment: "" }
    : survey.links.resolve(link.url);
  if (target.type === "elsewhere")
    return menuItem("link", { url: link.url, label: link.url.slice(0, MAX_LABEL) });
  if (target.type === "home") return menuItem("home");

  const list = link.entry ? undefined : lists.at(addressOf(link.url, survey.baseUrl) ?? "");
  if (list?.category) return { ...menuItem("category"), target: list.category };
  if (list?.section) return { ...menuItem("section"), target: list.section };
  if (list) return menuItem("link", { url: encodeAddress(list.address), label: list.address });

  const outline = target.type === "entry" && outlines.get(target.key);
  if (outline && outline.kind === "page" && !target.fragment)
    return { ...menuItem("page"), target: outline.guid };
  const address = outline && outline.status === "published" && places.byKey.get(outline.key)?.address;
  if (address) {
    const label = fitted(outline.title || outline.slug, MAX_LABEL, () => {});
    return menuItem("link", { url: encodeAddress(address) + target.fragment, label });
  }
  const { file } = library.outcomeOf(target);
  if (file) return menuItem("link", { url: encodeAddress(MEDIA + file.name), label: file.name });
  if (target.type === "remote") return menuItem("link", { url: target.url });
  throw new Invalid("The import has nothing public at its address.");
}
