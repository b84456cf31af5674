import { z } from "zod";
import { branchesOf } from "../../../content/menus/arrange.ts";
import { itemsInJson, MAX_ITEMS } from "../../../content/menus/input.ts";
import {
  automaticMenu,
  BUILT_IN,
  MENU_NAMES,
  type MenuItem,
  type MenuName,
  menusOf,
  targetOf,
} from "../../../content/menus/menus.ts";
import { saveMenu, versionOf } from "../../../content/menus/save.ts";
import type { Caller } from "../caller.ts";
import { Id, ListQuery, listOf, pageOf } from "./lists.ts";
import { type Operation, operation, SITE } from "./operation.ts";

const Link = z
  .strictObject({
    label: z.string().describe("A url needs one. Without it, an item has the name of what it leads to."),
    url: z.string(),
    page_id: Id,
    section_id: Id,
    category_id: Id,
    built_in: z.enum(BUILT_IN),
    pages: z.boolean().describe("Stands for every page that has show_in_nav."),
  })
  .partial();
const Item = Link.extend({
  items: z.array(Link).optional().describe("Its submenu. With these and a label alone, it is a heading."),
}).meta({ id: "MenuItem" });
const items = z.array(Item).describe(`${MAX_ITEMS} at most, with those in submenus.`);
const version = z.string().describe("Send the one you read, and a save over another is a 409.");
const Menu = z
  .object({
    name: z.enum(MENU_NAMES),
    automatic: z.boolean().describe("It has not been edited, and so takes in new sections by itself."),
    version,
    items,
  })
  .meta({ id: "Menu" });

export const menus = [
  operation({
    name: "listMenus",
    method: "get",
    path: `${SITE}/menus`,
    summary: "List the two menus",
    scopes: ["read"],
    role: "editor",
    query: ListQuery,
    answer: listOf(Menu),
    run: (caller, { query }) => pageOf([...MENU_NAMES], query.page, (name) => read(caller, name)),
  }),
  ...menuOperations("main", "MainMenu"),
  ...menuOperations("footer", "FooterMenu"),
];

function menuOperations(name: MenuName, title: string): Operation[] {
  const one = { path: `${SITE}/menus/${name}`, role: "editor" } as const;
  return [
    operation({
      ...one,
      name: `get${title}`,
      method: "get",
      summary: `Read the ${name} menu`,
      scopes: ["read"],
      answer: Menu,
      run: (caller) => read(caller, name),
    }),
    operation({
      ...one,
      name: `update${title}`,
      method: "patch",
      summary: "Replace its items",
      scopes: ["update"],
      isSiteWide: true,
      body: z.strictObject({ items, version: version.optional() }),
      answer: Menu,
      run: async (caller, { body }) => {
        await saveMenu(caller.db, caller.site, name, itemsInJson(body), body.version);
        return read(caller, name);
      },
    }),
    operation({
      ...one,
      name: `delete${title}`,
      method: "delete",
      summary: "Discard its edits, and make it automatic again",
      scopes: ["delete"],
      isSiteWide: true,
      run: async ({ db, site }) => saveMenu(db, site, name, await automaticMenu(db, site, name)),
    }),
  ];
}

/** What is read can be sent back, so it leaves out an empty heading and an item whose record is deleted. */
async function read({ db, site }: Caller, name: MenuName): Promise<z.output<typeof Menu>> {
  const { isEdited, items } = (await menusOf(db, site))[name];
  const shown = branchesOf(items).flatMap(([parent, ...nested]) => {
    const under = nested.flatMap(linkOf);
    if (under.length === 0) return linkOf(parent);
    const [own] = parent.kind === "heading" ? [{ label: parent.label }] : linkOf(parent);
    return own ? [{ ...own, items: under }] : under;
  });
  return { name, automatic: !isEdited, version: versionOf(items), items: shown };
}

function linkOf(item: MenuItem): z.output<typeof Link>[] {
  const { kind, label, url } = item;
  const labelled = label ? { label } : {};
  const built_in = BUILT_IN.find((one) => one === kind);
  if (built_in) return [{ ...labelled, built_in }];
  if (kind === "link") return [{ label, url }];
  if (kind === "pages") return [{ pages: true }];
  return targetOf(item) ? [{ ...labelled, [`${kind}_id`]: targetOf(item) }] : [];
}
