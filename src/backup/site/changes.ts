// How a backup's site differs from today's, in the things that its owner knows by name.
import { SITE_SETTINGS } from "../../content/sites/fields.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Row } from "../../db/copy/engine.ts";
import { digestOf, type SiteRows, type TableName } from "./tables.ts";

export interface Some {
  count: number;
  /** Of the first few. */
  names: string[];
}

export interface Change {
  /** Such as `Posts`. */
  what: string;
  /** Only the backup has them. */
  back: Some;
  /** Both have them, and they become as they were. */
  changed: Some;
  /** They were made since. */
  gone: Some;
}

interface Thing {
  what: string;
  table: TableName;
  only?: (row: Row) => boolean;
  /** The columns that tell one from another, whatever its id. */
  key: string[];
  name: string;
}

const THINGS: Thing[] = [
  { what: "Posts", table: "entries", only: ({ kind }) => kind === "post", key: ["guid"], name: "title" },
  { what: "Pages", table: "entries", only: ({ kind }) => kind === "page", key: ["guid"], name: "title" },
  { what: "Media", table: "media", key: ["name"], name: "name" },
  { what: "Comments", table: "comments", key: ["guid"], name: "author" },
  { what: "Messages", table: "messages", key: ["created_at", "email"], name: "name" },
  {
    what: "Unsaved changes",
    table: "working_copies",
    only: ({ fields }) => fields !== null,
    key: ["tab"],
    name: "",
  },
  { what: "Categories", table: "categories", key: ["slug"], name: "name" },
  { what: "Sections", table: "sections", key: ["slug"], name: "title" },
  { what: "Authors", table: "bylines", only: ({ slug }) => slug !== null, key: ["slug"], name: "name" },
  { what: "Theme files", table: "theme_files", key: ["theme", "path", "draft"], name: "path" },
  { what: "Menu items", table: "menu_items", key: ["menu", "position"], name: "label" },
  { what: "Redirects", table: "redirects", key: ["source"], name: "source" },
  { what: "Friends", table: "friends", key: ["url"], name: "name" },
  { what: "Root files", table: "root_files", key: ["path"], name: "path" },
];

const NAMES_SHOWN = 5;
/** Ids and counters, and what Pressrun adds by itself. */
const UNCOMPARED = /^(id|.*_id|translation_of|version|changed|variants|sharing|mail_due_at|is_read)$/;

type Found = Map<string, { name: string; digest: string }>;

/** Without `today`, all of it comes back. */
export async function changesOf(saved: SiteRows, today: SiteRows | undefined): Promise<Change[]> {
  const changes: Change[] = [];
  for (const thing of THINGS) {
    const before: Found = today ? await read(today, thing) : new Map();
    const after = await read(saved, thing);
    const among = (found: Found, test: (key: string, digest: string) => boolean): Some =>
      some([...found].filter(([key, { digest }]) => test(key, digest)).map(([, { name }]) => name));
    changes.push({
      what: thing.what,
      back: among(after, (key) => !before.has(key)),
      changed: among(after, (key, digest) => before.has(key) && before.get(key)?.digest !== digest),
      gone: among(before, (key) => !after.has(key)),
    });
  }
  return changes.filter(({ back, changed, gone }) => back.count + changed.count + gone.count > 0);
}

export function settingChanges(today: Site, restored: Site): Change[] {
  const labels = Object.entries(SITE_SETTINGS).map(([name, { label }]) => [name, label]);
  const others = [
    ["theme", "Theme"],
    ["theme_options", "Theme options"],
    ["page_fields", "Fields of pages"],
  ];
  const names = [...new Map([...labels, ...others] as [keyof Site, string][])]
    .filter(([name]) => today[name] !== restored[name])
    .map(([, label]) => label);
  if ((today.home_page_id === null) !== (restored.home_page_id === null)) names.push("Home page");
  if (names.length === 0) return [];
  return [{ what: "Settings", back: some([]), changed: { count: names.length, names }, gone: some([]) }];
}

/** The newest are named. */
function some(names: string[]): Some {
  return { count: names.length, names: [...new Set(names.filter(Boolean).reverse())].slice(0, NAMES_SHOWN) };
}

async function read(site: SiteRows, { table, only = () => true, key, name }: Thing): Promise<Found> {
  const found: Found = new Map();
  for await (const rows of site.batches(table)) {
    for (const row of rows.filter(only)) {
      const digest = digestOf(
        row,
        Object.keys(row).filter((column) => !UNCOMPARED.test(column)),
      );
      found.set(JSON.stringify(key.map((column) => row[column])), { name: String(row[name] ?? ""), digest });
    }
  }
  return found;
}
