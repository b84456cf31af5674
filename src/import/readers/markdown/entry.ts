import { posix } from "node:path";
import { decodeHTMLStrict } from "entities";
import { splitMark } from "../../../markdown/blocks/heading-mark.ts";
import {
  type Fields,
  fieldsOf,
  firstText,
  flagOf,
  listOf,
  numberOf,
  textOf,
  textsOf,
} from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import type { FoundEntry } from "../reader.ts";
import { dateInPath, type FileName } from "./file-names.ts";
import { oldAddresses, ownAddress } from "./permalinks.ts";
import type { Site } from "./site.ts";
import { statusOf } from "./visibility.ts";

export interface Page {
  site: Site;
  /** From the site's content folder. */
  path: string;
  file: FileName;
  fields: Fields;
  body: string;
  /** Some folder of the site is named for posts. */
  hasPostFolder: boolean;
}

export const POST_FOLDER = /(^|\/)(_?posts?|_?drafts|blog|articles)\//i;
const PAGE_NAME =
  /^(about(-?(me|us))?|contact|privacy(-policy)?|imprint|impressum|colophon|now|uses|cv|resume)$/i;

export function entryOf(page: Page, timezone: string, note: Note): Omit<FoundEntry, "notes"> {
  const { site, path, file, fields } = page;
  const rules = { timezone, note };
  const own = ownAddress(fields);
  const published = flagOf(fields.published) === undefined ? fields.published : "";
  const written = firstText(
    ...[fields.publishdate, fields.pubdate, fields.date, fields.pubdatetime, fields.publisheddate],
    ...[fields.publishedat, published, fields.created],
  ).replace(/^((git )?(created|last modified)|null|~)$/i, "");
  const implied = file.date || dateInPath(own);
  const date = readDate(written, rules) ?? readDate(implied, rules);
  const kind = kindOf(page, date !== undefined);
  const { title, body } = titled(page);
  const taxonomies = fieldsOf(fields.taxonomies);
  const categories = terms(site, fields.categories, fields.category);
  const tags = terms(site, fields.tags, fields.tag, fields.alltags, fields.topics, fields.series);
  const placed = {
    site,
    file,
    fields,
    isPost: kind === "post",
    title,
    writtenDate: written || implied,
    date,
  };
  // Astro, Jekyll and Hexo pass over a file whose name starts with an underscore.
  const isIgnored =
    site.generator !== "hugo" &&
    (file.stem.startsWith("_") || (site.generator === "astro" && /\/_/.test(path)));
  const menu = fields.menu ?? fields.menus ?? fields.eleventynavigation;
  const updated = firstText(
    ...[fields.lastmod, fields.updated, fields.updateddate, fields.lastmodifiedat],
    ...[fields.modified, fields.moddatetime],
  );
  return {
    type: "entry",
    key: `markdown:${path.replace(/^_posts\//, "")}`,
    kind,
    // Jekyll puts a title into the page unescaped.
    title: site.generator === "jekyll" ? decodeHTMLStrict(title) : title,
    slug: slugOf(page, own),
    body,
    summary: firstText(
      fields.summary,
      fields.description,
      fields.excerpt,
      fields.metadescription,
      fields.subtitle,
    ),
    status: isIgnored ? "draft" : statusOf(fields, path, timezone, note),
    date,
    updated: readDate(updated, rules),
    author: authorOf(fields, note),
    categories: [...categories, ...tags, ...terms(site, [], ...Object.values(taxonomies))],
    position: [fields.weight, fields.navorder, fields.order, ...menuWeights(menu)]
      .map(numberOf)
      .find(Number.isFinite),
    inNavigation: menu ? true : undefined,
    cover: coverOf(fields),
    fields: {
      // Hexo's `sticky` is a rank.
      pinned: [fields.pinned, fields.pin, fields.sticky].some((value) => flagOf(value) || Number(value) > 0),
      unlisted: [fields.unlisted, fields.hidden, fields.hide, fields.eleventyexcludefromcollections].some(
        flagOf,
      ),
      meta_title: firstText(fields.metatitle, fields.seotitle),
      canonical_url: firstText(fields.canonicalurl, fields.canonical),
      language: firstText(fields.lang, fields.language),
    },
    addresses: oldAddresses({ ...placed, categories }),
    comments: [],
    file: site.content + path,
  };
}

