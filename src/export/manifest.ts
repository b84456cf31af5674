// pressrun.json: all that a site holds but its entries, redirects and files. It names no record by id.
import { MAIN_SECTION } from "../content/addresses.ts";
import { type MenuItem, menusOf } from "../content/menus/menus.ts";
import { SETTING_NAMES } from "../content/sites/fields.ts";
import type { Db } from "../db/tables.ts";
import { builtInThemes } from "../themes/built-in.ts";
import type { Exported } from "./entries.ts";

export async function manifestOf(db: Db, exported: Exported): Promise<object> {
  const { site, sections, categories, bylines, rootFiles } = exported;
  const withoutIds = <Row extends { id: number; site_id: number }>({ id, site_id, ...fields }: Row) => fields;
  return {
    // First, since an export is recognised by how this file opens.
    format: "pressrun",
    version: (await needsVersion3(db, exported)) ? 3 : (await needsVersion2(db, exported)) ? 2 : 1,
    guid: site.guid,
    created_at: site.created_at,
    // The custom CSS is with the theme, where every version looks for it.
    settings: Object.fromEntries(
      Object.entries(site).filter(([name]) => SETTING_NAMES.includes(name) && name !== "custom_css"),
    ),
    theme: { name: site.theme, options: JSON.parse(site.theme_options), custom_css: site.custom_css },
    built_in_themes: builtInThemes(),
    sections: [...sections.values()].map((one) => ({ ...withoutIds(one), fields: unlessEmpty(one.fields) })),
    main_section: site.main_section === MAIN_SECTION ? undefined : site.main_section,
    former_paging: unlessEmpty(site.former_paging),
    page_fields: unlessEmpty(site.page_fields),
    categories: [...categories.values()].map(withoutIds),
    authors: [...bylines.values()].map(({ name, slug, biography, picture, links }) => {
      return { name, slug, biography, picture, links };
    }),
    home_page: await homePageOf(db, exported),
    root_files: rootFiles.map(({ path, file }) => ({ path, file })),
    friends: await db
      .selectFrom("friends")
      .select(["name", "url", "description", "picture", "feed"])
      .where("site_id", "=", site.id)
      .orderBy("position")
      .orderBy("id")
      .execute(),
    menus: await editedMenus(db, exported),
  };
}

function unlessEmpty(list: string): unknown {
  return list === "[]" ? undefined : JSON.parse(list);
}

async function editedMenus(db: Db, { site, sections, categories, guids }: Exported): Promise<object> {
  const withoutIds = ({ kind, nested, label, url, page_id, section_id, category_id }: MenuItem) => ({
    kind,
    target: guids.get(page_id) ?? sections.get(section_id)?.slug ?? categories.get(category_id)?.slug,
    nested: nested === 1,
    label,
    url,
  });
  const edited = Object.entries(await menusOf(db, site)).filter(([, menu]) => menu.isEdited);
  return Object.fromEntries(edited.map(([name, { items }]) => [name, items.map(withoutIds)]));
}

/** One in the trash could not be chosen again. */
async function homePageOf(db: Db, { site, guids }: Exported): Promise<string | undefined> {
  const page = await db
    .selectFrom("entries")
    .select("id")
    .where((row) => row.and({ site_id: site.id, id: site.home_page_id ?? 0 }))
    .where("deleted_at", "is", null)
    .executeTakeFirst();
  return page && guids.get(page.id);
}

/** A Pressrun that reads version 1 would drop these without a word. It can still take a site that has none. */
async function needsVersion2(db: Db, exported: Exported): Promise<boolean> {
  const { site, sections, categories, bylines, rootFiles } = exported;
  const entries = db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where((row) => row.or([row("path", "!=", ""), row("translation_of", "is not", null)]));
  const redirects = db
    .selectFrom("redirects")
    .select("id")
    .where("site_id", "=", site.id)
    .where("byline_id", "is not", null);
  return Boolean(
    site.home_page_id ||
      rootFiles.length > 0 ||
      [...sections.values()].some(
        (one) =>
          one.introduction || one.layout || one.language || one.post_order !== "newest" || !one.in_main_feed,
      ) ||
      [...categories.values()].some((one) => one.is_series) ||
      [...bylines.values()].some((one) => one.biography || one.picture || one.links) ||
      (await entries.unionAll(redirects).limit(1).executeTakeFirst()),
  );
}

/** Likewise for one that reads version 2. */
async function needsVersion3(db: Db, { site, sections }: Exported): Promise<boolean> {
  const entries = db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where((row) =>
      row.or([row("fields", "!=", "{}"), row("template", "!=", ""), row("review_requested", "=", 1)]),
    );
  return Boolean(
    site.visibility !== "public" ||
      site.main_section !== MAIN_SECTION ||
      site.paginate_path === "" ||
      site.page_fields !== "[]" ||
      [...sections.values()].some(({ fields }) => fields !== "[]") ||
      (await entries.limit(1).executeTakeFirst()),
  );
}
