import { hash } from "node:crypto";
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { isGenerated, splitPaged } from "../addresses.ts";
import type { Section } from "../sections/sections.ts";
import { mayOpen } from "../sites/roles.ts";
import type { Site } from "../sites/site.ts";
import { firstFreeSlug, slugify, typedSlug } from "../slugs.ts";
import { type EntryRow, nameOf } from "./entry.ts";
import { INDEX } from "./home-page.ts";
import { holderOf, ownAddress, withPath } from "./paths.ts";

/** An entry about to be stored. A new one has no id. */
export type Candidate = Pick<EntryRow, "guid" | "kind" | "title" | "path" | "section_id" | "published_at"> & {
  id?: number;
};

/** Posts and pages share one namespace, trash included. */
export class EntrySlugs {
  readonly #db: Db;
  readonly #site: Site;
  readonly #sections: Section[];

  constructor(db: Db, site: Site, sections: Section[]) {
    this.#db = db;
    this.#site = site;
    this.#sections = sections;
  }

  /** A free slug made from the title, or else from the guid, which never changes. */
  async fromTitle(entry: Candidate): Promise<string> {
    const noun = entry.kind === "post" ? "note" : "page";
    const base =
      (await slugify(entry.title, this.#site.slug_style)) ||
      `${noun}-${hash("sha1", entry.guid).slice(0, 7)}`;
    return this.firstFree(entry, base);
  }

  /** A tidy slug as it is if free, else with a number. */
  firstFree(entry: Candidate, base: string): Promise<string> {
    return firstFreeSlug(base, async (slug) => !(await this.#objection(entry, slug)));
  }

  /** A slug that the writer chose is never swapped for another: it is taken or refused. */
  async fromTyped(entry: Candidate, typed: string): Promise<string> {
    return this.check(
      entry,
      await typedSlug(typed, this.#site.slug_style, entry.kind === "page" ? "._" : ""),
    );
  }

  async check(entry: Candidate, slug: string): Promise<string> {
    const objection = await this.#objection(entry, slug);
    if (objection) throw new Invalid(objection, "slug");
    return slug;
  }

  async #objection(entry: Candidate, slug: string): Promise<string | undefined> {
    const other = await this.#db
      .selectFrom("entries")
      .select(["id", "kind", "title", "slug", "deleted_at", "author_id"])
      .where("site_id", "=", this.#site.id)
      .where("slug", "=", slug)
      .executeTakeFirst();
    if (other && other.id !== entry.id) {
      if (!mayOpen(this.#site, other)) return `The slug ${slug} is taken. Choose another.`;
      const where = other.deleted_at ? ", in the trash," : "";
      return `The ${other.kind} “${nameOf(other)}”${where} already uses the slug ${slug}. Choose another.`;
    }
    return entry.path ? undefined : this.#objectionToAddress(entry, slug);
  }

  async #objectionToAddress(entry: Candidate, slug: string): Promise<string | undefined> {
    const site = this.#site;
    const address = ownAddress(site, this.#sections, { ...entry, slug });
    const refusal = (reason: string): string =>
      `The ${entry.kind} would be at ${address}, ${reason}. Choose another slug.`;
    const holder = (await withPath(this.#db, site, address)).find(({ id }) => id !== entry.id);
    if (holder) return refusal(`which belongs to ${holderOf(site, holder)}`);
    const sections = this.#sections.map((section) => section.slug);
    if (entry.kind === "post" && isGenerated(address, site, sections))
      return refusal(
        splitPaged(address, site.paginate_path)
          ? "where Pressrun puts a list’s page of that number"
          : "where Pressrun puts a list",
      );
    const isRival = address === INDEX && site.home_page_id !== null && site.home_page_id !== entry.id;
    return isRival ? refusal("and another page is the home page") : undefined;
  }
}
