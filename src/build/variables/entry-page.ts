import { decodeHTMLAttribute } from "entities";
import { commentUrl } from "../../content/addresses.ts";
import { FIELDS } from "../../content/entries/fields.ts";
import { isIcon } from "../../markdown/find-pictures.ts";
import { punctuationOf } from "../../markdown/options.ts";
import { plainText } from "../../markdown/plain-text.ts";
import { punctuate } from "../../markdown/punctuation/punctuate.ts";
import { type Title, typesetTitle } from "../../markdown/punctuation/title.ts";
import { countWords } from "../../markdown/word-count.ts";
import { Safe } from "../../themes/escaping.ts";
import { seal } from "../../themes/variables.ts";
import type { Fact } from "../graph/facts.ts";
import type { Column, PlacedEntry, PublicEntry } from "../snapshot/entries.ts";
import type { TextFacts } from "../texts/rendered.ts";
import { type CommentPage, commentPageOf } from "./comments/pages.ts";
import type { CommentView } from "./comments/parts.ts";
import { type CommentVariables, threadComments } from "./comments/threads.ts";
import { oneForEachLanguage, SeriesPart } from "./companions.ts";
import { CustomValues, type ShownField } from "./custom-fields.ts";
import { type Image, pictureOf, useMedia, variableOf } from "./images.ts";
import { type Enclosure, enclosuresIn, imageAt, publishedHtml, scriptUrl } from "./links.ts";
import { Page, type View } from "./page.ts";
import type { Scope } from "./scope.ts";
import { type SharingImage, sharingImage } from "./sharing.ts";

