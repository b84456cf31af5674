import { MAX_BYLINES, updateAuthor } from "../../content/authors.ts";
import { type Byline, bylineOf, freeBylineSlug, holdsEmail, MAX_NAME } from "../../content/bylines.ts";
import { heirOfAuthor } from "../../content/heirs.ts";
import { slugify } from "../../content/slugs.ts";
import type { Tx } from "../../db/tables.ts";
import type { Belongings, Entry } from "../items.ts";
import { fitted, warnAbout } from "../report.ts";
import type { Note } from "../warnings.ts";
import type { Import } from "./context.ts";

type Known = Pick<Byline, "id" | "name" | "slug">;
type Author = Belongings["authors"][number];

const FULL = `A site has ${MAX_BYLINES} authors at most`;

/** The site's byline for each of the source's authors. Those that it lacks are added as guests. */
export class Bylines {
  readonly #importing: Import;
  readonly #known: Known[];
  readonly #declared = new Map<string, Author & { id: number; isNew: boolean }>();
  #importers: number | undefined;

  constructor(importing: Import, known: Known[]) {
    this.#importing = importing;
    this.#known = known;
  }

  static async read(importing: Import): Promise<Bylines> {
    const rows = importing.db
      .selectFrom("bylines")
      .select(["id", "name", "slug"])
      .where("site_id", "=", importing.site.id);
    return new Bylines(importing, await rows.orderBy("id").execute());
  }

  /** Adds the authors of Pressrun's own export, those without posts too. */
  async declare(authors: Author[]): Promise<void> {
    const before = new Set(this.#known.map(({ id }) => id));
    for (const author of authors) {
      const id = await this.#idOf(author.name, author.slug, () =>
        warnAbout(this.#importing.report, author.name, `${FULL}, so this one was left out.`),
      );
      if (id) this.#declared.set(author.slug, { ...author, id, isNew: !before.has(id) });
    }
  }

  /** By the author's slug in the export. */
  declaredId(slug: string): number | undefined {
    return this.#declared.get(slug)?.id;
  }

  /** An author whom the site already had keeps their profile, unless the site is blank and they have none. */
  async storeProfiles(tx: Tx, isBlank: boolean, imageName: (exported: string) => string): Promise<void> {
    const { site } = this.#importing;
    for (const { id, isNew, biography, picture, links } of this.#declared.values()) {
      if (!(biography || picture || links) || !(isNew || isBlank)) continue;
      const own = await tx
        .selectFrom("bylines")
        .selectAll()
        .where((row) => row.and({ site_id: site.id, id }))
        .executeTakeFirst();
      if (own && !(own.biography || own.picture || own.links))
        await updateAuthor(tx, site, id, { biography, picture: picture && imageName(picture), links });
    }
  }

  async idFor({ kind, author, exact }: Entry, warn: Note): Promise<number | null> {
    if (kind === "page") return null;
    if (!author) return exact ? null : this.#importersOwn();
    if (holdsEmail(author)) {
      warn("Its author’s name is an e-mail address, so it has no byline.");
      return null;
    }
    const name = fitted(author, MAX_NAME, (length) => warn(`Its author’s name was cut to ${length}.`));
    const declared = this.#declared.get(exact?.authorSlug ?? "");
    if (declared?.name === name) return declared.id;
    return this.#idOf(name, exact?.authorSlug ?? "", () => warn(`${FULL}, so it has no byline.`));
  }

  async #idOf(name: string, wished: string, onFull: () => void): Promise<number | null> {
    const slug = await slugify(wished, "unicode");
    const namesakes = this.#known.filter((byline) => byline.name === name);
    const isFree = slug !== "" && !this.#known.some((byline) => byline.slug === slug);
    // In an export, two authors of one name differ by their slugs.
    const known = namesakes.find((byline) => byline.slug === slug) ?? (isFree ? undefined : namesakes[0]);
    if (known) return known.id;
    const { db, site } = this.#importing;
    const heir = !slug && (await heirOfAuthor(db, site, name));
    if (heir) return heir;
    if (this.#known.length >= MAX_BYLINES) {
      onFull();
      return null;
    }
    return (
      (await this.#importing.writer?.write((tx) => this.#add(tx, name, isFree ? slug : undefined))) ?? null
    );
  }

  async #importersOwn(): Promise<number | null> {
    const { writer, site, authorId } = this.#importing;
    if (authorId) this.#importers ??= (await writer?.write((tx) => bylineOf(tx, site, authorId)))?.id;
    return this.#importers ?? null;
  }

  async #add(tx: Tx, name: string, slug: string | undefined): Promise<number> {
    const { site, writer } = this.#importing;
    const byline = await tx
      .insertInto("bylines")
      .values({ site_id: site.id, name, slug: slug ?? (await freeBylineSlug(tx, site, name)) })
      .returningAll()
      .executeTakeFirstOrThrow();
    await writer?.added(tx, "byline", [byline.id]);
    this.#known.push(byline);
    return byline.id;
  }
}
