// How a site's lists were split into pages before a setting changed. A build redirects those pages' addresses.
import { z } from "zod";
import type { Ref, Tx } from "../../db/tables.ts";
import { isPublic } from "../entries/entry.ts";
import { SITE_SETTINGS } from "../sites/fields.ts";
import { siteById } from "../sites/site.ts";

const MOST_REMEMBERED = 50;

/** With the number of posts that there were, so that a list which grows gains no more redirects. */
const Split = z.object({ size: z.int().min(1).max(100), posts: z.int().min(0).max(1_000_000) });

/** What `sites.former_paging` holds, and an export. The outer split is the site's. */
export const FormerPaging = z
  .array(
    Split.extend({
      path: SITE_SETTINGS.paginate_path.parser,
      sections: z.array(Split.extend({ slug: z.string() })).max(100),
    }),
  )
  .max(MOST_REMEMBERED);

export type Paging = z.output<typeof FormerPaging>[number];

export function formerPagingOf(site: { former_paging: string }): Paging[] {
  return JSON.parse(site.former_paging);
}

export async function storeFormerPaging(tx: Tx, site: Ref, all: Paging[]): Promise<void> {
  const former_paging = JSON.stringify(all.slice(0, MOST_REMEMBERED));
  await tx.updateTable("sites").set({ former_paging }).where("id", "=", site.id).execute();
}

/** Runs a change that may give the site or a section another page size, or later pages another word. */
export async function keepingLaterPages(tx: Tx, site: Ref, change: () => Promise<unknown>): Promise<void> {
  const before = await settingsOf(tx, site);
  await change();
  const after = await settingsOf(tx, site);
  if (settingsKey(before) === settingsKey(after)) return;

  const counts = await listedPosts(tx, site);
  const posts = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const sections = before.sections.map(({ id, ...section }) => ({ ...section, posts: counts.get(id) ?? 0 }));
  const left = { ...before, posts, sections };
  // A theme may have a page size of its own, as small as 1.
  const smallest = before.path === after.path ? Math.min(left.size, ...sections.map(({ size }) => size)) : 1;
  if (posts <= smallest) return;
  const isCovered = (earlier: Paging): boolean =>
    settingsKey(earlier) === settingsKey(left) &&
    earlier.sections.every((one, index) => one.posts <= (sections[index]?.posts ?? 0));
  const others = formerPagingOf(await siteById(tx, site.id)).filter((earlier) => !isCovered(earlier));
  await storeFormerPaging(tx, site, [left, ...others]);
}

/** Sections are remembered by slug, which an export can carry. */
export async function renameInPaging(tx: Tx, site: Ref, from: string, to: string): Promise<void> {
  const all = formerPagingOf(await siteById(tx, site.id));
  for (const section of all.flatMap(({ sections }) => sections)) {
    if (section.slug === from) section.slug = to;
    // A deleted section's.
    else if (section.slug === to) section.slug = "";
  }
  await storeFormerPaging(tx, site, all);
}

interface Settings<Section = { size: number }> {
  path: string;
  size: number;
  sections: Section[];
}

async function settingsOf(tx: Tx, { id }: Ref): Promise<Settings<Ref & { slug: string; size: number }>> {
  const { paginate_path: path, posts_per_page: size } = await siteById(tx, id);
  const rows = await tx
    .selectFrom("sections")
    .select(["id", "slug", "page_size"])
    .where("site_id", "=", id)
    .orderBy("id")
    .execute();
  return { path, size, sections: rows.map(({ page_size, ...row }) => ({ ...row, size: page_size ?? size })) };
}

function settingsKey({ path, size, sections }: Settings): string {
  return [path, size, ...sections.map((section) => section.size)].join();
}

/** By section id. */
async function listedPosts(tx: Tx, site: Ref): Promise<Map<number | null, number>> {
  const rows = await tx
    .selectFrom("entries")
    .select(({ fn }) => ["section_id", fn.countAll<number>().as("count")])
    .where((row) => row.and({ site_id: site.id, kind: "post", unlisted: 0 }))
    .where(isPublic())
    .groupBy("section_id")
    .execute();
  return new Map(rows.map(({ section_id, count }) => [section_id, count]));
}
