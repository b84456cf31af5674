// The section here for each folder of posts, or post type, of the source.
import { isSettled } from "../../../content/entries/imported.ts";
import { createSection, sectionsOf } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import { slugify } from "../../../content/slugs.ts";
import { lockSite } from "../../../db/locks.ts";
import type { Ref, Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import type { Section } from "../../items.ts";
import { fitted, noteIn } from "../../report.ts";
import type { Import } from "../context.ts";
import { isOpen, type Survey } from "../survey.ts";

const MAX_TITLE = 100;

/** With the slug that it has here. One that is new is made in the import's last transaction. */
export type PlannedSection = Section & { isNew: boolean };

/** Also gives each outline the slug that its section has here. */
export async function planSections(importing: Import, survey: Survey): Promise<PlannedSection[]> {
  if (survey.sections.size === 0) return [];
  const slugs = new Set((await sectionsOf(importing.db, importing.site)).map(({ slug }) => slug));
  const earlier = survey.isForNewSite ? undefined : await earlierSections(importing, survey);
  const open = new Set(survey.outlines.filter(isOpen).map(({ section }) => section));
  const planned = new Map<string | undefined, PlannedSection>();
  for (const [key, section] of survey.sections) {
    const own = (await slugify(section.slug, "unicode")) || importing.site.main_section;
    // A section that was renamed or deleted since an earlier import does not come back.
    const slug = slugs.has(own) ? own : (earlier?.get(key) ?? own);
    const title = fitted(section.title.replace(/\s+/g, " ").trim() || slug, MAX_TITLE, () => {});
    if (!slugs.has(slug) && !open.has(key)) {
      const message = "Nothing in it is public, so it is no section here. Its posts are with the others.";
      noteIn(importing.report, { name: title })(message, "site");
      continue;
    }
    planned.set(key, { ...section, slug, title, isNew: !slugs.has(slug) });
    slugs.add(slug);
  }
  const sections = [...planned.values()];
  const refused = await rehearse(importing, sections);
  for (const section of sections)
    if (refused.has(section.slug))
      Object.assign(section, { slug: importing.site.main_section, isNew: false });
  for (const outline of survey.outlines) outline.section = planned.get(outline.section)?.slug;
  return sections;
}

/** The source's slug stays as it is, whatever the site's style for new ones. */
export function addSection(tx: Tx, site: Site, { slug, title }: Section): Promise<Ref & { slug: string }> {
  return createSection(tx, { ...site, slug_style: "unicode" }, { slug, title });
}

/** Adds the new ones and takes them back, to learn the slugs of those that the site cannot have. */
async function rehearse({ db, site, report }: Import, sections: PlannedSection[]): Promise<Set<string>> {
  const refused = new Set<string>();
  const tx = await db.startTransaction().execute();
  try {
    await lockSite(tx, site);
    for (const section of sections.filter(({ isNew }) => isNew)) {
      try {
        await addSection(tx, site, section);
      } catch (error) {
        if (!(error instanceof Invalid)) throw error;
        // The first sentence gives the cause. The rest is for a form.
        const cause = error.message.replace(/(?<=\.) [^.]*\.$/, "");
        const message = `It could not become a section, so its posts are with the others. ${cause}`;
        noteIn(report, { name: section.title })(message, "site");
        refused.add(section.slug);
        await tx
          .deleteFrom("sections")
          .where("site_id", "=", site.id)
          .where("slug", "=", section.slug)
          .execute();
      }
    }
    return refused;
  } finally {
    await tx.rollback().execute();
  }
}

/** By the source's slugs, where their posts from an earlier import are now. */
async function earlierSections(
  { db, site }: Import,
  { outlines }: Survey,
): Promise<Map<string | undefined, string>> {
  const rows = await db
    .selectFrom("entries")
    .innerJoin("sections", "sections.id", "section_id")
    .select(["guid", "sections.slug"])
    .where("entries.site_id", "=", site.id)
    .where(isSettled)
    .execute();
  const byGuid = new Map(rows.map(({ guid, slug }) => [guid, slug]));
  const known = outlines.filter(({ guid }) => byGuid.has(guid));
  return new Map(known.map(({ guid, section }) => [section, byGuid.get(guid) ?? site.main_section]));
}