function kindOf({ site, path, file, fields, hasPostFolder }: Page, isDated: boolean): "post" | "page" {
  const stated = [fields.kind, fields.type, fields.layout]
    .map(textOf)
    .find((name) => /^(post|page)$/i.test(name));
  if (/(^|\/)_posts\//.test(path)) return "post";
  if (flagOf(fields.ispage) || file.isSection) return "page";
  if (stated) return stated.toLowerCase() === "page" ? "page" : "post";
  if (POST_FOLDER.test(`${file.folders.join("/")}/`)) return "post";
  if (/(^|\/)_?pages\//i.test(path) || PAGE_NAME.test(file.stem)) return "page";
  if (site.generator === "jekyll" || site.generator === "hexo") return file.date ? "post" : "page";
  if (file.folders.length === 0 && hasPostFolder && !file.date) return "page";
  return isDated || !(site.generator || fields.menu) ? "post" : "page";
}

/** An opening heading is the title if there is no other, and is dropped if it repeats it. */
function titled({ fields, body, file }: Page): { title: string; body: string } {
  const title = Array.isArray(fields.title) ? `[${textsOf(fields.title).join(", ")}]` : textOf(fields.title);
  const [opening = "", hashed, underlined] = /^\s*(?:# +(.+)|(\S.*)\n=+ *)(?:\n|$)/.exec(body) ?? [];
  const [heading] = splitMark((hashed ?? underlined ?? "").replace(/ #+ *$/, "").trim());
  if (heading && (!title || heading === title))
    return { title: detached(heading), body: body.slice(opening.length) };
  if (title || "title" in fields || file.name === file.stem.slice(0, 10).match(/^[\d-]+$/)?.[0])
    return { title, body };
  return { title: file.name.replace(/[-_]+/g, " ").replace(/^./, (first) => first.toUpperCase()), body };
}

function slugOf({ fields, file }: Page, own: string): string {
  const last = posix.basename(own.replace(/(\/index)?\.html?$/, ""));
  return firstText(posix.basename(textOf(fields.slug)), last.includes(":") ? "" : last, file.name);
}

/** Jekyll splits a string at spaces. Elsewhere people use commas. */
function terms(site: Site, plural: unknown, ...others: unknown[]): string[] {
  const split = (value: unknown, isPlural: boolean) => {
    if (typeof value !== "string")
      return listOf(value)
        .flat()
        .map((term) => firstText(term, fieldsOf(term).name));
    return value.split(isPlural && site.generator === "jekyll" && !value.includes(",") ? /\s+/ : /[,，]/);
  };
  const names = [...split(plural, true), ...others.flatMap((value) => split(value, false))];
  // Eleventy's `posts` tag makes the collection, and is not shown.
  const unnamed = site.generator === "eleventy" ? /^(posts?|all|null|~|)$/ : /^(null|~|)$/;
  return names.map((name) => name.trim()).filter((name) => !unnamed.test(name));
}

function authorOf(fields: Fields, note: Note): string | undefined {
  const [first, ...others] = listOf(fields.author ?? fields.authors)
    .map((author) => firstText(author, fieldsOf(author).name))
    .filter(Boolean);
  if (others.length > 0) note(`A post has one byline, so it lost ${others.join(", ")}.`);
  return first;
}

function menuWeights(menu: unknown): unknown[] {
  return [menu, ...Object.values(fieldsOf(menu))].flatMap((each) => [
    fieldsOf(each).weight,
    fieldsOf(each).order,
  ]);
}

const COVER_KEYS =
  "cover coverimage image featuredimage featureimage heroimage indeximg banner thumbnail images metaimage".split(
    " ",
  );

function coverOf(fields: Fields): string | undefined {
  for (const key of COVER_KEYS) {
    const [value] = listOf(fields[key]);
    const { image, src, path, url, feature } = fieldsOf(value);
    const cover = value === undefined ? "" : firstText(value, image, src, path, url, feature);
    if (/[./]/.test(cover)) return cover;
  }
  return undefined;
}
