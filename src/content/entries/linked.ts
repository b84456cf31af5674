// What an entry's settings show of its translations, and how one is found by its title.
import { inSite } from "../../db/query.ts";
import type { Db } from "../../db/tables.ts";
import { mentions } from "../../db/typed-search.ts";
import { Invalid } from "../../errors.ts";
import type { Choice } from "../catalogue/choices.ts";
import type { Section } from "../sections/sections.ts";
import { isOpenTo, mayOpen } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { type EntryKind, type EntryRow, type EntryState, isPublic, nameOf, stateOf } from "./entry.ts";

const MAX_SUGGESTIONS = 8;

export interface Linked {
  id: number;
  name: string;
  language: string;
  state: EntryState;
  isOriginal: boolean;
  mayOpen: boolean;
}

/** An entry's own language, else its section's, else the site's. */
export function languageOf(
  site: Site,
  sections: Section[],
  { language, section_id }: Pick<EntryRow, "language" | "section_id">,
): string {
  return language || sections.find(({ id }) => id === section_id)?.language || site.language;
}

/** The others of its group. */
export async function linkedTo(db: Db, site: Site, sections: Section[], entry: EntryRow): Promise<Linked[]> {
  const original = entry.translation_of ?? entry.id;
  const rows = await db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "language", "section_id", "author_id"])
    .select(["status", "published_at", "deleted_at"])
    .where(inSite(site.id))
    .where((row) => row("id", "=", original).or("translation_of", "=", original))
    .where("id", "!=", entry.id)
    .orderBy("id")
    .execute();
  return rows.map((row) => ({
    id: row.id,
    name: mayOpen(site, row) || stateOf(row) === "published" ? nameOf(row) : "Someone else’s post",
    language: languageOf(site, sections, row),
    state: stateOf(row),
    isOriginal: row.id === original,
    mayOpen: mayOpen(site, row),
  }));
}

function originals(db: Db, site: Site, kind: EntryKind) {
  return db
    .selectFrom("entries")
    .select(["id", "title", "slug"])
    .where((row) => row.and({ site_id: site.id, kind }))
    .where("deleted_at", "is", null)
    .where((row) => row.or([isOpenTo(site)(row), isPublic()(row)]))
    .orderBy("listed_at", "desc")
    .orderBy("id", "desc");
}

function asChoice(entry: Pick<EntryRow, "id" | "title" | "slug">): Choice {
  return { id: entry.id, name: nameOf(entry), slug: entry.slug };
}

/** The one with just that title or slug, and then the newest with every word of `typed` in their title. */
export async function suggestOriginals(
  db: Db,
  site: Site,
  kind: EntryKind,
  typed: string,
): Promise<Choice[]> {
  const words = typed.split(/\s+/).filter(Boolean).slice(0, 8);
  const rows = await originals(db, site, kind)
    .where((row) => row.and(words.map((word) => mentions(["title", "slug"], word))))
    .$if(typed !== "", (found) =>
      found
        .clearOrderBy()
        .orderBy(
          (row) =>
            row(row.fn("lower", ["title"]), "=", typed.toLowerCase())
              .or("title", "=", typed)
              .or("slug", "=", typed),
          "desc",
        )
        .orderBy("id", "desc"),
    )
    .limit(MAX_SUGGESTIONS)
    .execute();
  return rows.map(asChoice);
}

export async function findOriginal(
  db: Db,
  site: Site,
  kind: EntryKind,
  id: number,
): Promise<Choice | undefined> {
  const row = await originals(db, site, kind).where("id", "=", id).executeTakeFirst();
  return row && asChoice(row);
}

/** For a title or slug that was typed in full, and not picked from the suggestions. */
export async function originalNamed(
  db: Db,
  site: Site,
  { kind, id }: { kind: EntryKind; id?: number },
  typed: string,
): Promise<Choice> {
  const near = (await suggestOriginals(db, site, kind, typed)).filter((one) => one.id !== id);
  const titled = near.filter(({ name }) => name.toLowerCase() === typed.toLowerCase());
  const found = near.find(({ slug }) => slug === typed) ?? (titled.length === 1 ? titled[0] : undefined);
  if (found) return found;
  const hint = near[0] ? ` Did you mean “${near[0].name}”?` : "";
  throw new Invalid(
    titled.length > 1
      ? `More than one ${kind} is titled “${typed}”. Type its slug instead: ${titled.map(({ slug }) => slug).join(" or ")}.`
      : `No other ${kind} is titled “${typed}”.${hint}`,
    "translation_of",
  );
}
