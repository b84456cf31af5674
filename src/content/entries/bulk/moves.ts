// The addresses that a change to many posts takes away. It reads only those posts and their lists.
import { inChunks, inSite } from "../../../db/query.ts";
import type { Tx } from "../../../db/tables.ts";
import { categoryAddress, entryAddress, isGenerated } from "../../addresses.ts";
import { authorLists, type Move, recordMoves } from "../../redirects/moves.ts";
import { sectionsOf } from "../../sections/sections.ts";
import { type Site, siteById } from "../../sites/site.ts";
import { isPublic } from "../entry.ts";
import { type Change, type Post, refusal } from "./changes.ts";

/** `trashed` stands for the move to the trash. */
type Departure = Change & { trashed?: boolean };

/** Runs the change. Old addresses then redirect, and a list that it empties leads to where its posts went. */
export async function movingPosts<T>(
  tx: Tx,
  site: Site,
  posts: Post[],
  change: Departure,
  run: () => Promise<T>,
): Promise<T> {
  const { section_id, byline_id, unfile } = change;
  const visible = posts.filter((post) => post.visible);
  const isLeaving = change.trashed || change.status === "draft";
  const categoryIds = isLeaving || section_id ? visible.flatMap((post) => post.category_ids) : [];
  const lists = (): Promise<Move[]> =>
    byline_id ? authorLists(tx, site) : listsOf(tx, site, unfile ? [unfile] : [...new Set(categoryIds)]);

  const moves = await postMoves(tx, site, posts, change);
  const before = await lists();
  const result = await run();
  const left = new Set((await lists()).map(({ source }) => source));
  const emptied = before
    .filter(({ source }) => !left.has(source))
    .map((list) => ({ ...list, ...(section_id && { section_id }), ...(byline_id && { byline_id }) }));
  await recordMoves(tx, site, [...moves, ...emptied]);
  return result;
}

/** Refuses a post that would land on an address that is not free. */
async function postMoves(tx: Tx, { id }: Site, posts: Post[], change: Departure): Promise<Move[]> {
  // The permalink may have changed while this waited for its turn.
  const site = await siteById(tx, id);
  const sections = new Map((await sectionsOf(tx, site)).map((section) => [section.id, section.slug]));
  const addressOf = (post: Post, section = post.section_id): string =>
    entryAddress(site, post, sections.get(section ?? 0));
  if (change.trashed || change.status === "draft")
    return posts
      .filter((post) => post.visible)
      .map((post) => ({ source: addressOf(post), entry_id: post.id }));
  if (!change.section_id && !change.status) return [];

  const withPaths = tx.selectFrom("entries").select("path").where("site_id", "=", id).where("path", ">", "");
  const taken = new Set((await withPaths.execute()).map(({ path }) => path));
  const slugs = [...sections.values()];
  return posts.flatMap((post) => {
    if (post.path) return [];
    const [source, address] = [addressOf(post), addressOf(post, change.section_id)];
    if (taken.has(address) || isGenerated(address, site, slugs))
      throw refusal(post, `It would be at ${address}, which is taken. Change its slug first.`);
    return post.visible && source !== address ? { source, entry_id: post.id } : [];
  });
}

/** The public lists of these categories. The search for each ends at its first post. */
async function listsOf(tx: Tx, site: Site, categoryIds: number[]): Promise<Move[]> {
  const lists: Move[] = [];
  for (const some of inChunks(categoryIds)) {
    const rows = await tx
      .selectFrom(
        tx
          .selectFrom("categories")
          .select(["id", "slug"])
          .where(inSite(site.id))
          .where("id", "in", some)
          .as("category"),
      )
      .crossJoin("sections")
      .select(["sections.id as section_id", "category.id as category_id"])
      .select(["sections.slug as section", "category.slug as category"])
      .where("sections.site_id", "=", site.id)
      .where(({ exists, ref }) =>
        exists(
          tx
            .selectFrom("entry_categories")
            .crossJoin("entries")
            .select("entries.id")
            .whereRef("entries.id", "=", "entry_id")
            .where("category_id", "=", ref("category.id"))
            .where("section_id", "=", ref("sections.id"))
            .where("unlisted", "=", 0)
            .where(isPublic()),
        ),
      )
      .execute();
    for (const { section, category, ...ids } of rows)
      lists.push({ source: categoryAddress(section, category, site.main_section), ...ids });
  }
  return lists;
}
