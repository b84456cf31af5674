import { posix } from "node:path";
import { decodeHTMLStrict } from "entities";
import MarkdownIt from "markdown-it";
import { splitMark } from "../../../markdown/blocks/heading-mark.ts";
import { summaryText } from "../../../markdown/from-html/text.ts";
import {
  type Fields,
  fieldsOf,
  firstText,
  flagOf,
  listOf,
  numberOf,
  plainKey,
  textOf,
  textsOf,
} from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import type { FoundEntry } from "../reader.ts";
import { dateOf, writtenDate } from "./dating.ts";
import { filledIn } from "./expressions.ts";
import { POST_FOLDER } from "./file-names.ts";
import { type Head, languageOf, type Page } from "./pages.ts";
import { oldAddresses, ownAddress } from "./permalinks.ts";
import type { Site } from "./site/layout.ts";
import { taxonomiesOf } from "./site/lists.ts";
import { unlinked } from "./vault/links.ts";
import { statusOf, type Visibility } from "./visibility.ts";

interface Rules extends Visibility {
  keepAddresses?: boolean;
}

const PAGE_NAME =
  /^(about(-?(me|us))?|contact|privacy(-policy)?|imprint|impressum|colophon|now|uses|cv|resume)$/i;

export function entryOf(page: Page, rules: Rules, note: Note): Omit<FoundEntry, "notes"> {
  const { site, file, fields } = page;
  const { timezone } = rules;
  const { date, written } = dateOf(page, timezone, note);
  const kind = kindOf(page, written !== "");
  const { title, body } = titled(page);
  const categories = terms(site, fields.categories, fields.category);
  const tags = terms(site, fields.tags, fields.tag, fields.alltags, fields.topics, fields.series);
  const { authors, ...taxonomies } = fieldsOf(fields.taxonomies);
  const custom = taxonomiesOf(site)
    .slice(2)
    .map((name) => fields[plainKey(name)]);
  const placed = { ...page, isPost: kind === "post", title, writtenDate: written, date, categories };
  const menu = fields.menu ?? fields.menus ?? fields.eleventynavigation;
  const updated = firstText(
    ...[fields.lastmod, fields.updated, fields.updateddate, fields.lastmodifiedat],
    ...[fields.modified, fields.moddatetime, fields.lastupdated, fields.datemodified],
  ).replace(/^(true|false)$/, "");
  return {
    type: "entry",
    key: page.key,
    kind,
    // Jekyll puts a title into the page unescaped.
    title: site.generator === "jekyll" ? decodeHTMLStrict(title) : title,
    ...(!fields.title && { formerTitle: wordsOf(file.name) }),
    slug: (rules.keepAddresses && textOf(fields.oldslug)) || slugOf(page),
    body,
    summary: firstText(
      summaryOf(page),
      fields.description,
      fields.excerpt,
      fields.metadescription,
      fields.subtitle,
    ),
    status: statusOf(page, rules, note),
    date,
    writtenDate: written || writtenDate(page),
    updated: readDate(updated, { timezone, note }),
    author: authorOf(fields.author ?? fields.authors ?? authors, note),
    categories: [...categories, ...tags, ...terms(site, [], ...custom, ...Object.values(taxonomies))],
    position: [
      fields.weight,
      fields.navorder,
      fields.order,
      fieldsOf(fields.sidebar).order,
      ...menuWeights(menu),
    ]
      .map(numberOf)
      .find(Number.isFinite),
    inNavigation: menu ? true : undefined,
    cover: coverOf(fields),
    fields: {
      // Hexo's `sticky` and `top` are ranks.
      pinned: [fields.pinned, fields.pin, fields.sticky, fields.top, fields.featured].some(
        (value) => flagOf(value) || Number(value) > 0,
      ),
      unlisted: [fields.unlisted, fields.hidden, fields.hide, fields.eleventyexcludefromcollections].some(
        flagOf,
      ),
      meta_title: firstText(fields.metatitle, fields.seotitle),
      canonical_url: firstText(fields.canonicalurl, fields.canonical),
      language: languageOf(page),
    },
    addresses: oldAddresses(placed, note),
    comments: [],
    file: page.document.path,
  };
}

