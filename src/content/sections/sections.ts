import type { Selectable } from "kysely";
import { z } from "zod";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { line, lines, orNone, parse, requiredLine, wholeNumber, yesNo } from "../../fields.ts";
import { RESERVED_FOLDERS, sectionAddress, splitPaged } from "../addresses.ts";
import { ENTRY_FIELDS } from "../entries/fields.ts";
import { movingAddresses } from "../redirects/moves.ts";
import { keepingLaterPages, renameInPaging } from "../redirects/paging.ts";
import { editSite } from "../sites/edit.ts";
import { requireRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { firstFreeSlug, slugify, typedSlug } from "../slugs.ts";
import { askAboutClashes } from "./clashes.ts";
import { startArranging } from "./order.ts";

export type Section = Selectable<Tables["sections"]>;

const MAX_SECTIONS = 50;
/** A section's slug also names its folder in a theme. */
const THEME_FOLDERS = ["partials", "static"];

/** What a form, the API or an export may send. A field that is left out stays as it is. */
export const SectionFields = z
  .object({
    title: requiredLine("The title", 100),
    slug: line("The slug", 200),
    description: line("The description", 500),
    introduction: lines("The introduction", 20_000),
    page_size: orNone(wholeNumber("Posts per page", 1, 100)),
    layout: z.enum(["", "list", "grid"], "The layout must be list, grid, or empty for the theme’s own."),
    post_order: z.enum(["newest", "oldest", "manual"], "The order must be newest, oldest or manual."),
    in_main_feed: yesNo("“In the main feed”"),
    language: ENTRY_FIELDS.language.parser,
  })
  .partial();
const NewSection = SectionFields.extend({ title: SectionFields.shape.title.unwrap() });

/** The main section comes first. */
export function sectionsOf(db: Db, site: { id: number }): Promise<Section[]> {
  return db.selectFrom("sections").selectAll().where("site_id", "=", site.id).orderBy("id").execute();
}

export function findSection(db: Db, site: { id: number }, id: number): Promise<Section> {
  return db
    .selectFrom("sections")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such section."));
}

/** How many posts each section holds, by its id. Drafts and the trash count. */
export async function postCounts(db: Db, site: { id: number }): Promise<Map<number | null, number>> {
  const rows = await db
    .selectFrom("entries")
    .select(({ fn }) => ["section_id", fn.countAll<number>().as("count")])
    .where("section_id", "in", db.selectFrom("sections").select("id").where("site_id", "=", site.id))
    .groupBy("section_id")
    .execute();
  return new Map(rows.map(({ section_id, count }) => [section_id, count]));
}

export async function createSection(db: Db, site: Site, input: unknown): Promise<Section> {
  const form = parse(NewSection, input);
  return editSite(db, site, `Added the section “${form.title}”`, async (tx) => {
    if ((await sectionsOf(tx, site)).length >= MAX_SECTIONS) {
      throw new Invalid(`A site has ${MAX_SECTIONS} sections at most.`);
    }
    const slug = await sectionSlug(tx, site, form);
    const section = await movingAddresses(tx, site, "slug", () =>
      tx
        .insertInto("sections")
        .values({ description: "", ...form, slug, site_id: site.id })
        .returningAll()
        .executeTakeFirstOrThrow(),
    );
    await askAboutClashes(tx, site, section, input);
    return section;
  });
}

export async function updateSection(db: Db, site: Site, id: number, input: unknown): Promise<void> {
  const form = parse(SectionFields, input);
  await editSite(db, site, "Edited a section", async (tx, edit) => {
    const section = await findSection(tx, site, id);
    const { title = section.title, slug: typed } = form;
    edit.describe(`Edited the section “${title}”`);
    const slug =
      typed && typed !== section.slug
        ? await sectionSlug(tx, site, { title, slug: typed }, id)
        : section.slug;
    if (slug !== section.slug && (await sectionsOf(tx, site))[0]?.id === id)
      requireRole(site, "owner", "Changing the main section’s address");
    if (form.post_order === "manual" && section.post_order !== "manual")
      await startArranging(tx, site, section);
    const store = async (): Promise<void> => {
      await tx
        .updateTable("sections")
        .set({ ...form, slug })
        .where("site_id", "=", site.id)
        .where("id", "=", id)
        .execute();
      await tx
        .updateTable("sites")
        .set({ main_section: slug })
        .where((row) => row.and({ id: site.id, main_section: section.slug }))
        .execute();
    };
    if (slug === section.slug) return keepingLaterPages(tx, site, store);
    await keepingLaterPages(tx, site, () => movingAddresses(tx, site, "slug", store));
    await renameInPaging(tx, site, section.slug, slug);
    await askAboutClashes(tx, site, { id, slug }, input);
  });
}

/** Its posts, and the addresses that led to it, move to the main section. */
export function deleteSection(db: Db, site: Site, id: number): Promise<void> {
  return editSite(db, site, "Deleted a section", async (tx) => {
    const section = await findSection(tx, site, id);
    const [main = section] = await sectionsOf(tx, site);
    if (main.id === id) throw new Invalid(`The section ${main.slug} cannot be deleted.`);
    const moveToMain = (table: "entries" | "redirects") =>
      tx
        .updateTable(table)
        .set({ section_id: main.id, ...(table === "entries" && { position: 0 }) })
        .where("site_id", "=", site.id)
        .where("section_id", "=", id)
        .execute();
    await movingAddresses(tx, site, "slug", async () => {
      await moveToMain("entries");
      // Frees the list's address while the row still exists for the redirects to name.
      await tx
        .updateTable("sections")
        .set({ slug: `deleted ${id}` })
        .where("site_id", "=", site.id)
        .where("id", "=", id)
        .execute();
    });
    await moveToMain("redirects");
    await tx.deleteFrom("sections").where("site_id", "=", site.id).where("id", "=", id).execute();
  });
}

async function sectionSlug(
  tx: Tx,
  site: Site,
  form: { title: string; slug?: string },
  id?: number,
): Promise<string> {
  const others = (await sectionsOf(tx, site)).filter((section) => section.id !== id);
  const reserved = [...RESERVED_FOLDERS, ...THEME_FOLDERS, site.paginate_path];
  const isReserved = (slug: string): boolean =>
    reserved.includes(slug) || splitPaged(sectionAddress(slug), site.paginate_path) !== undefined;
  if (!form.slug) {
    const base = (await slugify(form.title, site.slug_style)) || "section";
    return firstFreeSlug(base, async (slug) => !isReserved(slug) && !others.some((one) => one.slug === slug));
  }
  const slug = await typedSlug(form.slug, site.slug_style);
  const other = others.find((section) => section.slug === slug);
  if (other)
    throw new Invalid(`The section “${other.title}” already uses the slug ${slug}. Choose another.`, "slug");
  if (isReserved(slug))
    throw new Invalid(`Pressrun uses the name ${slug} itself. Choose another slug.`, "slug");
  return slug;
}
