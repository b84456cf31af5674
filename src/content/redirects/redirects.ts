import type { Selectable } from "kysely";
import { z } from "zod";
import { countOf, type Paged, paged } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { parse, requiredLine } from "../../fields.ts";
import {
  authorAddress,
  categoryAddress,
  entryAddress,
  MAIN_SECTION,
  sectionAddress,
  siteUrl,
} from "../addresses.ts";
import { bylineAt } from "../bylines.ts";
import { addressOfEntry, type EntryKind, isPublic, nameOf, stateOf } from "../entries/entry.ts";
import { readInstallation } from "../installation.ts";
import { sectionsOf } from "../sections.ts";
import { editSite } from "../sites/edit.ts";
import { requireRowRoom } from "../sites/quotas.ts";
import type { Site } from "../sites/site.ts";
import {
  decodeAddress,
  type Reference,
  redirectSource,
  redirectTarget,
  sourcesMatching,
  splitReference,
} from "./addresses.ts";
import { authorLists, isEmptyList, type Move, recordMoves } from "./moves.ts";

export type Redirect = Selectable<Tables["redirects"]>;
type Target = Omit<Move, "source">;

const RedirectForm = z.object({
  source: requiredLine("The old address", 2000),
  target: requiredLine("The new address", 2000),
});

export async function createRedirect(db: Db, site: Site, input: unknown): Promise<void> {
  const form = parse(RedirectForm, input);
  const url = siteUrl(await readInstallation(db), site);
  const source = redirectSource(form.source, url);
  const target = redirectTarget(form.target, url);
  await editSite(db, site, `Added a redirect from ${source}`, async (tx) => {
    await requireRowRoom(tx, site, "redirects");
    const from = splitReference(source);
    if (await redirectAmong(tx, site, from.query ? [source] : sourcesMatching(from)))
      throw new Invalid(`There is already a redirect from ${source}. Remove it first.`, "source");
    const stored =
      typeof target === "string"
        ? { url: target }
        : await targetInSite(tx, site, source, await placeMeant(tx, site, form.target, target));
    await recordMoves(tx, site, [{ source, ...stored }]);
  });
}

export function deleteRedirect(db: Db, site: Site, id: number): Promise<void> {
  return editSite(db, site, "Removed a redirect", async (tx) => {
    await tx
      .deleteFrom("redirects")
      .where("site_id", "=", site.id)
      .where("id", "=", id)
      .returning("id")
      .executeTakeFirstOrThrow(() => new NotFound("There is no such redirect."));
  });
}

