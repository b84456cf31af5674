import type { Selectable } from "kysely";
import { z } from "zod";
import { inChunks, inSite } from "../../db/query.ts";
import type { Db, Tables, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { line, parse, requiredLine, yesNo } from "../../fields.ts";
import { spareFromUndo } from "../entries/imported.ts";
import { categoryLists, recordMoves } from "../redirects/moves.ts";
import { editSite } from "../sites/edit.ts";
import { requireRowRoom } from "../sites/quotas.ts";
import type { Site } from "../sites/site.ts";
import { firstFreeSlug, slugify, typedSlug } from "../slugs.ts";

export type Category = Selectable<Tables["categories"]>;

/** What a form, the API or an export may send. A field that is left out stays as it is. */
const CategoryFields = z
  .object({
    name: requiredLine("The name", 200),
    slug: line("The slug", 200),
    description: line("The description", 1000),
    is_series: yesNo("“This is a series”"),
  })
  .partial();
const NewCategory = CategoryFields.extend({ name: CategoryFields.shape.name.unwrap() });

/** The category that has the name is one to merge into. */
class NameTaken extends Invalid {
  readonly namesake: Category;

  constructor(namesake: Category) {
    super(`There is already a category named “${namesake.name}”. Choose another name.`, "name");
    this.namesake = namesake;
  }
}

/** The same for names that differ only in letter case, spacing or how an accent is encoded. */
export function nameKey(name: string): string {
  return name.normalize().toLowerCase().replace(/\s+/g, " ").trim();
}

/** Each category that has the name of an older one. */
export function twinsAmong<T extends Pick<Category, "id" | "name">>(categories: T[]): { from: T; into: T }[] {
  const oldest = new Map(categories.toSorted((a, b) => b.id - a.id).map((one) => [nameKey(one.name), one]));
  return categories
    .map((from) => ({ from, into: oldest.get(nameKey(from.name)) ?? from }))
    .filter(({ from, into }) => from !== into);
}

async function requireFreeName(tx: Tx, site: Site, name: string): Promise<void> {
  const key = nameKey(name);
  const namesake = (await categoriesOf(tx, site)).find((category) => nameKey(category.name) === key);
  if (namesake) throw new NameTaken(namesake);
}

export async function categoriesOf(db: Db, site: Site): Promise<Category[]> {
  const categories = await db
    .selectFrom("categories")
    .selectAll()
    .where("site_id", "=", site.id)
    .orderBy("slug")
    .execute();
  const { compare } = new Intl.Collator(site.language);
  return categories.sort((a, b) => compare(a.name, b.name));
}

export function findCategory(db: Db, site: Site, id: number): Promise<Category> {
  return db
    .selectFrom("categories")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such category."));
}

/** All of them, by name, or none. */
export async function findCategories(db: Db, site: Site, ids: number[]): Promise<Category[]> {
  const wanted = new Set(ids);
  const found = (await categoriesOf(db, site)).filter(({ id }) => wanted.has(id));
  if (found.length < wanted.size) throw new NotFound("There is no such category.");
  return found;
}

/** The admin's form sends `unique_name`. A script or an export may hold two categories of one name. */
export async function createCategory(db: Db, site: Site, input: unknown): Promise<Category> {
  const form = parse(NewCategory, input);
  return editSite(db, site, `Added the category “${form.name}”`, async (tx, edit) => {
    edit.onlyCatalogue();
    if ("unique_name" in Object(input)) await requireFreeName(tx, site, form.name);
    await requireRowRoom(tx, site, "categories");
    return tx
      .insertInto("categories")
      .values({ description: "", ...form, slug: await categorySlug(tx, site, form), site_id: site.id })
      .returningAll()
      .executeTakeFirstOrThrow();
  });
}

export async function updateCategory(db: Db, site: Site, id: number, input: unknown): Promise<void> {
  const form = parse(CategoryFields, input);
  await editSite(db, site, "Edited a category", async (tx, edit) => {
    edit.onlyCatalogue();
    const category = await findCategory(tx, site, id);
    const { name = category.name, slug: typed } = form;
    edit.describe(`Edited the category “${name}”`);
    if (nameKey(name) !== nameKey(category.name)) await requireFreeName(tx, site, name);
    const slug =
      typed && typed !== category.slug
        ? await categorySlug(tx, site, { name, slug: typed }, id)
        : category.slug;
    await spareFromUndo(tx, "category", id);
    if (slug !== category.slug) await keepListAddresses(tx, site, [id]);
    await tx
      .updateTable("categories")
      .set({ ...form, slug })
      .where("site_id", "=", site.id)
      .where("id", "=", id)
      .execute();
  });
}

export function deleteCategory(db: Db, site: Site, id: number): Promise<void> {
  return deleteCategories(db, site, [id]);
}

/** Their posts stay, and their lists redirect to their sections. */
export function deleteCategories(db: Db, site: Site, ids: number[]): Promise<void> {
  return editSite(db, site, "Deleted a category", async (tx, edit) => {
    edit.onlyCatalogue();
    await findCategories(tx, site, ids);
    await keepListAddresses(tx, site, ids);
    for (const some of inChunks(ids))
      await tx.deleteFrom("categories").where(inSite(site.id)).where("id", "in", some).execute();
  });
}

/** Call it before the categories' lists move or go. */
export async function keepListAddresses(tx: Tx, site: Site, ids: number[]): Promise<void> {
  // With many categories, one pass over all the site's posts is quicker than one for each.
  const scopes = ids.length > 50 ? [{}] : ids.map((category) => ({ category }));
  const wanted = new Set<unknown>(ids);
  for (const only of scopes) {
    const lists = await categoryLists(tx, site, only);
    await recordMoves(
      tx,
      site,
      lists.filter(({ category_id }) => wanted.has(category_id)),
    );
  }
}

/** The ids of the categories with these names, in any letter case. Missing ones are added. */
export async function categoriesNamed(tx: Tx, site: Site, names: string[]): Promise<number[]> {
  if (names.length === 0) return [];
  const known = new Map((await categoriesOf(tx, site)).map(({ name, id }) => [nameKey(name), id]));
  const ids = [];
  for (const name of names) {
    const id = known.get(nameKey(name)) ?? (await createCategory(tx, site, { name })).id;
    known.set(nameKey(name), id);
    ids.push(id);
  }
  return ids;
}

/** C, C# and C++ each get their own. */
export function slugOfName(site: Site, name: string): Promise<string> {
  const spelled = name
    .replace(/(?<=\p{L})#/gu, " sharp ")
    .replace(/(?<=\p{L}\+?)\+(?![\p{L}\p{N}])/gu, " plus ");
  return slugify(spelled, site.slug_style);
}

async function categorySlug(
  tx: Tx,
  site: Site,
  form: { name: string; slug?: string },
  id = 0,
): Promise<string> {
  const owner = (slug: string) =>
    tx
      .selectFrom("categories")
      .select("name")
      .where("site_id", "=", site.id)
      .where("slug", "=", slug)
      .where("id", "!=", id)
      .executeTakeFirst();
  if (!form.slug) {
    const base = (await slugOfName(site, form.name)) || "category";
    return firstFreeSlug(base, async (slug) => !(await owner(slug)));
  }
  const slug = await typedSlug(form.slug, site.slug_style);
  const other = await owner(slug);
  if (other)
    throw new Invalid(`The category “${other.name}” already uses the slug ${slug}. Choose another.`, "slug");
  return slug;
}
