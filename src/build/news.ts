// What a publish has to tell a site's webhooks. It is compared with what they were last told, and not with
// the publish before, so a change that went live and was never recorded is found by the next publish.
import type { Selectable } from "kysely";
import { inChunks } from "../db/query.ts";
import type { Db, Tables } from "../db/tables.ts";
import { HOST_FILE } from "../storage/site-folder.ts";
import { announcedEntry, type ChangedEntry, type Changes, entryKey, type News } from "./messages.ts";
import type { SiteModel } from "./snapshot/model.ts";

type Items = Map<string, string>;

export interface Built {
  model: SiteModel;
  generation: string;
  /** Of every published file, by path. */
  hashes: Map<string, string>;
  /** The paths that this publish wrote or removed. */
  touched: string[];
  /** Set if nothing but those paths and these entries can differ from the publish of that generation. */
  since: { generation: string; entryIds: number[] } | undefined;
}

/** Enough to tell two versions of one file apart. */
const HASH_LENGTH = 16;

export async function newsOf(
  db: Db,
  told: Selectable<Tables["announced_versions"]>,
  built: Built,
): Promise<News> {
  const { model, hashes, since, generation } = built;
  const follows = since?.generation === told.generation;
  const touched = built.touched.map((path) => `/${path}`);
  const before = await readItems(
    db,
    told.site_id,
    follows ? [...touched, ...since.entryIds.map(entryKey)] : undefined,
  );

  const after: Items = new Map();
  for (const path of follows ? built.touched : hashes.keys()) {
    const hash = hashes.get(path);
    if (hash) after.set(`/${path}`, hash.slice(0, HASH_LENGTH));
  }
  for (const id of follows ? since.entryIds : model.entries.keys()) {
    const entry = model.entries.get(id);
    if (entry) after.set(entryKey(id), announcedEntry(entry, model.urls.absolute(model.addressOf(entry))));
  }

  const put = [...after].filter(([key, value]) => before.get(key) !== value);
  const dropped = [...before.keys()].filter((key) => !after.has(key));
  const news = { base: told.generation, generation, put, dropped };
  if (told.knows === "nothing") return news;

  const keys = [...put.map(([key]) => key), ...dropped];
  const entries = keys.filter((key) => !isFile(key));
  const addresses = addressesOf(told.knows === "all" ? keys.filter(isFile) : touched, model);
  // A save that changed no file is no news. Before the files are known, the entries are all there is to go by.
  if (addresses.length === 0 && (told.knows === "all" || entries.length === 0)) return news;
  return { ...news, changes: { ...sortEntries(entries, before, after), addresses, truncated: false } };
}

async function readItems(db: Db, siteId: number, keys: string[] | undefined): Promise<Items> {
  const all = db.selectFrom("announced_items").select(["key", "value"]).where("site_id", "=", siteId);
  const items: Items = new Map();
  for (const query of keys ? [...inChunks(keys)].map((some) => all.where("key", "in", some)) : [all])
    for (const { key, value } of await query.execute()) items.set(key, value);
  return items;
}

function isFile(key: string): boolean {
  return key.startsWith("/");
}

/** Pages come first, so that a list that is cut keeps them. */
function addressesOf(files: string[], { urls }: SiteModel): string[] {
  const isPage = (file: string): number => Number(file.endsWith(".html"));
  return files
    .filter((file) => file !== `/${HOST_FILE}`)
    .sort((a, b) => isPage(b) - isPage(a) || (a < b ? -1 : 1))
    .map((file) => urls.absolute(file.replace(/\/index\.html$/, "/")));
}

/** The newest first. A removed entry has the title and URL that readers last saw, whatever it is called now. */
function sortEntries(keys: string[], before: Items, after: Items): Omit<Changes, "addresses" | "truncated"> {
  const read = (value: string | undefined): ChangedEntry | undefined => value && JSON.parse(value).entry;
  const lists: ReturnType<typeof sortEntries> = { published: [], updated: [], removed: [] };
  for (const key of keys) {
    const [was, is] = [read(before.get(key)), read(after.get(key))];
    if (was && is) lists.updated.push(was.url === is.url ? is : { ...is, previous_url: was.url });
    else if (is) lists.published.push(is);
    else if (was) lists.removed.push(was);
  }
  for (const list of Object.values(lists)) list.sort((a, b) => b.id - a.id);
  return lists;
}
