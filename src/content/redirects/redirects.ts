import { z } from "zod";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { parse, requiredLine } from "../../fields.ts";
import { now } from "../../time.ts";
import { authorAddress, categoryAddress, sectionAddress, siteUrl } from "../addresses.ts";
import { bylineAt } from "../catalogue/bylines.ts";
import { stateOf } from "../entries/entry.ts";
import { entriesAt } from "../entries/paths.ts";
import { readInstallation } from "../installation.ts";
import { sectionsOf } from "../sections/sections.ts";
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
import { isEnding } from "./endings.ts";
import { findRedirect, type Redirect } from "./listed.ts";
import { type Move, NO_TARGET } from "./moves.ts";

type Target = Omit<Move, "source">;

const RedirectForm = z.object({
  source: requiredLine("The old address", 2000),
  target: requiredLine("The new address", 2000),
});

export async function createRedirect(db: Db, site: Site, input: unknown): Promise<Ref> {
  const form = parse(RedirectForm, input);
  const url = siteUrl(await readInstallation(db), site);
  const source = redirectSource(form.source, url);
  return editSite(db, site, `Added a redirect from ${source}`, async (tx, edit) => {
    edit.onlyCatalogue();
    await requireRowRoom(tx, site, "redirects");
    await requireFree(tx, site, source);
    const target = await typedTarget(tx, site, source, form.target, url);
    const row = { site_id: site.id, source, created_at: now(), ...target };
    return tx.insertInto("redirects").values(row).returning("id").executeTakeFirstOrThrow();
  });
}

/** An end that is left out, or sent as it was read, stays as it is stored. */
export async function updateRedirect(db: Db, site: Site, id: number, input: unknown): Promise<void> {
  const form = parse(RedirectForm.partial(), input);
  const url = siteUrl(await readInstallation(db), site);
  await editSite(db, site, "Changed a redirect", async (tx, edit) => {
    edit.onlyCatalogue();
    const stored = await findRedirect(tx, site, id);
    if (isEnding(stored))
      throw new Invalid("This is a rule from an import. It can be removed, but not changed.");
    const { source: typed = stored.source, target = stored.target } = form;
    const source = typed === stored.source ? typed : redirectSource(typed, url);
    edit.describe(`Changed the redirect from ${source}`);
    const row = tx.updateTable("redirects").where("id", "=", id);
    if (source !== stored.source) await requireFree(tx, site, source, id);
    await row.set({ source }).execute();
    // Also for a target that stays, since a new source may close a loop.
    const found = await typedTarget(tx, site, source, target, url);
    if (target !== stored.target) await row.set({ ...NO_TARGET, ...found }).execute();
  });
}

export function deleteRedirect(db: Db, site: Site, id: number): Promise<void> {
  return editSite(db, site, "Removed a redirect", async (tx, edit) => {
    edit.onlyCatalogue();
    await tx
      .deleteFrom("redirects")
      .where("site_id", "=", site.id)
      .where("id", "=", id)
      .returning("id")
      .executeTakeFirstOrThrow(() => new NotFound("There is no such redirect."));
  });
}

async function requireFree(tx: Tx, site: Site, source: string, ownId?: number): Promise<void> {
  const from = splitReference(source);
  const found = await redirectsAmong(tx, site, from.query ? [source] : sourcesMatching(from));
  for (const { id } of found.filter(({ id }) => id !== ownId)) {
    const other = await findRedirect(tx, site, id);
    if (other.target !== other.source)
      throw new Invalid(`There is already a redirect from ${source}. Remove it first.`, "source");
    // It leads to itself, so the list does not offer it for removal.
    await tx.deleteFrom("redirects").where("id", "=", id).execute();
  }
}

async function typedTarget(tx: Tx, site: Site, source: string, typed: string, url: string): Promise<Target> {
  const target = redirectTarget(typed, url);
  if (typeof target === "string") return { url: target };
  return targetInSite(tx, site, source, await placeMeant(tx, site, typed, target));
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
    const [next] = content ? [] : await redirectsAmong(tx, site, matching);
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

async function redirectsAmong(tx: Tx, site: Site, sources: string[]): Promise<Redirect[]> {
  const found = await tx
    .selectFrom("redirects")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("source", "in", sources)
    .execute();
  return found.sort((a, b) => sources.indexOf(a.source) - sources.indexOf(b.source));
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

/** The home page is also found at its own address. */
async function entryAt(tx: Tx, site: Site, address: string): Promise<Target | undefined> {
  const entries = await entriesAt(tx, site, await sectionsOf(tx, site), address);
  const live = entries.filter((entry) => stateOf(entry) === "published");
  const entry = live.find(({ kind }) => kind === "page") ?? live[0];
  return entry && { entry_id: entry.id };
}

async function listAt(tx: Tx, site: Site, address: string): Promise<Target | undefined> {
  const names = address.split("/").filter(Boolean);
  const author = names[0] === "authors" ? await bylineAt(tx, site, names[1] ?? "") : undefined;
  if (author?.name && address === authorAddress(author.slug ?? "")) return { byline_id: author.id };
  const slug = names[0] === "categories" ? site.main_section : names[0];
  const section = (await sectionsOf(tx, site)).find((one) => one.slug === slug);
  if (!section) return undefined;
  if (address === sectionAddress(section.slug)) return { section_id: section.id };
  const category = await tx
    .selectFrom("categories")
    .select(["id", "slug"])
    .where("site_id", "=", site.id)
    .where("slug", "=", names.at(-1) ?? "")
    .executeTakeFirst();
  return category && address === categoryAddress(section.slug, category.slug, site.main_section)
    ? { section_id: section.id, category_id: category.id }
    : undefined;
}
