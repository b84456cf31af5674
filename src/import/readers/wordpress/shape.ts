// What an export tells of the blog as a whole, only through its items' links.
import type { XmlElement } from "../../input/xml-builder.ts";
import type { Address, Section, SiteFacts } from "../../items.ts";
import { addressOf } from "../../links/addresses.ts";

/** Items that are WordPress's or a plugin's own records, not something that an author wrote. */
export const MACHINERY =
  /^(wp_|nav_menu_item|revision|custom_css|customize_|oembed_|acf|feedback|flamingo_|shop_|user_request)/;

/** An export does not say which types are public, and some that are not have a permalink all the same. */
const NOT_FOR_READERS =
  /^(wpcf7|wpforms|nf_|frm_|edd_|give_|wc_|jp_|et_|fl-|elementor|tablepress|amp_|mc4wp|scheduled-action)|(^|[_-])(order|refund|payment|invoice|transaction|donation|coupon|customer|client|booking|reservation|appointment|attendee|rsvp|registration|application|applicant|resume|ticket|lead|contact|[ei]nquiry|message|e?mail|form|entry|entrie|submission|response|feedback|subscriber|subscription|member|membership|user|private|internal|log|template|layout|library|block|popup|snippet|field|variation|redirect|rule)s?($|[_-])/;

const FEEDS =
  `/feed/ /feed/atom/ /feed/rss/ /feed/rss2/ /feed/rdf/ /comments/feed/ /?feed=rss2 /?feed=rss /?feed=atom
  /?feed=comments-rss2`.split(/\s+/);

export class Shape {
  /** The id of the page whose link is the blog's own. */
  homePage: string | undefined;
  /** By post type. */
  readonly sections = new Map<string, Section>();
  #emptyPage: { id: string; address: Address } | undefined;
  /** Squarespace alone writes links without a host, and has its posts under a folder. */
  #squarespaceBlog: string | undefined;

  add(item: XmlElement, type: string, baseUrl: string | undefined): void {
    const address = addressOf(item.text("link"), baseUrl);
    if (!address || item.text("wp:status") !== "publish") return;
    const isEmpty = !item.child("content:encoded")?.content.trim();
    if (type === "page") {
      const id = item.text("wp:post_id");
      if (address === "/") this.homePage ??= id;
      else if (isEmpty && /^\/(blog|news|posts|journal|articles)\/?$/.test(address))
        this.#emptyPage ??= { id, address };
    } else if (type === "post") {
      if (item.text("link").startsWith("/")) this.#squarespaceBlog ??= /^\/\D[^/]*(?=\/.)/.exec(address)?.[0];
    } else if (!isEmpty && !address.includes("?") && !MACHINERY.test(type) && !NOT_FOR_READERS.test(type)) {
      if (!this.sections.has(type)) this.sections.set(type, sectionOf(type, address));
    }
  }

  /** Beside a home page, WordPress needs a page with no text, in whose place it lists the posts. */
  get postsPage(): { id: string; address: Address } | undefined {
    return this.homePage ? this.#emptyPage : undefined;
  }

  addresses(): Pick<SiteFacts, "feeds" | "spellings"> {
    const blog = this.#squarespaceBlog;
    if (blog) return { feeds: [`${blog}?format=rss`, `${blog}/rss.xml`], spellings: { lists: [`${blog}/`] } };
    return {
      feeds: FEEDS,
      spellings: {
        lists: this.postsPage ? [this.postsPage.address] : [],
        dates: ["/:year/", "/:year/:month/", "/:year/:month/:day/", "/?m=:year", "/?m=:year:month"],
        listPages: ["page/:n/"],
        listFeeds: ["feed/"],
        postParts: ["feed/", ":n/", "comment-page-:n/", "amp/"],
      },
    };
  }

  /** Of the list of a category or tag, where that is not WordPress's. */
  listOf(taxonomy: string, name: string): Address[] {
    const blog = this.#squarespaceBlog;
    return blog ? [`${blog}/${taxonomy}/${name.replaceAll(" ", "+")}`] : [];
  }
}

function sectionOf(type: string, address: Address): Section {
  const folder = /^\/([^/\d][^/]*)\/./.exec(address)?.[1];
  const slug = folder ?? type.replace(/^jetpack-/, "");
  const title = slug.replace(/[_-]+/g, " ").replace(/^./, (letter) => letter.toUpperCase());
  return { slug, title, address: folder && `/${folder}/` };
}