/** What each fact about an entry covers. To read a column under another fact would leave pages stale. */
interface Covered {
  place: PlacedEntry;
  card: Pick<PublicEntry, Column<"card">>;
  text: Pick<PublicEntry, Column<"text"> | "id" | "published_at">;
  comments: Pick<PublicEntry, "comments">;
  around: Pick<PublicEntry, "id" | "section_id" | "translation_of">;
}
type Aspect = keyof Covered;

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** A post or a page. It holds only an id, so it stays good as the entry is edited. */
export class EntryPage extends Page {
  readonly #scope: Scope;
  readonly #id: number;
  readonly #commentView: CommentView | undefined;
  readonly #facts: Record<Aspect, Fact | undefined> = {
    place: undefined,
    card: undefined,
    text: undefined,
    comments: undefined,
    around: undefined,
  };

  static {
    for (const field of FIELDS) {
      const { name, affects, variable } = field;
      if (!variable || Object.hasOwn(EntryPage.prototype, variable)) continue;
      if (affects === "nothing") throw new Error(`Themes read ${name}, so it must affect something.`);
      Object.defineProperty(EntryPage.prototype, variable, {
        get(this: EntryPage) {
          const entry: Record<string, unknown> = this.#read(affects);
          return variableOf(this.#scope, field, entry[name]);
        },
      });
    }
  }

  constructor(scope: Scope, key: string, view?: View) {
    super(scope, key, view);
    this.#scope = scope;
    this.#commentView = view?.comments;
    this.#id = Number(key.slice("entry:".length));
  }

  #read<Kind extends Aspect>(kind: Kind): Covered[Kind] {
    const entry = this.#scope.model.entries.get(this.#id);
    if (!entry) throw new Error(`Entry ${this.#id} is not public.`);
    const fact = this.#facts[kind];
    if (fact !== undefined) this.#scope.facts.reread(fact);
    else this.#facts[kind] = this.#scope.facts.read(`${kind}:${this.#id}`);
    return entry;
  }

  #text(): TextFacts {
    return this.#scope.texts.about(this.#read("text").id);
  }

  /** None for a title that is shown as it was typed. */
  #typeset(): Title | undefined {
    const language = punctuationOf(this.#scope.model.site, this.Language);
    return language ? typesetTitle(this.#read("card").title, language) : undefined;
  }

  #neighbour(side: "next" | "previous"): Page | undefined {
    const id = this.#scope.model.placement.around(this.#read("around"))[side];
    return id === undefined ? undefined : this.#scope.page(`entry:${id}`);
  }

  get Kind(): "single" {
    return "single";
  }

  override get IsHome(): boolean {
    return this.#id === this.#scope.model.site.home_page_id;
  }

  get MetaTitle(): string {
    return this.#read("card").meta_title || (this.IsHome ? this.#scope.variables.Title : "");
  }

  get Type(): string {
    return this.#read("place").kind;
  }

  get Address(): string {
    return this.#scope.model.addressOf(this.#read("place"));
  }

  get Id(): string {
    const { guid, feed_id } = this.#read("card");
    if (feed_id) return feed_id;
    return UUID.test(guid)
      ? `urn:uuid:${guid}`
      : `urn:pressrun:${this.#scope.model.site.guid}:${encodeURIComponent(guid)}`;
  }

  get Title(): string {
    return this.#typeset()?.text ?? this.#read("card").title;
  }

  override get TitleHtml(): Safe {
    const html = this.#typeset()?.html;
    return html ? new Safe(html, "html") : super.TitleHtml;
  }

  get LinkTitle(): string {
    if (this.Title) return this.Title;
    const letters = [...this.Summary];
    return (letters.length > 60 ? `${letters.slice(0, 59).join("").trimEnd()}…` : this.Summary) || this.Slug;
  }

  get Language(): string {
    const [{ language }, { section_id }] = [this.#read("card"), this.#read("place")];
    return this.#scope.model.languageOf({ language, section_id });
  }

  get Slug(): string {
    return this.#read("place").slug;
  }

  get Section(): string {
    return this.#scope.model.sections.get(this.#read("place").section_id ?? 0)?.slug ?? "";
  }

  get Parent(): Page | undefined {
    const { section_id } = this.#read("place");
    return section_id === null ? undefined : this.#scope.page(`section:${section_id}`);
  }

  get Date(): string {
    return this.#read("place").published_at;
  }

  get Lastmod(): string {
    const { updated_at, published_at } = this.#read("text");
    // A scheduled entry was last saved before its date.
    if (updated_at < published_at) return published_at;
    return updated_at;
  }

  get ContentPreRendered(): Safe {
    const { id } = this.#read("text");
    const { newsletter, logo } = this.#scope.model.site;
    // A mail shows these, even if the theme does not.
    if (newsletter) for (const name of [logo, this.#read("card").cover]) useMedia(this.#scope, name);
    return new Safe(publishedHtml(this.#scope, this.#scope.texts.html(id), this.#text(), this), "html");
  }

  get Plain(): string {
    return plainText(this.#scope.texts.html(this.#read("text").id));
  }

  get Summary(): string {
    const { summary } = this.#read("text");
    const language = punctuationOf(this.#scope.model.site, this.Language);
    return (language ? punctuate(summary, language) : summary) || this.#text().summary;
  }

  /** A typed summary, to show above the text. An imported one often only repeats how the text begins. */
  get Standfirst(): string {
    const { summary } = this.#read("text");
    const opening = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, "").slice(0, 30);
    return summary === "" || opening(this.#text().summary).startsWith(opening(summary)) ? "" : this.Summary;
  }

  get WordCount(): number {
    const text = this.#text();
    text.wordCount ??= countWords(this.#scope.texts.html(this.#id));
    return text.wordCount;
  }

  get ReadingTime(): number {
    return Math.max(1, Math.round(this.WordCount / 230));
  }

  get Headings(): { Level: number; Id: string; Title: string; Direction: string | undefined }[] {
    return this.#text().headings.map(({ level, id, text, direction }) => ({
      Level: level,
      Id: id,
      Title: text,
      Direction: direction,
    }));
  }

  get Categories(): Page[] {
    const { section_id, category_ids, unlisted } = this.#read("place");
    // Their order follows their names.
    for (const id of category_ids) this.#scope.facts.read(`category:${id}`);
    // A category that has only unlisted posts has no page to link to.
    return category_ids
      .filter((id) => !unlisted || this.#scope.lists.count(`term:${section_id}:${id}`) > 0)
      .toSorted(this.#scope.model.categoryOrder)
      .map((id) => this.#scope.page(`term:${section_id}:${id}`));
  }

  get Author(): Page | undefined {
    const { byline_id, unlisted } = this.#read("place");
    if (byline_id === null) return undefined;
    this.#scope.facts.read(`byline:${byline_id}`);
    if (!this.#scope.model.bylines.has(byline_id)) return undefined;
    const key = `author:${byline_id}`;
    return this.#scope.page(unlisted && this.#scope.lists.count(key) === 0 ? `${key}:0` : key);
  }

  get Image(): Image | undefined {
    const { og_image, cover } = this.#read("card");
    return pictureOf(this.#scope, og_image) ?? pictureOf(this.#scope, cover);
  }

  get SharingImage(): SharingImage | undefined {
    const { og_image, cover } = this.#read("card");
    return sharingImage(this.#scope, [og_image, cover]);
  }

  get Params(): Record<string, unknown> | undefined {
    const { fields } = this.#read("card");
    return fields === "{}" ? undefined : CustomValues.in(this.#scope).params(this.#read("place"), fields);
  }

  get Fields(): ShownField[] {
    const { fields } = this.#read("card");
    return fields === "{}" ? [] : CustomValues.in(this.#scope).shown(this.#read("place"), fields);
  }

  /** Empty unless the theme offers the one that was chosen. */
  get Template(): string {
    const { templates } = this.#scope.model.theme.manifest;
    if (!templates) return "";
    const { template } = this.#read("card");
    return Object.hasOwn(templates[this.#read("place").kind] ?? {}, template) ? template : "";
  }

  get Enclosures(): Enclosure[] {
    return enclosuresIn(this.#scope, this.#scope.texts.html(this.#read("text").id));
  }

  get Picture(): Image | undefined {
    return this.#pictures().next().value;
  }

  get Pictures(): Image[] {
    return [...this.#pictures()];
  }

  /** The cover, and then the text's pictures from the library, each once. It reads no further than it is asked. */
  *#pictures(): Generator<Image, undefined> {
    const cover = pictureOf(this.#scope, this.#read("card").cover);
    if (cover) yield cover;
    const seen = new Set([cover?.Permalink]);
    for (const { src, alt } of this.#text().pictures) {
      const image = imageAt(this.#scope, src);
      if (!image?.Width || isIconImage(image) || seen.has(image.Permalink)) continue;
      seen.add(image.Permalink);
      yield { ...image, Alt: decodeHTMLAttribute(alt) || image.Alt };
    }
  }

  /** Nil unless the entry has a picture that the script would open. */
  get PictureScript(): string | undefined {
    const scope = this.#scope;
    const opens =
      pictureOf(scope, this.#read("card").cover) ||
      this.#text().pictures.some(({ src, leadsAway }) => !leadsAway && !isIconImage(imageAt(scope, src)));
    return opens ? scriptUrl(scope, "pictures.js") : undefined;
  }

  get Prev(): Page | undefined {
    return this.#neighbour("previous");
  }

  get Next(): Page | undefined {
    return this.#neighbour("next");
  }

  get Related(): Page[] {
    const { related } = this.#scope.model.placement.around(this.#read("around"));
    return related.map((id) => this.#scope.page(`entry:${id}`));
  }

  get Series(): SeriesPart[] {
    const scope = this.#scope;
    const { section_id, category_ids, unlisted } = this.#read("place");
    for (const id of category_ids) scope.facts.read(`category:${id}`);
    return category_ids
      .filter((id) => !unlisted && scope.model.categories.get(id)?.is_series)
      .sort(scope.model.categoryOrder)
      .map((id) => new SeriesPart(scope, `term:${section_id}:${id}`, scope.page(Page.keyOf(this))));
  }

  get Translations(): Page[] {
    const ids = this.#scope.model.placement.versionsOf(this.#read("around"));
    if (ids.length < 2) return [];
    return oneForEachLanguage(
      this.#scope.page(Page.keyOf(this)),
      ids.map((id) => this.#scope.page(`entry:${id}`)),
    );
  }

  get Comments(): CommentVariables[] {
    return this.#scope.model.site.comments ? threadComments(this.#read("comments").comments) : [];
  }

  get CommentPage(): CommentPage {
    const view = this.#scope.model.site.comments ? this.#commentView : undefined;
    return view
      ? commentPageOf(this.#scope, this.#id, this.Address, view)
      : { Comments: this.Comments, Current: 1 };
  }

  get CommentCount(): number {
    return this.#scope.model.site.comments ? this.#read("comments").comments.length : 0;
  }

  get CommentForm(): { Action: string; Entry: string } | undefined {
    const { site, installation } = this.#scope.model.snapshot;
    if (!site.comments) return undefined;
    const { allow_comments, guid } = this.#read("card");
    return allow_comments ? { Action: commentUrl(installation, site.slug), Entry: guid } : undefined;
  }

  get ContactForm(): { Action: string; Entry: string } | undefined {
    const { site, installation } = this.#scope.model.snapshot;
    const { show_contact_form, guid } = this.#read("card");
    return show_contact_form
      ? { Action: `${installation.url}/contact/${site.slug}`, Entry: guid }
      : undefined;
  }
}
seal(EntryPage);

function isIconImage(image: Image | undefined): boolean {
  return isIcon(image?.Width ?? 0, image?.Height ?? 0);
}
