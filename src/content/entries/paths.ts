// No two entries share an address that one of them has as its `path`. As with slugs, drafts and the trash count.
import type { Db, Ref } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { type Addressable, entryAddress, filePath, isGenerated } from "../addresses.ts";
import { sourcesMatching } from "../redirects/addresses.ts";
import { listRootFiles } from "../root-files/files.ts";
import { hasRole, mayOpen, type SiteView } from "../sites/roles.ts";
import { type Site, siteById } from "../sites/site.ts";
import { type EntryRow, nameOf } from "./entry.ts";

const COLUMNS = [
  "id",
  "kind",
  "title",
  "slug",
  "path",
  "section_id",
  "status",
  "published_at",
  "deleted_at",
  "author_id",
] as const;

export type Placed = Pick<EntryRow, (typeof COLUMNS)[number]>;
type Sections = { id: number; slug: string }[];
type Placeable = Addressable & Pick<EntryRow, "section_id">;

/** Where an entry is unless it is the home page. The home page keeps this address, to come back to. */
export function ownAddress(site: Site, sections: Sections, entry: Placeable): string {
  const section = sections.find(({ id }) => id === entry.section_id);
  return entryAddress({ ...site, home_page_id: null }, entry, section?.slug);
}

function placedIn(db: Db, site: Ref) {
  return db.selectFrom("entries").select(COLUMNS).where("site_id", "=", site.id);
}

/** The entries that have an address as their own, in any state. It takes two look-ups by index. */
export async function entriesAt(db: Db, site: Site, sections: Sections, address: string): Promise<Placed[]> {
  const slugs = sections.flatMap(({ slug }) => slugIn(address, site.permalink, slug) ?? []);
  const bySlug = await placedIn(db, site)
    .where("slug", "in", [...new Set([address.replace(/^\/|\/$/g, ""), ...slugs])])
    .execute();
  return [
    ...(await withPath(db, site, address)),
    ...bySlug.filter((entry) => !entry.path && ownAddress(site, sections, entry) === address),
  ].sort((a, b) => a.id - b.id);
}

export function withPath(db: Db, site: Ref, path: string): Promise<Placed[]> {
  return placedIn(db, site).where("path", "=", path).execute();
}

function slugIn(address: string, permalink: string, section: string): string | undefined {
  const parts: Record<string, string> = { ":slug": "([^/]+)", ":section": section, ":year": "\\d{4}" };
  return new RegExp(`^${permalink.replace(/:[a-z]+/g, (part) => parts[part] ?? "\\d\\d")}$`).exec(
    address,
  )?.[1];
}

/** For a message. An author is not told what they may not open. */
export function holderOf(site: SiteView, other: Placed): string {
  if (!mayOpen(site, other)) return `another ${other.kind}`;
  return `the ${other.kind} “${nameOf(other)}”${other.deleted_at ? " in the trash" : ""}`;
}

/** Refuses an entry's `path` if something else needs that place. A page may replace what Pressrun generates. */
export async function requireFreePath(
  db: Db,
  site: Site,
  sections: Sections,
  entry: Placeable,
  before = "",
): Promise<void> {
  const { path, kind, id } = entry;
  if (!path) return;
  const refuse = (reason: string): never => {
    throw new Invalid(`The address ${path} ${reason}. Choose another.`, "path");
  };
  const other = (await entriesAt(db, site, sections, path)).find((one) => one.id !== id);
  if (other) refuse(`belongs to ${holderOf(site, other)}`);
  const slugs = sections.map(({ slug }) => slug);
  if (kind === "post" && isGenerated(path, site, slugs))
    refuse("is kept for a list or page that Pressrun makes");
  if (path === before) return;

  const file = await rootFileNear(db, site, path);
  if (file && (kind === "post" || file !== filePath(path)))
    refuse(`is in the way of the site’s file ${file}`);
  if (!hasRole(site, "editor") && (await redirectFrom(db, site, path, id)))
    refuse("leads readers somewhere else, and only an editor can change that");
}

/** A file of the site or its theme that has the address's place, or one of its folders', or needs it as a folder. */
export async function rootFileNear(db: Db, site: Site, address: string): Promise<string | undefined> {
  const own = `${filePath(address)}/`;
  const ofTheme = await db
    .selectFrom("theme_files")
    .select("path")
    .where((row) => row.and({ site_id: site.id, theme: site.theme }))
    .where("path", "like", "static/%")
    .orderBy("path")
    .execute();
  return [
    ...(await listRootFiles(db, site)).map(({ path }) => path),
    ...ofTheme.map(({ path }) => path.slice("static/".length)),
  ].find((path) => own.startsWith(`${path}/`) || path.startsWith(own));
}

/** The source of a redirect that answers at an address, unless it leads to this very entry. */
export async function redirectFrom(
  db: Db,
  site: Ref,
  address: string,
  entryId?: number,
): Promise<string | undefined> {
  const redirects = await db
    .selectFrom("redirects")
    .select(["source", "entry_id"])
    .where("site_id", "=", site.id)
    .where("source", "in", sourcesMatching({ address, query: "" }))
    .orderBy("source")
    .execute();
  return redirects.find(({ entry_id }) => entry_id !== entryId)?.source;
}

/** After a change that moves many posts, such as a new permalink pattern. The refusal names `field`. */
export async function requireSeparateAddresses(db: Db, { id }: Ref, field: string): Promise<void> {
  const owners = await placedIn(db, { id }).where("path", ">", "").execute();
  if (owners.length === 0) return;
  const site = await siteById(db, id);
  const sections = await db.selectFrom("sections").select(["id", "slug"]).where("site_id", "=", id).execute();
  const byPath = new Map(owners.map((owner) => [owner.path, owner]));
  const posts = await placedIn(db, site)
    .where("kind", "=", "post")
    .where("path", "=", "")
    .orderBy("id")
    .execute();
  for (const post of posts) {
    const owner = byPath.get(
      entryAddress(site, post, sections.find((one) => one.id === post.section_id)?.slug),
    );
    if (!owner) continue;
    throw new Invalid(
      `That would move ${holderOf(site, post)} to ${owner.path}, which belongs to ${holderOf(site, owner)}. Give one of them another address first.`,
      field,
    );
  }
}
