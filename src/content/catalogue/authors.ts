// A site's bylines as its editors manage them, and which of them a post carries.

import { z } from "zod";
import { counted } from "../../amounts.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { line, lines, parse } from "../../fields.ts";
import type { EntryRow } from "../entries/entry.ts";
import { spareFromUndo } from "../entries/imported.ts";
import { requireImages } from "../pictures.ts";
import { authorLists, recordMoves } from "../redirects/moves.ts";
import { editSite } from "../sites/edit.ts";
import { hasRole, requireRole, type SiteView } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { SocialLinks } from "../sites/social-links.ts";
import { typedSlug } from "../slugs.ts";
import { changeAutosavedChoices } from "./autosaved-choices.ts";
import { type Byline, bylineAt, bylineOf, freeBylineSlug, isInEditorsHands, PublicName } from "./bylines.ts";

/** `email` is null unless they are a member now. */
export type Author = Byline & { email: string | null };
type Labelled = { name: string; email?: string | null };
type Authorship = Pick<EntryRow, "author_id" | "byline_id">;

export const MAX_BYLINES = 500;

/** What a form, the API or an export may send. A field that is left out stays as it is. */
export const AuthorFields = z
  .object({
    name: PublicName,
    slug: line("The slug", 200),
    biography: lines("The biography", 2000).transform((text) => text.trim()),
    picture: line("The picture", 255),
    links: SocialLinks,
  })
  .partial();

function authorRows(db: Db, site: SiteView) {
  return db
    .selectFrom("bylines")
    .leftJoin("memberships", (join) =>
      join
        .onRef("memberships.site_id", "=", "bylines.site_id")
        .onRef("memberships.user_id", "=", "bylines.user_id"),
    )
    .leftJoin("users", "users.id", "memberships.user_id")
    .selectAll("bylines")
    .select("email")
    .where("bylines.site_id", "=", site.id);
}

/** Members, and anyone else who has a name. */
export async function authorsOf(db: Db, site: SiteView): Promise<Author[]> {
  const authors = await authorRows(db, site).orderBy("bylines.id").execute();
  return authors.filter(labelOf).sort((a, b) => labelOf(a).localeCompare(labelOf(b)));
}

/** What an editor sees an author called. */
export function labelOf({ name, email }: Labelled): string {
  return name || (email ?? "");
}

export function findAuthor(db: Db, site: SiteView, id: number): Promise<Author> {
  return authorRows(db, site)
    .where("bylines.id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such author."));
}

/** All of them, by name, or none. */
export async function findAuthors(db: Db, site: SiteView, ids: number[]): Promise<Author[]> {
  const found = await authorRows(db, site)
    .where("bylines.id", "in", [0, ...ids])
    .orderBy("bylines.name")
    .orderBy("bylines.id")
    .execute();
  if (found.length < new Set(ids).size) throw new NotFound("There is no such author.");
  return found;
}

/** The byline of the member who is acting. */
export function ownAuthor(db: Db, site: SiteView): Promise<Author> {
  return authorRows(db, site)
    .where("bylines.user_id", "=", site.actor?.userId ?? 0)
    .executeTakeFirstOrThrow(() => new NotFound("You are not one of this site’s authors."));
}

export function addGuest(db: Db, site: Site, input: unknown): Promise<Byline> {
  const { name = "", slug = "", ...profile } = parse(AuthorFields, input);
  return editSite(db, site, `Added the author “${name}”`, async (tx, edit) => {
    edit.onlyCatalogue();
    if ((await authorRows(tx, site).execute()).length >= MAX_BYLINES) {
      throw new Invalid(`A site has ${MAX_BYLINES} authors at most. Delete one first.`);
    }
    await requireImages(tx, site, [{ name: "picture" }], { picture: "" }, profile);
    return tx
      .insertInto("bylines")
      .values({
        ...profile,
        site_id: site.id,
        name: guestName(name),
        slug: await slugFor(tx, site, name, slug),
      })
      .returningAll()
      .executeTakeFirstOrThrow();
  });
}