/** A typed path that starts like the site's own is taken whole, if only that leads to something. */
async function placeMeant(tx: Tx, site: Site, typed: string, place: Reference): Promise<Reference> {
  const whole = decodeAddress(typed.replace(/[?#].*/s, ""));
  if (!whole.startsWith("/") || whole === place.address) return place;
  const isWhole = (await contentAt(tx, site, whole)) && !(await contentAt(tx, site, place.address));
  return isWhole ? { ...place, address: whole } : place;
}

/** Follows the target through other redirects to where it ends, and refuses one that comes back. */
async function targetInSite(tx: Tx, site: Site, source: string, first: Reference): Promise<Target> {
  const seen = new Set([source]);
  for (let place = first; ; ) {
    const matching = sourcesMatching(place);
    if (matching.some((one) => seen.has(one)))
      throw new Invalid("That would be a loop: the new address leads back to the old one.", "target");
    const content = place.query ? undefined : await contentAt(tx, site, place.address);
    const next = content ? undefined : await redirectAmong(tx, site, matching);
    if (next?.url?.startsWith("/")) {
      seen.add(next.source);
      place = splitReference(next.url);
      continue;
    }
    const named = next ? targetIn(next) : content;
    // Only a URL can hold a fragment. If its page moves, the build follows that redirect too.
    return named && !first.fragment ? named : { url: first.address + first.query + first.fragment };
  }
}

function targetIn({ entry_id, section_id, category_id, byline_id, url }: Redirect): Target {
  return { entry_id, section_id, category_id, byline_id, url };
}

async function redirectAmong(tx: Tx, site: Site, sources: string[]): Promise<Redirect | undefined> {
  const found = await tx
    .selectFrom("redirects")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("source", "in", sources)
    .execute();
  return found.sort((a, b) => sources.indexOf(a.source) - sources.indexOf(b.source))[0];
}

/** The public entry, or else the list, at an address. A redirect to `/` stays there, whichever page is home. */
async function contentAt(tx: Tx, site: Site, typed: string): Promise<Target | undefined> {
  for (const address of sourcesMatching({ address: typed, query: "" })) {
    if (address === "/") break;
    const content = (await entryAt(tx, site, address)) ?? (await listAt(tx, site, address));
    if (content) return content;
  }
  return undefined;
}

async function entryAt(tx: Tx, site: Site, address: string): Promise<Target | undefined> {
  const sections = (await sectionsOf(tx, site)).map((section) => section.slug).join("|");
  const parts: Record<string, string> = {
    ":slug": "([^/]+)",
    ":section": `(?:${sections})`,
    ":year": "\\d{4}",
  };
  const permalink = new RegExp(`^${site.permalink.replace(/:[a-z]+/g, (part) => parts[part] ?? "\\d\\d")}$`);
  const slugs = [address.replace(/^\/|\/$/g, ""), permalink.exec(address)?.[1] ?? ""];
  const entries = await tx
    .selectFrom("entries")
    .selectAll()
    .where("site_id", "=", site.id)
    .where((row) => row.or([row("slug", "in", slugs), row("path", "=", address)]))
    .where(isPublic())
    .orderBy("kind")
    .orderBy("slug")
    .execute();
  for (const entry of entries) {
    if ((await addressOfEntry(tx, site, entry)) === address) return { entry_id: entry.id };
  }
  return undefined;
}

async function listAt(tx: Tx, site: Site, address: string): Promise<Target | undefined> {
  const names = address.split("/").filter(Boolean);
  const author = names[0] === "authors" ? await bylineAt(tx, site, names[1] ?? "") : undefined;
  if (author?.name && address === authorAddress(author.slug ?? "")) return { byline_id: author.id };
  const slug = names[0] === "categories" ? MAIN_SECTION : names[0];
  const section = (await sectionsOf(tx, site)).find((one) => one.slug === slug);
  if (!section) return undefined;
  if (address === sectionAddress(section.slug)) return { section_id: section.id };
  const category = await tx
    .selectFrom("categories")
    .select(["id", "slug"])
    .where("site_id", "=", site.id)
    .where("slug", "=", names.at(-1) ?? "")
    .executeTakeFirst();
  return category && address === categoryAddress(section.slug, category.slug)
    ? { section_id: section.id, category_id: category.id }
    : undefined;
}

export interface ListedRedirect {
  id: number;
  source: string;
  /** Where it leads today: an address in the site, or a URL. */
  target: string;
  entry?: { id: number; kind: EntryKind; name: string; isPublic: boolean };
}

const SEARCHED = ["source", "url", "title", "entries.slug", "path", "bylines.name", "bylines.slug"];

/** Newest first. `q` is looked for in the old address, and in the target's address and name. */
export async function listRedirects(
  db: Db,
  site: Site,
  { page, q }: { page: number; q: string },
): Promise<Paged<ListedRedirect>> {
  const found = db
    .selectFrom("redirects")
    .leftJoin("entries", "entries.id", "redirects.entry_id")
    .leftJoin("bylines", "bylines.id", "redirects.byline_id")
    .where("redirects.site_id", "=", site.id)
    .$if(q !== "", (query) => query.where(mentions(SEARCHED, q)));
  const sections = new Map((await sectionsOf(db, site)).map(({ id, slug }) => [id, slug]));
  return paged(await countOf(found), page, async (offset, limit) => {
    const rows = await found
      .selectAll("redirects")
      .orderBy("redirects.id", "desc")
      .offset(offset)
      .limit(limit)
      .execute();
    return Promise.all(
      rows.map(async (row) => ({
        id: row.id,
        source: row.source,
        ...(await targetOf(db, site, sections, row)),
      })),
    );
  });
}

async function targetOf(
  db: Db,
  site: Site,
  sections: Map<number, string>,
  redirect: Redirect,
): Promise<Pick<ListedRedirect, "target" | "entry">> {
  if (redirect.entry_id) {
    const entry = await db
      .selectFrom("entries")
      .select(["id", "kind", "title", "slug", "path", "section_id", "status", "published_at", "deleted_at"])
      .where("site_id", "=", site.id)
      .where("id", "=", redirect.entry_id)
      .executeTakeFirstOrThrow();
    return {
      target: entryAddress(site, entry, sections.get(entry.section_id ?? 0)),
      entry: {
        id: entry.id,
        kind: entry.kind,
        name: nameOf(entry),
        isPublic: stateOf(entry) === "published",
      },
    };
  }
  if (redirect.byline_id) {
    const [list] = await authorLists(db, site, redirect.byline_id);
    return { target: list?.source ?? "/" };
  }
  const section = sections.get(redirect.section_id ?? 0);
  if (!section) return { target: redirect.url ?? "" };
  if (await isEmptyList(db, site, redirect)) return { target: sectionAddress(section) };
  const category = await db
    .selectFrom("categories")
    .select("slug")
    .where("site_id", "=", site.id)
    .where("id", "=", redirect.category_id)
    .executeTakeFirstOrThrow();
  return { target: categoryAddress(section, category.slug) };
}
