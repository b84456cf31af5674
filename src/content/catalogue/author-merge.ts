import { z } from "zod";
import { counted } from "../../amounts.ts";
import { inSite } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { id, parse } from "../../fields.ts";
import { authorAddress } from "../addresses.ts";
import { spareFromUndo } from "../entries/imported.ts";
import { authorLists, recordMoves } from "../redirects/moves.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { type Author, deleteAuthors, findAuthor, findAuthors, labelOf, memberNamed } from "./authors.ts";
import { changeAutosavedChoices } from "./autosaved-choices.ts";

const MergeForm = z.object({ into: id("The author to merge into") });

export function mergeAuthor(db: Db, site: Site, fromId: number, input: unknown): Promise<Author> {
  return mergeAuthors(db, site, [fromId], parse(MergeForm, input).into);
}

/** A member keeps a byline for as long as they are one, so only guests can be merged away. */
export function requireMergeable(merged: Author[], into: Author): void {
  if (merged.some((one) => one.id === into.id))
    throw new Invalid("An author cannot be merged into themselves. Choose another.", "into");
  const member = merged.find((one) => one.email);
  if (!member) return;
  const instead = into.email
    ? "Remove one of the two under Members first."
    : `Merge “${into.name}” into them instead.`;
  throw new Invalid(`${memberNamed(member)} is a member of the site, and so must stay. ${instead}`, "into");
}

/**
 * Gives the guests' posts and addresses to another author, who is returned, and deletes them.
 * If that is a member, the posts become their own, as when a post's author is changed.
 */
export function mergeAuthors(db: Db, site: Site, ids: number[], intoId: number): Promise<Author> {
  return editSite(db, site, "Merged authors", async (tx, edit) => {
    edit.onlyCatalogue();
    const merged = await findAuthors(tx, site, ids);
    const into = await findAuthor(tx, site, intoId);
    requireMergeable(merged, into);
    const what = ids.length === 1 ? `the author “${merged[0]?.name}”` : counted(ids.length, "author");
    edit.describe(`Merged ${what} into “${labelOf(into)}”`);

    const kept = survivorOf(merged, into);
    const isMoving = (one: number): boolean =>
      ids.includes(one) || (one === into.id && kept.slug !== into.slug);
    const lists = (await authorLists(tx, site)).filter(({ byline_id }) => isMoving(byline_id ?? 0));
    await recordMoves(tx, site, lists);
    await tx
      .updateTable("redirects")
      .set({ byline_id: into.id })
      .where(inSite(site.id))
      .where("byline_id", "in", ids)
      .execute();
    await tx
      .updateTable("entries")
      .set({ byline_id: into.id, ...(into.email && { author_id: into.user_id }) })
      .where(inSite(site.id))
      .where("byline_id", "in", ids)
      .execute();
    await changeAutosavedChoices(tx, site, ({ byline_id }) =>
      ids.includes(Number(byline_id)) ? { byline_id: String(into.id) } : undefined,
    );

    await deleteAuthors(tx, site, ids);
    await spareFromUndo(tx, "byline", into.id);
    await tx
      .updateTable("bylines")
      .set(kept)
      .where((row) => row.and({ site_id: site.id, id: into.id }))
      .execute();
    // An address that the survivor took over is a page again.
    await tx
      .deleteFrom("redirects")
      .where((row) =>
        row.and({ site_id: site.id, byline_id: into.id, source: authorAddress(kept.slug ?? "") }),
      )
      .execute();
    return { ...into, ...kept };
  });
}

/** What the survivor lacks comes from the others: for a member who has given no name, that too. */
export function survivorOf(
  merged: Author[],
  into: Author,
): Pick<Author, "name" | "slug" | "biography" | "picture" | "links"> {
  const all = [into, ...merged];
  const first = (field: "biography" | "picture" | "links"): string =>
    all.find((one) => one[field])?.[field] ?? "";
  const { name, slug } = all.find((one) => one.name) ?? into;
  // `ann-2` got its number only because the other Ann had `ann`.
  const unnumbered = merged.find((one) => one.name === name && one.slug === slug?.replace(/-\d+$/, ""));
  return {
    name,
    slug: unnumbered?.slug ?? slug,
    biography: first("biography"),
    picture: first("picture"),
    links: first("links"),
  };
}