/** A member's name is their account's, and changes here only if it `isInEditorsHands`. An empty slug is made again from the name. */
export function updateAuthor(db: Db, site: Site, id: number, input: unknown): Promise<void> {
  const form = parse(AuthorFields, input);
  return editSite(db, site, "Edited an author", async (tx, edit) => {
    edit.onlyCatalogue();
    const author = await findAuthor(tx, site, id);
    const isShown = await isInEditorsHands(tx, author);
    if (isShown) requireRole(site, "editor", "Changing a profile that readers see");
    else if (!hasRole(site, "author")) edit.unseen();
    const name = author.email ? (isShown && form.name) || author.name : guestName(form.name ?? author.name);
    const isKept = form.slug === undefined || form.slug === author.slug;
    const slug = isKept ? author.slug : await slugFor(tx, site, name, form.slug ?? "", id);
    if (name) edit.describe(`Edited the author “${name}”`);
    await requireImages(tx, site, [{ name: "picture" }], author, form);
    await spareFromUndo(tx, "byline", id);
    if (slug !== author.slug) await recordMoves(tx, site, await authorLists(tx, site, id));
    await tx
      .updateTable("bylines")
      .set({ ...form, name, slug })
      .where((row) => row.and({ site_id: site.id, id }))
      .execute();
  });
}

/** What any member may change of their own byline. */
export async function updateOwnProfile(db: Db, site: Site, input: unknown): Promise<void> {
  const { biography, picture, links } = Object(input);
  await updateAuthor(db, site, (await ownAuthor(db, site)).id, { biography, picture, links });
}

export function deleteAuthor(db: Db, site: Site, id: number): Promise<void> {
  return deleteAuthors(db, site, [id]);
}

/** Their posts stay, without a byline. */
export function deleteAuthors(db: Db, site: Site, ids: number[]): Promise<void> {
  return editSite(db, site, "Deleted an author", async (tx, edit) => {
    edit.onlyCatalogue();
    const authors = await findAuthors(tx, site, ids);
    requireGuests(authors);
    edit.describe(
      `Deleted ${ids.length === 1 ? `the author “${authors[0]?.name}”` : counted(ids.length, "author")}`,
    );
    await changeAutosavedChoices(tx, site, ({ byline_id }) =>
      ids.includes(Number(byline_id)) ? { byline_id: "" } : undefined,
    );
    await tx.deleteFrom("bylines").where("site_id", "=", site.id).where("id", "in", ids).execute();
  });
}

export function requireGuests(authors: Labelled[]): void {
  const member = authors.find(({ email }) => email);
  if (member) throw new Invalid(`${memberNamed(member)} is a member of the site, and so cannot be deleted.`);
}

/** For a refusal, which the API gives too, and so without the e-mail address that `labelOf` falls back on. */
export function memberNamed({ name }: Labelled): string {
  return name ? `“${name}”` : "The author without a name";
}

function guestName(name: string): string {
  if (!name) throw new Invalid("The name cannot be empty.", "name");
  return name;
}

async function slugFor(tx: Tx, site: Site, name: string, typed: string, id?: number): Promise<string | null> {
  if (!typed) return name ? freeBylineSlug(tx, site, name, id) : null;
  const slug = await typedSlug(typed, site.slug_style);
  const other = await bylineAt(tx, site, slug);
  if (other && other.id !== id)
    throw new Invalid(`Another author has the slug ${slug}. Choose another.`, "slug");
  return slug;
}

/** A new post carries its writer's byline. Choosing another hands the post to that byline's user, if it has one. */
export async function authorshipOf(
  tx: Tx,
  site: SiteView,
  post: Authorship & { version: number },
  chosen?: number | null,
): Promise<Authorship> {
  const { author_id } = post;
  const isNew = post.version === 0 && author_id !== null;
  const byline_id = isNew ? (await bylineOf(tx, site, author_id)).id : post.byline_id;
  if (chosen === undefined || chosen === byline_id) return { author_id, byline_id };
  requireRole(site, "editor", "Changing a post’s author");
  if (chosen === null) return { author_id, byline_id: null };
  const author = await authorRows(tx, site).where("bylines.id", "=", chosen).executeTakeFirst();
  if (!author) throw new Invalid("That author is not in this site any more. Choose another.", "byline_id");
  return { author_id: author.user_id, byline_id: author.id };
}
