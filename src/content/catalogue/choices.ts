// Choosing one of thousands of categories, or hundreds of authors, by typing its name.
import { z } from "zod";
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { id, line, orNone, parse } from "../../fields.ts";
import { sectionsOf } from "../sections/sections.ts";
import { hasRole } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { authorsOf } from "./authors.ts";

export const MAX_SUGGESTIONS = 8;
const NOUNS = { categories: "category", authors: "author", sections: "section" };

export type ChoiceKind = keyof typeof NOUNS;

export interface Choice {
  id: number;
  name: string;
  /** It tells apart two of one name. */
  slug: string | null;
}

async function choicesOf(db: Db, site: Site, kind: ChoiceKind): Promise<Choice[]> {
  if (kind === "categories") {
    const categories = db.selectFrom("categories").select(["id", "name", "slug"]);
    return categories.where("site_id", "=", site.id).orderBy("slug").execute();
  }
  if (kind === "sections")
    return (await sectionsOf(db, site)).map(({ id, title, slug }) => ({ id, name: title, slug }));
  const showsEmail = hasRole(site, "editor");
  return (await authorsOf(db, site))
    .map(({ id, name, slug, email }) => ({ id, slug, name: name || (showsEmail && email) || "" }))
    .filter(({ name }) => name);
}

export async function findChoice(
  db: Db,
  site: Site,
  kind: ChoiceKind,
  id?: number,
): Promise<Choice | undefined> {
  return id ? (await choicesOf(db, site, kind)).find((choice) => choice.id === id) : undefined;
}

/** The few that fit best. */
export async function suggestChoices(
  db: Db,
  site: Site,
  kind: ChoiceKind,
  typed: string,
  most: number = MAX_SUGGESTIONS,
): Promise<Choice[]> {
  return matching(await choicesOf(db, site, kind), typed).slice(0, most);
}

/**
 * What the picker called `field` holds, if anything. It sends an id in `field` and what was typed in
 * `field_name`. Without JavaScript only the name changes, so where they disagree the name counts.
 */
export async function readChoice(
  db: Db,
  site: Site,
  kind: ChoiceKind,
  input: unknown,
  field: string,
): Promise<Choice | undefined> {
  const noun = NOUNS[kind];
  const fields = Object(input);
  const { wanted, typed } = parse(
    z.object({ wanted: orNone(id(`The ${noun}’s id`)).optional(), typed: line("The name", 300).optional() }),
    { wanted: fields[field], typed: fields[`${field}_name`] },
  );
  if (typed === "" || (!typed && !wanted)) return undefined;
  const choices = await choicesOf(db, site, kind);
  const byId = choices.find((choice) => choice.id === wanted);
  if (byId && (!typed || folded(byId.name) === folded(typed))) return byId;
  if (!typed) throw new Invalid(`That ${noun} is not in this site any more. Choose another.`, field);

  const near = matching(choices, typed);
  for (const fit of [
    near.filter(({ name }) => name === typed),
    choices.filter(({ slug }) => slug === typed),
    near.filter(({ name }) => folded(name) === folded(typed)),
  ]) {
    if (fit.length === 1) return fit[0];
  }
  const some = near.slice(0, 3);
  if (some.filter(({ name }) => folded(name) === folded(typed)).length > 1) {
    const slugs = some.map(({ slug }) => slug).join(" or ");
    throw new Invalid(`More than one ${noun} is named “${typed}”. Type its slug instead: ${slugs}.`, field);
  }
  const hint = some.length > 0 ? ` Did you mean ${some.map(({ name }) => `“${name}”`).join(" or ")}?` : "";
  throw new Invalid(`No ${noun} is named “${typed}”.${hint}`, field);
}

/** The name itself first, then names that begin so, then those with a word that does, then any with all its words. */
function matching(choices: Choice[], typed: string): Choice[] {
  const wanted = folded(typed);
  const words = wanted.split(" ");
  const rank = (name: string): number => {
    const hasAll = words.every((word) => name.includes(word));
    return [name === wanted, name.startsWith(wanted), name.includes(` ${wanted}`), hasAll].indexOf(true);
  };
  return choices
    .map((choice) => ({ choice, rank: rank(folded(choice.name)) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ choice }) => choice);
}

/** Without letter case or Latin accents, and with one kind of apostrophe. */
function folded(name: string): string {
  const plain = name.normalize("NFD").replace(/[\u0300-\u036f]/g, "");
  return plain.toLowerCase().replaceAll("’", "'").replace(/\s+/g, " ").trim();
}
