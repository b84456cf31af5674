// A site as it may become, for the trial of a theme.
import { blankEntry } from "../../content/entries/entry.ts";
import { FIELDS } from "../../content/entries/fields.ts";
import { byName, type Field } from "../../content/fields.ts";
import { type MenuItem, menuItem } from "../../content/menus/menus.ts";
import { SETTINGS } from "../../content/sites/fields.ts";
import {
  type CustomField,
  FIELD_TYPES,
  type FieldValue,
  readDeclared,
  withThemeFields,
  writeValues,
} from "../../themes/custom-fields.ts";
import type { Manifest } from "../../themes/manifest.ts";
import { Theme } from "../../themes/theme.ts";
import { declaredFor } from "./declared.ts";
import type { PublicComment, PublicEntry } from "./entries.ts";
import { renderIntroductions } from "./introductions.ts";
import type { MediaFile, Snapshot } from "./site.ts";

/** The id of all that is made up, but for entries, which count down from it. */
export const SAMPLE = -1;
const PICTURE = "pressrun-sample.png";
const LINK = "https://example.org/";
/** So that the real posts stay on the first pages. */
const LONG_AGO = "2000-01-01T00:00:00.000Z";
/** The real posts that `furnished` keeps, for a theme that counts on its site's own. */
const KEPT_POSTS = 100;

const TEXT = "## One\n\nText.\n\n## Two\n\nText.\n\n## Three\n\nText.";
/** A theme may lay out a list of texts otherwise than one of pictures. */
export const SAMPLE_TEXTS = [TEXT, `${TEXT}\n\n![Sample](/media/${PICTURE})`];

/** A `full` entry has values for these, and a `furnished` site declares them. */
const SAMPLE_FIELDS = FIELD_TYPES.map((type): CustomField => {
  return { name: `sample_${type}`, label: "Sample", type, ...(type === "choice" && { choices: ["Sample"] }) };
});

/** A `full` entry has all that one can have. A `bare` one has no title, author or category, and is unlisted. */
type Style = "plain" | "full" | "bare";
export const STYLES: Style[] = ["plain", "full", "bare"];

/** None for a real entry. */
export function styleOf(entry: PublicEntry | undefined): string | undefined {
  return entry && entry.id <= SAMPLE ? entry.guid.split(" ")[0] : undefined;
}

/**
 * Adds comments, search, a friend, pages, and in each section more posts than fit on one page.
 * The samples take a real category and author if there is one, since a theme may have a partial for each.
 */
export function withSamples(snapshot: Snapshot, styles: Style[]): Snapshot {
  const { site, entries } = snapshot;
  const named = { id: SAMPLE, site_id: site.id, name: "Sample", slug: "sample", description: "" };
  const friend = { ...named, position: 0, url: LINK, picture: PICTURE, feed: LINK };
  const category = entries.find((entry) => entry.category_ids.length > 0)?.category_ids[0] ?? SAMPLE;
  const byline = snapshot.bylines[0] ?? { ...named, biography: "", picture: "", links: "" };
  return {
    ...snapshot,
    site: { ...site, comments: 1, search: 1, newsletter: 1 },
    categories: [
      ...snapshot.categories,
      ...(category === SAMPLE ? [{ ...named, is_series: 0 as const }] : []),
    ],
    bylines: [byline, ...snapshot.bylines.slice(1)],
    friends: snapshot.friends.length > 0 ? snapshot.friends : [friend],
    media: [...snapshot.media, samplePicture(site.id)],
    entries: [...entries, ...sampleEntries(snapshot, styles, category, byline.id)],
  };
}

/** A site `withSamples`, with all else switched on too: once for each of the choices that exclude each other. */
export async function furnished(snapshot: Snapshot, manifest: Manifest): Promise<Snapshot[]> {
  const options = Object.entries(manifest.options ?? {}).flatMap(([name, { type }]) =>
    type === "boolean" || type === "image" ? [[name, type === "boolean" || PICTURE]] : [],
  );
  const site: Snapshot["site"] = {
    ...snapshot.site,
    ...byName(SETTINGS, (setting) => snapshot.site[setting.name] || sampleOf(setting)),
    theme_options: JSON.stringify({
      ...JSON.parse(snapshot.site.theme_options),
      ...Object.fromEntries(options),
    }),
    home_page_id: null,
    page_fields: withSampleFields(snapshot.site.page_fields),
  } as Snapshot["site"];
  const sections = snapshot.sections.map((section) => ({
    ...section,
    description: "Text.",
    introduction: "Text.",
    fields: withSampleFields(section.fields),
  }));
  const realPosts = snapshot.entries.filter((entry) => entry.kind === "post" && !styleOf(entry));
  const leftOut = new Set(
    realPosts.sort((a, b) => b.published_at.localeCompare(a.published_at)).slice(KEPT_POSTS),
  );
  const menu = { isEdited: true, items: sampleMenu() };
  const whole: Snapshot = {
    ...snapshot,
    site,
    sections,
    introductions: await renderIntroductions(site, sections),
    categories: snapshot.categories.map((category) => ({ ...category, description: "Text.", is_series: 1 })),
    bylines: snapshot.bylines.map((byline) => ({
      ...byline,
      biography: "Text.",
      picture: PICTURE,
      links: LINK,
    })),
    menus: { main: menu, footer: menu },
    entries: snapshot.entries.filter((entry) => !leftOut.has(entry)),
  };

  const withSections = (changes: Partial<Snapshot["sections"][number]>): Snapshot["sections"] =>
    sections.map((section) => ({ ...section, ...changes }));
  const homePage = whole.entries.find((entry) => entry.kind === "page" && styleOf(entry) === "full");
  return [
    ...Object.keys(manifest.home_layouts ?? {}).map((home_layout) => ({
      ...whole,
      site: { ...site, home_layout },
      sections: withSections({ layout: "" }),
    })),
    { ...whole, sections: withSections({ layout: "grid", post_order: "manual" }) },
    {
      ...whole,
      site: { ...site, home_page_id: homePage?.id ?? null },
      sections: withSections({ layout: "list", post_order: "oldest", language: otherLanguage(snapshot) }),
    },
  ];
}

