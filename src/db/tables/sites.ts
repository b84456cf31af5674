import type { Generated } from "kysely";
import type { Flag } from "../../fields.ts";
import type { Instant } from "../../time.ts";

export interface SiteTables {
  /** One row: what the server last started with, so that a build needs nothing but the database. */
  installation: { id: 1; url: string; sites_domain: string; release: string };
  /** The admin's host names and the sites domains that it had before. */
  former_hosts: { kind: "admin" | "sites"; name: string };
  /** These lead to their site, and no other may take them. They must stay while it does, since its `folder` may be one. */
  former_slugs: { slug: string; site_id: number };
  /** Every column is declared in content/sites/fields.ts too. */
  sites: {
    id: Generated<number>;
    guid: string;
    slug: string;
    /** Its first slug, under which its files are stored for good. No two sites may share it. */
    folder: string;
    title: string;
    description: Generated<string>;
    /** Empty means the site's address on the built-in host. */
    url: Generated<string>;
    language: Generated<string>;
    timezone: Generated<string>;
    slug_style: Generated<"ascii" | "unicode">;
    permalink: Generated<string>;
    posts_per_page: Generated<number>;
    paginate_path: Generated<string>;
    /** JSON: how its lists were split into pages before, newest first. */
    former_paging: Generated<string>;
    /** The page that is at `/`. */
    home_page_id: number | null;
    /** The slug of the section that cannot be deleted, and whose categories are at `/categories/`. */
    main_section: Generated<string>;
    /** JSON: the custom fields that its pages have. */
    page_fields: Generated<string>;
    search: Generated<Flag>;
    comments: Generated<Flag>;
    visibility: Generated<"public" | "hidden" | "private">;
    newsletter: Generated<Flag>;
    newsletter_delay_minutes: Generated<number>;
    stats: Generated<Flag>;
    clean_html: Generated<Flag>;
    smart_punctuation: Generated<Flag>;
    theme: Generated<string>;
    /** JSON: the values of theme options, by name. */
    theme_options: Generated<string>;
    custom_css: Generated<string>;
    logo: Generated<string>;
    icon: Generated<string>;
    og_image: Generated<string>;
    accent_color: Generated<string>;
    fonts: Generated<string>;
    color_scheme: Generated<string>;
    home_layout: Generated<string>;
    introduction: Generated<string>;
    social_links: Generated<string>;
    footer_text: Generated<string>;
    head_html: Generated<string>;
    foot_html: Generated<string>;
    suspended_at: Instant | null;
    /** What the operator tells the members of a suspended site. */
    suspension_reason: Generated<string>;
    /** An exception to the policy's quota. */
    max_storage_mb: number | null;
    created_at: Instant;
  };
  /** It stays while its site is not private. `cookie_key` signs readers' cookies, and changes with it. */
  passphrases: { site_id: number; hash: string; cookie_key: string };
  /** A site's own theme files. They lie over the built-in theme of the same name, if there is one. */
  theme_files: {
    site_id: number;
    theme: string;
    path: string;
    /** A draft is seen in previews only. */
    draft: Flag;
    content: Buffer;
  };
  /** Files that are published as they are, such as `ads.txt`. A path has no leading slash. */
  root_files: { id: Generated<number>; site_id: number; path: string; content: Buffer };
  publish_states: {
    site_id: number;
    /** Raised by every edit. */
    requested: Generated<number>;
    /** The last request that changed more than single entries and the catalogue. */
    reloaded: Generated<number>;
    /** The last request that changed categories, authors, menus or redirects. */
    catalogued: Generated<number>;
    /** The last request that a build has finished with, well or badly. */
    attempted: Generated<number>;
    published: Generated<number>;
    cause: Generated<string>;
    error: string | null;
    /** When the site must be built again though nobody edits it. */
    due_at: Instant | null;
    /** Since when an edit has waited for a build. A site that is due without it is part of a backlog. */
    waiting_since: Instant | null;
    /** JSON: the `Progress` of a long build. */
    progress: string | null;
    /** JSON: the names of the library's files that the last publish did not find whole. */
    lost_media: Generated<string>;
  };
  publishes: {
    id: Generated<number>;
    site_id: number;
    cause: string;
    started_at: Instant;
    duration_ms: number;
    written: number;
    removed: number;
    error: string | null;
    /** Above 1 if it failed again by itself. The rest of the row, but for its cause, tells of the last try. */
    tries: Generated<number>;
  };
}
