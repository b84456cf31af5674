import { entryAddress, MEDIA } from "../content/addresses.ts";
import type { Byline } from "../content/catalogue/bylines.ts";
import type { Category } from "../content/catalogue/categories.ts";
import { autosavedDrafts } from "../content/entries/current.ts";
import type { EntryRow } from "../content/entries/entry.ts";
import { FIELDS, PICTURES } from "../content/entries/fields.ts";
import { byName, isElsewhere, plainValue } from "../content/fields.ts";
import type { RootFile } from "../content/root-files/files.ts";
import type { Section } from "../content/sections/sections.ts";
import type { Site } from "../content/sites/site.ts";
import { inChunks, inSite } from "../db/query.ts";
import type { Db } from "../db/tables.ts";
import { jsonFile, type Zipped } from "../storage/zip.ts";
import { writeDocument } from "./document.ts";
import { commentsPath, FILES } from "./format.ts";

/** A site, with the records that its entries name by id. */
export interface Exported {
  site: Site;
  sections: Map<number | null, Section>;
  categories: Map<number | null, Category>;
  bylines: Map<number | null, Byline>;
  /** The guids of the entries to export, by rising id. */
  guids: Map<number | null, string>;
  rootFiles: (RootFile & { file: string })[];
}

export async function* entryFiles(db: Db, exported: Exported): AsyncGenerator<Zipped> {
  const paths: string[] = [];
  for (const ids of inChunks([...exported.guids.keys()], 50)) {
    const entries = db
      .selectFrom("entries")
      .selectAll()
      .where(inSite(exported.site.id))
      .where("id", "in", ids);
    const links = await db
      .selectFrom("entry_categories")
      .selectAll()
      .where("entry_id", "in", ids)
      .orderBy("category_id")
      .execute();
    const comments = await commentsOn(db, ids);
    const drafts = await autosavedDrafts(db, exported.site, ids.map(Number));
    for (const row of await entries.orderBy("id").execute()) {
      const category_ids = links.filter((link) => link.entry_id === row.id).map((link) => link.category_id);
      const entry = drafts.get(row.id) ?? { ...row, category_ids };
      const categories = entry.category_ids.flatMap((id) => exported.categories.get(id) ?? []);
      const section = exported.sections.get(entry.section_id)?.slug;
      const path = pathOf(entry, section);
      paths.push(path);
      yield {
        path,
        content: writeDocument(frontMatter(exported, entry, section, categories), entry.body),
      };
      const own = comments.get(entry.id);
      if (own) yield jsonFile(commentsPath(path), own);
    }
  }
  yield jsonFile(FILES.entries, paths);
}

/** To Hugo, `index.md` stands for its whole folder. No slug has a `~`. */
function pathOf({ slug }: EntryRow, section: string | undefined): string {
  return `content/${section ? `${section}/` : ""}${slug.replace(/^_?index(?=\.|$)/, "$&~")}.md`;
}

function frontMatter(
  { site, sections, bylines, guids }: Exported,
  entry: EntryRow,
  section: string | undefined,
  categories: Category[],
): object {
  const isDraft = entry.status === "draft";
  const isPost = entry.kind === "post";
  const isArranged = sections.get(entry.section_id)?.post_order === "manual";
  const byline = bylines.get(entry.byline_id);
  return {
    title: entry.title,
    slug: entry.slug,
    url: entryAddress({ ...site, home_page_id: null }, entry, section),
    own_path: entry.path || undefined,
    date: entry.published_at ?? undefined,
    lastmod: entry.updated_at,
    draft: isDraft || entry.deleted_at !== null,
    trashed: entry.deleted_at ? { at: entry.deleted_at, draft: isDraft } : undefined,
    summary: entry.summary || undefined,
    author: byline?.name,
    author_slug: byline?.slug ?? undefined,
    categories: isPost ? categories.map(({ name }) => name) : undefined,
    category_slugs: isPost ? categories.map(({ slug }) => slug) : undefined,
    // To Hugo, a weight of 0 is none.
    weight: isPost ? (isArranged && entry.position) || undefined : entry.position + 1,
    ...byName(PICTURES, (field) => {
      const picture = entry[field.name];
      return picture ? (isElsewhere(field, picture) ? "" : MEDIA) + picture : undefined;
    }),
    entry: entry.kind,
    section,
    guid: entry.guid,
    translation_of: guids.get(entry.translation_of),
    feed_id: entry.feed_id || undefined,
    params: entry.fields === "{}" ? undefined : JSON.parse(entry.fields),
    template: entry.template || undefined,
    review_requested: entry.review_requested === 1 || undefined,
    ...byName(
      FIELDS.filter(({ name, type }) => type !== "picture" && name !== "path"),
      (field) => (entry[field.name] === "" ? undefined : plainValue(field, entry[field.name])),
    ),
  };
}

async function commentsOn(db: Db, entryIds: (number | null)[]): Promise<Map<number, object[]>> {
  const rows = await db
    .selectFrom("comments")
    .selectAll()
    .where("entry_id", "in", entryIds)
    .orderBy("id")
    .execute();
  const guids = new Map<number | null, string>(rows.map(({ id, guid }) => [id, guid]));
  const byEntry = new Map<number, object[]>(rows.map(({ entry_id }) => [entry_id, []]));
  for (const { entry_id, guid, parent_id, status, by_member, created_at, author, email, url, body } of rows) {
    const facts = {
      guid,
      parent: guids.get(parent_id),
      status,
      by_member: by_member === 1,
      date: created_at,
    };
    byEntry.get(entry_id)?.push({ ...facts, author, email, url, body });
  }
  return byEntry;
}
