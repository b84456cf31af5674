import { AuthorFields, MAX_BYLINES, updateAuthor } from "../../content/catalogue/authors.ts";
import {
  type Byline,
  bylineOf,
  freeBylineSlug,
  holdsEmail,
  MAX_NAME,
} from "../../content/catalogue/bylines.ts";
import { heirOfAuthor } from "../../content/catalogue/heirs.ts";
import { slugify } from "../../content/slugs.ts";
import type { Tx } from "../../db/tables.ts";
import type { Belongings, Author as Described, Entry } from "../items.ts";
import { fitted, noteIn } from "../report.ts";
import type { Note } from "../warnings.ts";
import type { Import } from "./context.ts";
import type { Library } from "./media/library.ts";
import type { Survey } from "./survey.ts";

type Known = Pick<Byline, "id" | "name" | "slug">;
type Author = Belongings["authors"][number];

const MAX_BIOGRAPHY = 2000;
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
        noteIn(this.#importing.report, { name: author.name })(
          `${FULL}, so this one was left out.`,
          "left-out",
        ),
      );
      if (id) this.#declared.set(author.slug, { ...author, id, isNew: !before.has(id) });
    }
  }

  /** Adds the authors whom another program describes, if a new post is theirs. */
  async describe(survey: Survey, library: Library, keepAddresses: boolean): Promise<void> {
    const names = new Set(
      survey.outlines.filter((one) => one.isNew && one.kind === "post").map(({ author }) => author),
    );
    for (const author of survey.authors) {
      const { name, slug = "" } = author;
      if (!names.delete(name) || holdsEmail(name) || name.length > MAX_NAME) continue;
      const known = this.knownAs(name);
      const profile = this.#profileOf(author, survey, library);
      // Each of their posts tells if there is no room.
      const id = known?.id ?? (await this.#idOf(name, keepAddresses ? slug : "", () => {}));
      if (id) this.#declared.set(`${id} ${name}`, { ...profile, name, slug, id, isNew: !known });
    }
  }

  knownAs(name: string): Known | undefined {
    return this.#known.find((byline) => byline.name === name);
  }

  #profileOf({ name, biography = "", picture, links = [] }: Described, survey: Survey, library: Library) {
    const note = (message: string) => noteIn(this.#importing.report, { name })(message, "detail");
    const file = picture ? library.outcomeOf(survey.links.resolve(picture)).file : undefined;
    if (picture && file?.kind !== "image")
      note("The author’s picture was left out. Add one under Settings → Authors.");
    const checked = (field: "biography" | "links", text: string): string => {
      const { data = "", error } = AuthorFields.shape[field].safeParse(text);
      if (error) note(`A part of the author’s profile was left out. ${error.issues[0]?.message}`);
      return data;
    };
    const onCut = (limit: string) => note(`The author’s biography was cut to ${limit}.`);
    return {
      biography: checked("biography", fitted(biography, MAX_BIOGRAPHY, onCut)),
      picture: file?.kind === "image" ? file.name : "",
      links: checked("links", links.filter((link) => checked("links", link)).join("\n")),
    };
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
      warn("Its author’s name is an e-mail address, so it has no byline.", "detail");
      return null;
    }
    const name = fitted(author, MAX_NAME, (length) =>
      warn(`Its author’s name was cut to ${length}.`, "detail"),
    );
    const declared = this.#declared.get(exact?.authorSlug ?? "");
    if (declared?.name === name) return declared.id;
    return this.#idOf(name, exact?.authorSlug ?? "", () => warn(`${FULL}, so it has no byline.`, "detail"));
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
