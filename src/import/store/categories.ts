import { categoryAddress } from "../../content/addresses.ts";
import { type Category, categoriesOf, createCategory } from "../../content/catalogue/categories.ts";
import { heirOfCategory } from "../../content/catalogue/heirs.ts";
import { slugify } from "../../content/slugs.ts";
import { inChunks } from "../../db/query.ts";
import type { Tx } from "../../db/tables.ts";
import type { Category as Declared } from "../items.ts";
import { fitted, noteIn } from "../report.ts";
import type { Import } from "./context.ts";
import { isRepeat, type Survey } from "./survey.ts";

const MAX_NAME = 200;
const MAX_DESCRIPTION = 1000;
const AT_ONCE = 50;

/** The site's category for each of the source's. */
export class Categories {
  readonly #importing: Import;
  readonly #survey: Survey;
  readonly #byKey = new Map<string, Pick<Category, "id" | "slug">>();
  readonly #sections = new Map<string, string>();

  constructor(importing: Import, survey: Survey) {
    this.#importing = importing;
    this.#survey = survey;
    const main = importing.site.main_section;
    for (const { categories, section = main } of survey.outlines.filter(({ isListed }) => isListed)) {
      for (const key of categories.map((name) => name.toLowerCase()))
        if (section === main || !this.#sections.has(key)) this.#sections.set(key, section);
    }
  }

  /** Adds those that the site lacks. */
  async store(): Promise<void> {
    const { db, site, writer, report } = this.#importing;
    const stored = await categoriesOf(db, site);
    const byName = new Map(stored.map((category) => [category.name.toLowerCase(), category]));
    const byBoth = new Map(stored.map((category) => [`${category.slug} ${category.name}`, category]));
    const slugs = new Set(stored.map(({ slug }) => slug));
    const missing: [string, Declared][] = [];
    for (const [key, wanted] of this.#wanted()) {
      const category =
        byBoth.get(`${wanted.slug} ${wanted.name}`) ??
        byName.get(wanted.name.toLowerCase()) ??
        (await heirOfCategory(db, site, wanted));
      if (category) this.#byKey.set(key, category);
      else if (!isRepeat(this.#survey)) missing.push([key, wanted]);
    }
    report.categories = missing.length;
    for (const some of inChunks(missing, AT_ONCE)) {
      await writer?.write(async (tx) => {
        for (const [key, wanted] of some) this.#byKey.set(key, await this.#create(tx, wanted, slugs));
        await writer.added(tx, "category", this.idsOf(some.map(([key]) => key)));
      });
    }
  }

  idsOf(names: string[]): number[] {
    return [...new Set(names.flatMap((name) => this.#byKey.get(name.toLowerCase())?.id ?? []))];
  }

  /** Empty for a new one in a dry run. */
  slugOf(name: string): string {
    return this.#byKey.get(name.toLowerCase())?.slug ?? "";
  }

  /** Each section lists a category apart. The main one stands for them all, if it has any of its posts. */
  sectionOf(name: string): string {
    return this.#sections.get(name.toLowerCase()) ?? this.#importing.site.main_section;
  }

  addressOf(name: string): string | undefined {
    const slug = this.slugOf(name);
    return slug ? categoryAddress(this.sectionOf(name), slug, this.#importing.site.main_section) : undefined;
  }

  #wanted(): Map<string, Declared> {
    const { categories, usedCategories } = this.#survey;
    const named = [...usedCategories.keys()].map((name): Declared => {
      return { type: "category", name, description: "", addresses: [] };
    });
    const wanted = new Map<string, Declared>();
    for (const category of [...categories, ...named]) {
      const key = (category.key ?? category.name).toLowerCase();
      if (key.trim() && !wanted.has(key)) wanted.set(key, this.#withinLimits(category));
    }
    return wanted;
  }

  #withinLimits(category: Declared): Declared {
    const cut = (field: "name" | "description", limit: number) =>
      fitted(category[field], limit, (length) =>
        noteIn(this.#importing.report, { name: category.name.slice(0, 60) })(
          `The category’s ${field} was cut to ${length}.`,
          "detail",
        ),
      );
    return { ...category, name: cut("name", MAX_NAME), description: cut("description", MAX_DESCRIPTION) };
  }

  async #create(tx: Tx, wanted: Declared, taken: Set<string>): Promise<Category> {
    const { site } = this.#importing;
    const slug_style = wanted.key && wanted.slug ? "unicode" : site.slug_style;
    const own = await slugify(wanted.slug ?? "", slug_style);
    const slug = taken.has(own) ? "" : own;
    const category = await createCategory(tx, slug ? { ...site, slug_style } : site, { ...wanted, slug });
    taken.add(category.slug);
    return category;
  }
}
