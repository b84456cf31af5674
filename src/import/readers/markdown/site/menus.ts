import {
  type Fields,
  fieldsOf,
  firstText,
  isFields,
  listOf,
  numberOf,
  textOf,
  textsOf,
  withPlainKeys,
} from "../../../input/fields.ts";
import type { MenuLink, SiteFacts } from "../../../items.ts";
import type { Head } from "../pages.ts";
import { settingsOf } from "./facts.ts";
import type { Site } from "./layout.ts";

const MAIN =
  "main mainmenu menu menus menuitems menulinks header headerlinks nav navbar navlinks navigation top".split(
    " ",
  );

/** A link before the menu is put in order. */
interface Row extends MenuLink {
  id: string;
  parent: string;
  weight: number;
}

/** Nothing if only front matter makes the menu, since each page then says so itself. */
export function menusOf(site: Site, heads: Head[]): SiteFacts["menus"] {
  const { config, data, generator } = site;
  const tables = [config.menu, config.menus, data.navigation, data.menus, data.menu, data.nav].map(
    withPlainKeys,
  );
  const places = [...tables, ...settingsOf(site), withPlainKeys(data)];
  const listed = (keys: string[]) =>
    places
      .flatMap((place) => keys.map((key) => place[key]))
      .find((value) => Array.isArray(value) && value.length > 0);
  const themes = settingsOf(site).flatMap((each) =>
    Object.entries(each).filter(([key]) => /(menu|nav)(links|items)?$/.test(key)),
  );
  const written =
    generator === "hexo"
      ? Object.entries(fieldsOf(config.menu))
      : (listed(MAIN) ?? themes.map(([, value]) => value).find(Array.isArray));
  const byPath = new Map(heads.map(({ path, key }) => [path, key]));
  const pages = textsOf(config.headerpages).map((path) => ({ ...rowOf({}), entry: byPath.get(path) }));
  const main = [...listOf(written).map(rowOf), ...pages];
  const footer = listOf(
    listed(["footer", "footerlinks", "footermenu"]) ?? (generator === "pelican" ? config.links : []),
  ).map(rowOf);
  const own = (name: string) => heads.flatMap((head) => ownRow(head, name) ?? []);
  const hasMain = main.length > 0 || generator === "eleventy";
  const menus = {
    main: hasMain ? nested([...main, ...own("main")]) : [],
    footer: nested([...footer, ...own("footer")]),
  };
  const filled = Object.entries(menus).filter(([, links]) => links.length > 0);
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}

function rowOf(written: unknown): Row {
  // Pelican has pairs, and Hexo's themes have `Label: /address || icon`.
  const [name, value] = Array.isArray(written) ? written : [];
  const fields: Fields = name ? { url: value, ...withPlainKeys(value), name } : withPlainKeys(written);
  const label = firstText(fields.name, fields.title, fields.text, fields.label);
  const address = firstText(
    fields.url,
    fields.pageref,
    fields.href,
    fields.link,
    fields.path,
    fields.default,
  );
  const url = address.replace(/\s*\|\|.*|^\$BASE_URL|^@(?=\/)|(_index)?\.md$/g, "");
  const children = listOf(fields.children ?? fields.sublinks ?? fields.submenu ?? fields.items).filter(
    isFields,
  );
  return {
    label,
    url: !address || /^([a-z]+:|\/)/i.test(url) ? url : url.startsWith("#") ? "" : `/${url}`,
    id: firstText(fields.identifier, fields.key, label),
    parent: textOf(fields.parent),
    weight: numberOf(fields.weight ?? fields.order) ?? Number.MAX_SAFE_INTEGER,
    children: children.map((child) => plain(rowOf({ ...child, children: [] }))),
  };
}

/** The link to a page that asks for one in its front matter. */
function ownRow({ fields, key, language, local, file }: Head, menu: string): Row | undefined {
  const written = fields.menu ?? fields.menus;
  const stated = textsOf(written).includes(menu)
    ? {}
    : (fieldsOf(written)[menu] ?? (menu === "main" ? fields.eleventynavigation : undefined));
  if (stated === undefined || (language && local.stem !== file.stem)) return undefined;
  const row = rowOf(stated);
  const label = row.label || textOf(fieldsOf(stated).key);
  const isList = file.isSection || (file.isIndex && !file.stem);
  if (!isList) return { ...row, label, entry: key };
  return {
    ...row,
    label: label || textOf(fields.title),
    url: `/${[...file.folders, file.stem].join("/")}/`.replace("//", "/"),
  };
}

function plain({ label, url, entry }: Row): MenuLink {
  return { label, url, ...(entry && { entry }) };
}

function nested(rows: Row[]): MenuLink[] {
  const sorted = rows
    .filter(({ label, url, entry }) => label || url || entry)
    .sort((a, b) => a.weight - b.weight);
  const tops = new Map(sorted.filter(({ parent }) => !parent).map((row) => [row.id, row]));
  const isChild = ({ parent }: Row) => parent !== "" && tops.has(parent);
  for (const row of sorted.filter(isChild)) tops.get(row.parent)?.children?.push(plain(row));
  return sorted
    .filter((row) => !isChild(row))
    .map((row) => ({ ...plain(row), ...(row.children?.length ? { children: row.children } : {}) }));
}