/** A value that is not empty and that the field takes, so that a new field is tried without a word here. */
function sampleOf({ type, parser }: Field): unknown {
  if (type !== "text") return type === "picture" ? PICTURE : 1;
  return [LINK, "#336699", "dark", "system"].find((text) => parser.safeParse(text).success) ?? "";
}

/** One that the site has already, if it has two. */
function otherLanguage({ site, sections, entries }: Snapshot): string {
  const isOther = ({ language }: { language: string }): boolean => ![site.language, ""].includes(language);
  return (
    (sections.find(isOther) ?? entries.find(isOther))?.language ?? (site.language === "en" ? "de" : "en")
  );
}

function sampleEntries(
  snapshot: Snapshot,
  styles: Style[],
  category: number,
  byline_id: number,
): PublicEntry[] {
  const { site, sections } = snapshot;
  const full = {
    ...byName(FIELDS, sampleOf),
    unlisted: 0,
    language: otherLanguage(snapshot),
    summary: "Summary.",
  };
  const { manifest } = new Theme(site.theme, snapshot.themeFiles);
  const samples: PublicEntry[] = [];
  const add = (style: Style, section_id: number | null, template = ""): void => {
    const id = SAMPLE - samples.length;
    const kind = section_id ? "post" : "page";
    const declared =
      style === "full" ? [...SAMPLE_FIELDS, ...declaredFor(snapshot, manifest, { kind, section_id })] : [];
    samples.push({
      ...blankEntry(site, { kind, authorId: null }),
      id,
      guid: `${style} ${id}`,
      section_id,
      template,
      fields: writeValues(byName(declared, sampleValue)),
      title: "Sample",
      slug: `sample${id}`,
      published_at: LONG_AGO,
      byline_id,
      category_ids: section_id ? [category] : [],
      allow_comments: 1,
      show_contact_form: kind === "page" ? 1 : 0,
      comments: [sampleComment(id, 1, null), sampleComment(id, 2, 1)],
      // It translates the one before.
      ...(style === "full" && ({ ...full, translation_of: id + 1 } as Partial<PublicEntry>)),
      ...(style === "bare" && { title: "", byline_id: null, category_ids: [], comments: [], unlisted: 1 }),
    });
  };
  for (const style of styles) add(style, null);
  for (const { id, page_size } of sections) {
    // The full one is in the middle, so that it has posts on both sides, and older ones that are related.
    for (const style of styles) add(style, id);
    for (let count = 0; count <= (page_size ?? site.posts_per_page); count++) add("plain", id);
  }
  for (const section of [null, ...sections.map(({ id }) => id)]) {
    for (const template of Object.keys(manifest.templates?.[section ? "post" : "page"] ?? {}))
      for (const style of styles) add(style, section, template);
  }
  return samples;
}

function withSampleFields(declared: string): string {
  return JSON.stringify(withThemeFields(readDeclared(declared), SAMPLE_FIELDS));
}

function sampleValue({ type, choices = [] }: CustomField): FieldValue | undefined {
  const [choice] = choices;
  return { text: "Text", number: 1, date: "2000-01-01", boolean: true, link: LINK, picture: PICTURE, choice }[
    type
  ];
}

function sampleComment(entry_id: number, id: number, parent_id: number | null): PublicComment {
  const words = { guid: `sample-${id}`, author: "Sample", url: LINK, body: "Text." };
  return { ...words, id, entry_id, parent_id, by_member: parent_id ? 1 : 0, created_at: LONG_AGO };
}

function samplePicture(site_id: number): MediaFile {
  return {
    id: SAMPLE,
    site_id,
    uploader_id: null,
    name: PICTURE,
    kind: "image",
    content_type: "image/png",
    bytes: 1000,
    hash: "",
    width: 1200,
    height: 800,
    alt: "Sample",
    variants: JSON.stringify([{ name: `${PICTURE}.480w.webp`, width: 480, hash: "" }]),
    sharing: "",
    created_at: LONG_AGO,
  };
}

/** With both kinds of submenu, and long enough to be folded. */
function sampleMenu(): MenuItem[] {
  const link = menuItem("link", { label: "Sample", url: LINK });
  const nested: MenuItem = { ...link, nested: 1 };
  const heading = menuItem("heading", { label: "Sample" });
  return [menuItem("home"), nested, heading, nested, ...Array(12).fill(link), menuItem("search")];
}
