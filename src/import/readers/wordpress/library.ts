import { htmlToText, titleText } from "../../../markdown/from-html/text.ts";
import { detached } from "../../input/text.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { Address, Category, Media, MenuLink, SiteFacts } from "../../items.ts";
import { addressesOf, baseUrlOf, percentDecoded } from "../../links/addresses.ts";
import type { Reading } from "../reader.ts";
import { Clock } from "../zone.ts";
import { type MenuItem, Menus } from "./menus.ts";
import { metaOf } from "./meta.ts";
import { People } from "./people.ts";
import { Shape } from "./shape.ts";

export interface Attachment {
  url: string;
  alt: string;
  caption: string;
  order: number;
  links: string[];
}

interface Term {
  id?: string;
  taxonomy: string;
  slug: string;
  name: string;
  description?: string;
  parent?: string;
}

/** The elements that declare a term, and their names for its slug, name, description and parent. */
const TERM_PARTS = new Map([
  ["wp:category", ["category_nicename", "cat_name", "category_description", "category_parent"]],
  ["wp:tag", ["tag_slug", "tag_name", "tag_description"]],
  ["wp:term", ["term_slug", "term_name", "term_description", "term_parent"]],
]);

/** The taxonomy of an item's `<category>`. Post formats, languages and the like are not subjects. */
export function taxonomyOf({ attributes: { domain = "category" } }: XmlElement): string | undefined {
  if (/^(post_format|nav_menu|wp_|language|post_translations|author|product_(type|visibility))/.test(domain))
    return undefined;
  return domain === "post_tag" ? "tag" : domain;
}

export function typeOf(item: XmlElement): string {
  return item.text("wp:post_type").toLowerCase() || "post";
}

/** What entries refer to. It may come after them, or in another file, so a first pass gathers it. */
export class Library {
  readonly site: SiteFacts = { type: "site" };
  readonly attachments = new Map<string, Attachment>();
  readonly attachmentsByParent = new Map<string, Attachment[]>();
  readonly reusableBlocks = new Map<string, string>();
  readonly menus = new Menus();
  readonly people = new People();
  readonly shape = new Shape();
  readonly #clock = new Clock();
  readonly #terms = new Map<string, Term>();
  readonly #termsById = new Map<string | undefined, Term>();

  add(element: XmlElement): void {
    const { name } = element;
    const { site } = this;
    if (name === "item") this.#addItem(element);
    else if (name === "wp:author") this.people.addAuthor(element);
    else if (name === "title" || name === "description" || name === "language")
      site[name] = titleText(element.text()) || undefined;
    else if (name === "link") site.baseUrl ??= baseUrlOf(element.text());
    else if (name === "wp:base_blog_url") site.baseUrl = baseUrlOf(element.text()) ?? site.baseUrl;
    else if (TERM_PARTS.has(name)) this.#declareTerm(element);
  }

  /** An entry's key, from its id. */
  keyOf(id: string): string {
    return `wordpress:${this.site.baseUrl?.replace(/^\w+:\/\/(www\.)?/, "") ?? ""}${id}`;
  }

  facts({ warn, keepAddresses }: Reading): SiteFacts {
    const { homePage, postsPage } = this.shape;
    const linkOf = ({ label, url, post, term }: MenuItem): MenuLink => {
      if (keepAddresses && postsPage && post === postsPage.id) return { label, url: postsPage.address };
      if (post) return { label, url: "", entry: this.keyOf(post) };
      const listed = term ? this.#termsById.get(term) : undefined;
      if (listed) return { label: label || listed.name, url: this.#addressesOf(listed)[0] ?? "" };
      return { label, url: url === "#" ? "" : url };
    };
    return {
      ...this.site,
      ...this.shape.addresses(),
      timezone: this.#clock.zone(),
      menus: this.menus.chosen(linkOf, warn),
      homePage: homePage && this.keyOf(homePage),
    };
  }

  *categories(): Generator<Category> {
    for (const term of this.#terms.values()) {
      const { name, slug, description = "" } = term;
      const addresses = this.#addressesOf(term);
      yield { type: "category", name, slug: percentDecoded(slug), description, addresses };
    }
  }

  *media(): Generator<Media> {
    for (const { url, alt, links } of this.attachments.values()) {
      yield {
        type: "media",
        destination: url,
        alt,
        addresses: [...new Set(addressesOf(links, this.site.baseUrl))],
      };
    }
  }

  #addressesOf(term: Term): Address[] {
    const { id, taxonomy, slug, name } = term;
    const line = [term];
    for (let next = this.#parentOf(term); next && line.length < 20; next = this.#parentOf(next))
      line.unshift(next);
    const paths = new Set([line.map((each) => each.slug).join("/"), slug]);
    const short = { category: id && `/?cat=${id}`, tag: `/?tag=${slug}` }[taxonomy] ?? "";
    const own = [...paths].map((path) => `/${taxonomy}/${path}/`);
    return addressesOf([...this.shape.listOf(taxonomy, name), ...own, short]);
  }

  #parentOf({ taxonomy, parent }: Term): Term | undefined {
    return this.#terms.get(`${taxonomy}/${parent ?? ""}`);
  }

  #declareTerm(element: XmlElement): void {
    const text = (name: string) => element.text(`wp:${name}`);
    const taxonomy = text("term_taxonomy").replace("post_", "") || element.name.replace("wp:", "");
    const [slug = "", name = "", description = "", parent] = TERM_PARTS.get(element.name)?.map(text) ?? [];
    if (taxonomy === "category" || taxonomy === "tag")
      this.#addTerm({
        id: text("term_id"),
        taxonomy,
        slug,
        name,
        description: htmlToText(description),
        parent,
      });
  }

  #addTerm(given: Term): void {
    const key = `${given.taxonomy}/${given.slug}`;
    if (!given.slug || this.#terms.has(key)) return;
    const term = { ...given, slug: detached(given.slug), name: titleText(given.name || given.slug) };
    this.#terms.set(detached(key), term);
    this.#termsById.set(term.id, term);
  }

  #addItem(item: XmlElement): void {
    const id = item.text("wp:post_id");
    const type = typeOf(item);
    if (type === "attachment") this.#addAttachment(id, item);
    else if (type === "wp_block" && item.text("wp:status") === "publish")
      this.reusableBlocks.set(id, item.text("content:encoded"));
    else if (type === "nav_menu_item") this.menus.addItem(item);
    else if (type === "wp_navigation") this.menus.addBlocks(item);
    else this.shape.add(item, type, this.site.baseUrl);
    if (type !== "post" && type !== "page") return;

    this.people.addEntry(item);
    this.#clock.add(item.text("wp:post_date"), item.text("wp:post_date_gmt"));
    for (const term of item.all("category")) {
      const taxonomy = taxonomyOf(term);
      if (taxonomy) this.#addTerm({ taxonomy, slug: term.attributes.nicename ?? "", name: term.text() });
    }
  }

  #addAttachment(id: string, item: XmlElement): void {
    const url = item.text("wp:attachment_url") || item.text("guid");
    const links = [url, item.text("link"), `/?p=${id}`];
    const alt = metaOf(item, "_wp_attachment_image_alt")[0] ?? "";
    const attachment = {
      url,
      alt,
      links,
      caption: item.text("excerpt:encoded"),
      order: Number(item.text("wp:menu_order")),
    };
    if (!url || this.attachments.has(id)) return;
    this.attachments.set(id || url, attachment);
    const parent = item.text("wp:post_parent");
    if (!this.attachmentsByParent.get(parent)?.push(attachment))
      this.attachmentsByParent.set(parent, [attachment]);
  }
}
