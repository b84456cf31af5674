import { titleText } from "../../../markdown/from-html/text.ts";
import { fieldsOf, parsedJson, textOf } from "../../input/fields.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { MenuLink, SiteFacts } from "../../items.ts";
import type { Note } from "../../warnings.ts";
import { metaOf } from "./meta.ts";

export interface MenuItem {
  id: string;
  parent: string;
  order: number;
  label: string;
  url: string;
  /** The id of the post or page, or else of the term, that it leads to. */
  post?: string;
  term?: string;
}

const BLOCK = /<!-- (\/?)wp:(navigation-link|navigation-submenu|home-link) (?:(\{[^<>]*\}) )?(\/?)-->/g;
const FITS_IN_A_HEADER = 8;

/** The menus of classic themes and of block themes. An export does not say where the theme showed which. */
export class Menus {
  /** The ids of the pages that are in any of them. */
  readonly pages = new Set<string>();
  readonly #byName = new Map<string, Map<string, MenuItem>>();
  readonly #listingPages = new Set<string>();

  addItem(item: XmlElement): void {
    const meta = (key: string) => metaOf(item, `_menu_item_${key}`)[0] ?? "";
    if (meta("object") === "page") this.pages.add(meta("object_id"));
    if (item.text("wp:status") !== "publish") return;
    const menu = item.all("category").find(({ attributes }) => attributes.domain === "nav_menu");
    this.#add(titleText(menu?.text() ?? ""), {
      id: item.text("wp:post_id"),
      parent: meta("menu_item_parent"),
      order: Number(item.text("wp:menu_order")),
      label: titleText(item.text("title")),
      url: meta("type") === "post_type_archive" ? `/${meta("object")}/` : meta("url"),
      post: meta("type") === "post_type" ? meta("object_id") : undefined,
      term: meta("type") === "taxonomy" ? meta("object_id") : undefined,
    });
  }

  addBlocks(item: XmlElement): void {
    const content = item.text("content:encoded");
    const isLive = item.text("wp:status") === "publish";
    const menu = titleText(item.text("title"));
    // With a list of all pages in it, it is much the navigation that a site has without a menu.
    if (content.includes("wp:page-list")) this.#listingPages.add(menu);
    const open: string[] = [];
    for (const { 1: closes, 2: name, 3: json = "", 4: isEmpty, index } of content.matchAll(BLOCK)) {
      if (closes) {
        open.pop();
        continue;
      }
      const { label, url, kind, type, id: target } = fieldsOf(parsedJson(json));
      const id = `${item.text("wp:post_id")}.${index}`;
      const link = name === "home-link" ? { label: "Home", url: "/" } : { label: "", url: textOf(url) };
      if (type === "page") this.pages.add(textOf(target));
      if (isLive)
        this.#add(menu, {
          id,
          parent: open.at(-1) ?? "",
          order: index,
          label: titleText(textOf(label)) || link.label,
          url: link.url,
          post: kind === "post-type" || type === "page" ? textOf(target) : undefined,
        });
      if (!isEmpty) open.push(id);
    }
  }

  /** Chooses by the menus' names, and then by their length. */
  chosen(linkOf: (item: MenuItem) => MenuLink, warn: Note): SiteFacts["menus"] {
    const all = [...this.#byName].map(([name, items]) => ({ name, links: nested(items, linkOf) }));
    const footer = all.find(({ name }) => /foot|bottom/i.test(name));
    const others = all
      .filter(({ name }) => !/foot|bottom|social/i.test(name) && !this.#listingPages.has(name))
      .sort((a, b) => b.links.length - a.links.length);
    const main =
      others.find(({ name }) => /main|primary|principal|haupt|head|\btop\b/i.test(name)) ??
      others.find(({ links }) => links.length <= FITS_IN_A_HEADER) ??
      others.at(-1);
    const left = all.filter((menu) => menu !== main && menu !== footer).map(({ name }) => `“${name}”`);
    if (left.length > 0) {
      const taken = main ? `“${main.name}” was taken for the main menu. ` : "";
      warn(`${taken}These menus were left out: ${left.join(", ")}.`, "site");
    }
    return main || footer ? { main: main?.links, footer: footer?.links } : undefined;
  }

  #add(name: string, item: MenuItem): void {
    this.#byName.set(name, (this.#byName.get(name) ?? new Map()).set(item.id, item));
  }
}

/** A menu here has two levels, so what was deeper joins the second. */
function nested(items: Map<string, MenuItem>, linkOf: (item: MenuItem) => MenuLink): MenuLink[] {
  const links: MenuLink[] = [];
  const tops = new Map<string, MenuLink>();
  // WordPress numbers a menu from top to bottom, so a parent comes before its children.
  for (const item of [...items.values()].sort((a, b) => a.order - b.order)) {
    const link = linkOf(item);
    const top = tops.get(item.parent);
    tops.set(item.id, top ?? link);
    if (!top) links.push(link);
    else if (!top.children?.push(link)) top.children = [link];
  }
  return links;
}
