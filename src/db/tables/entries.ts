import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface EntryTables {
  sections: {
    id: Generated<number>;
    site_id: number;
    slug: string;
    title: string;
    description: string;
    page_size: number | null;
    /** Markdown, shown above the first page of its list. */
    introduction: Generated<string>;
    /** Empty leaves the theme's own. */
    layout: Generated<"" | "list" | "grid">;
    /** `manual` goes by its posts' `position`. */
    post_order: Generated<"newest" | "oldest" | "manual">;
    in_main_feed: Generated<Flag>;
    /** Empty for the site's. */
    language: Generated<string>;
    /** JSON: the custom fields that its posts have. */
    fields: Generated<string>;
  };
  /** Every column is declared in content/entries/fields.ts too. */
  entries: {
    id: Generated<number>;
    site_id: number;
    guid: string;
    /** What an imported post was called in its old feed. Empty for any other. */
    feed_id: string;
    kind: "post" | "page";
    /** Null for a page. */
    section_id: number | null;
    /** The user whose own it is. Readers never see it. */
    author_id: number | null;
    /** Null for a page. */
    byline_id: number | null;
    title: string;
    slug: string;
    /** An address of its own, from the site's root and not percent-encoded. Empty, the slug gives it one. */
    path: string;
    /** The entry that this one translates. That entry is itself no translation. */
    translation_of: number | null;
    status: "draft" | "published";
    /** Null until the entry is dated or first published. */
    published_at: Instant | null;
    updated_at: Instant;
    deleted_at: Instant | null;
    /** What the admin's list orders by: the date, or failing that the last save. */
    listed_at: Instant;
    /** Raised by every save, so that a save over a newer one is noticed. */
    version: number;
    /** The publish request in which the entry last changed. */
    changed: number;
    page_type: number;
    position: number;
    show_in_nav: Flag;
    show_toc: Flag;
    show_updated: Flag;
    show_friends: Flag;
    show_contact_form: Flag;
    allow_comments: Flag;
    pinned: Flag;
    unlisted: Flag;
    meta_title: string;
    canonical_url: string;
    /** Empty for its section's, or else the site's. */
    language: string;
    /** Names in the site's media library, or empty. The second may be an `https:` URL instead. */
    cover: string;
    og_image: string;
    /** On a draft that waits for an editor. */
    review_requested: Flag;
    /** JSON: the values of its custom fields, by name. */
    fields: string;
    /** One of the theme's, or empty for the usual one. */
    template: string;
    /** The import that brought the entry. It stays unpublished until that import is done. */
    import_id: number | null;
    summary: string;
    body: string;
  };
  categories: {
    id: Generated<number>;
    site_id: number;
    name: string;
    slug: string;
    description: string;
    is_series: Generated<Flag>;
  };
  entry_categories: { entry_id: number; category_id: number };
  /**
   * A redirect names what it leads to, not where that is today, so none can form a chain:
   * an entry, a section's list, a category's list in a section, an author's list, or else a URL.
   */
  /** A row names an entry or a list, not its present address, so no chain can form. */
  redirects: {
    id: Generated<number>;
    site_id: number;
    /** An address inside the site, not percent-encoded. It may end in a query. */
    source: string;
    entry_id: number | null;
    section_id: number | null;
    category_id: number | null;
    byline_id: number | null;
    url: string | null;
    created_at: Instant;
  };
}
