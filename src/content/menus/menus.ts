import type { Selectable } from "kysely";
import type { Db, Ref, Tables } from "../../db/tables.ts";
import { sectionsOf } from "../sections/sections.ts";
import { siteById } from "../sites/site.ts";

export const MENU_NAMES = ["main", "footer"] as const;
export type MenuName = (typeof MENU_NAMES)[number];

/** Pages that Pressrun makes for every site. */
export const BUILT_IN = ["home", "categories", "archive", "search"] as const;
/** The kinds of item that name a record. */
export const TARGETS = ["page", "section", "category"] as const;
export const KINDS = [...TARGETS, ...BUILT_IN, "pages", "link", "heading"] as const;

/** A menu is a flat list, in which the items of a submenu follow their parent and are `nested`. */
export type MenuItem = Omit<Selectable<Tables["menu_items"]>, "id" | "site_id" | "menu" | "position">;

export interface Menu {
  isEdited: boolean;
  items: MenuItem[];
}

export type Menus = Record<MenuName, Menu>;

export function menuItem(kind: MenuItem["kind"], fields: Partial<MenuItem> = {}): MenuItem {
  return {
    kind,
    nested: 0,
    label: "",
    url: "",
    page_id: null,
    section_id: null,
    category_id: null,
    ...fields,
  };
}

export function withTarget(kind: MenuItem["kind"], id: number | null): MenuItem {
  return menuItem(kind, TARGETS.some((one) => one === kind) ? { [`${kind}_id`]: id } : {});
}

export function targetOf(item: MenuItem): number | null {
  return item.page_id ?? item.section_id ?? item.category_id;
}

export async function menusOf(db: Db, site: Ref): Promise<Menus> {
  const edited = await db.selectFrom("menus").select("name").where("site_id", "=", site.id).execute();
  const rows = await db
    .selectFrom("menu_items")
    .select(["menu", "nested", "kind", "label", "url", "page_id", "section_id", "category_id"])
    .where("site_id", "=", site.id)
    .orderBy("position")
    .orderBy("id")
    .execute();
  const menuNamed = async (name: MenuName): Promise<Menu> => {
    const isEdited = edited.some((menu) => menu.name === name);
    const items = rows.flatMap(({ menu, ...item }) => (menu === name ? [item] : []));
    return { isEdited, items: isEdited ? items : await automaticMenu(db, site, name) };
  };
  return { main: await menuNamed("main"), footer: await menuNamed("footer") };
}

/** What a menu holds until it is edited. With a page at `/`, the posts need a link of their own. */
export async function automaticMenu(db: Db, site: Ref, name: MenuName): Promise<MenuItem[]> {
  if (name === "footer") return [];
  const { home_page_id, main_section } = await siteById(db, site.id);
  const sections = (await sectionsOf(db, site)).filter(({ slug }) => home_page_id || slug !== main_section);
  return [
    menuItem("pages"),
    ...sections.map(({ id }) => withTarget("section", id)),
    menuItem("categories"),
    menuItem("archive"),
    menuItem("search"),
  ];
}