export function kindOf(
  { site, path, local: file, fields, hasPostFolder }: Head,
  isDated: boolean,
): "post" | "page" {
  const stated = [fields.kind, fields.type, fields.layout]
    .map(textOf)
    .find((name) => /^(post|page)$/i.test(name));
  if (/(^|\/)_posts\//.test(path)) return "post";
  if (flagOf(fields.ispage) || file.isSection || (site.isVault && file.isIndex && !file.stem)) return "page";
  if (stated) return stated.toLowerCase() === "page" ? "page" : "post";
  if (POST_FOLDER.test(`${file.folders.join("/")}/`)) return "post";
  if (/(^|\/)_?pages\//i.test(path) || PAGE_NAME.test(file.stem)) return "page";
  if (site.generator === "jekyll" || site.generator === "hexo") return file.date ? "post" : "page";
  if (file.folders.length === 0 && hasPostFolder && !file.date) return "page";
  const isPlain = !site.generator || site.generator === "obsidian";
  return isDated || (isPlain && !fields.menu) ? "post" : "page";
}

const parser = new MarkdownIt();

/** Hugo reads a summary as Markdown, and here it is plain text. */
function summaryOf({ site, fields }: Page): string {
  const written = textOf(fields.summary);
  return site.generator === "hugo" ? summaryText(parser.renderInline(written)) : written;
}

/** An opening heading is the title if there is no other, and is dropped if it repeats it. */
function titled(page: Page): { title: string; body: string } {
  const { site, fields, body, local: file } = page;
  const title = Array.isArray(fields.title) ? `[${textsOf(fields.title).join(", ")}]` : statedTitle(page);
  const [opening = "", hashed, underlined] = /^\s*(?:# +(.+)|(\S.*)\n=+ *)(?:\n|$)/.exec(body) ?? [];
  const [heading] = splitMark((hashed ?? underlined ?? "").replace(/ #+ *$/, "").trim());
  if (heading && (!title || heading === title))
    return { title: detached(site.isVault ? unlinked(heading) : heading), body: body.slice(opening.length) };
  // A note's name is its title, just as it is spelled.
  if (!title && site.isVault && /[\sA-Z]|^[\d-]+$/.test(file.name)) return { title: file.stem, body };
  if (title || "title" in fields || file.name === file.stem.slice(0, 10).match(/^[\d-]+$/)?.[0])
    return { title, body };
  return { title: wordsOf(file.name) || "Home", body };
}

function wordsOf(name: string): string {
  return name.replace(/[-_]+/g, " ").replace(/^./, (first) => first.toUpperCase());
}

/** Eleventy and Astro have no rule for the key, so a site may have one of its own, such as `newstitle`. */
function statedTitle(head: Head): string {
  const { site, fields } = head;
  const written = firstText(fieldsOf(fields.eleventycomputed).title, fields.title);
  const isComputed = site.generator === "eleventy" && written.includes("{{");
  const title = isComputed ? (filledIn(written, head) ?? textOf(fields.title)) : written;
  if (title || "title" in fields || site.isVault) return title;
  const isTitle = (key: string) =>
    /^(?!sub|meta|seo|og|link|nav|menu|short|site|job|image|cover|hide|show).*title$|^head(line|ing)$/.test(
      key,
    );
  return firstText(
    ...Object.keys(fields)
      .filter(isTitle)
      .slice(0, 1)
      .map((key) => fields[key]),
    site.generator === "eleventy" ? fields.name : "",
  );
}

function slugOf(head: Head): string {
  const { fields, file } = head;
  const own = ownAddress(head).replace(/.*\{[{%].*/s, "");
  const last = posix.basename(own.replace(/(\/index)?\.html?$/, ""));
  return firstText(
    posix.basename(textOf(fields.slug)),
    last.includes(":") || last === "index" ? "" : last,
    file.name,
  );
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
  return names
    .map((name) => name.trim().replace(site.isVault ? /^#/ : /^$/, ""))
    .filter((name) => !unnamed.test(name));
}

function authorOf(authors: unknown, note: Note): string | undefined {
  const [first, ...others] = listOf(authors)
    .flat()
    .map((author) => firstText(author, fieldsOf(author).name))
    .filter(Boolean);
  if (others.length > 0) note(`A post has one byline, so it lost ${others.join(", ")}.`, "detail");
  return first;
}

function menuWeights(menu: unknown): unknown[] {
  return [menu, ...Object.values(fieldsOf(menu))].flatMap((each) => [
    fieldsOf(each).weight,
    fieldsOf(each).order,
  ]);
}

const COVER_KEYS =
  "cover coverimage image featuredimage featureimage heroimage indeximg banner thumbnail images metaimage socialimage".split(
    " ",
  );

function coverOf(fields: Fields): string | undefined {
  for (const key of COVER_KEYS) {
    const [value] = listOf(fields[key]).flat();
    const { image, src, path, url, feature } = fieldsOf(value);
    const cover = value === undefined ? "" : firstText(value, image, src, path, url, feature);
    if (/[./]/.test(cover)) return cover;
  }
  return undefined;
}
