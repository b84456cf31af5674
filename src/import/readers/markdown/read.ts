import { posix } from "node:path";
import { Invalid } from "../../../errors.ts";
import { fieldsOf, firstText, textOf } from "../../input/fields.ts";
import { readText } from "../../input/text.ts";
import type { Address, SourceFile } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import { baseUrlOf, oldUrl } from "../../links/addresses.ts";
import { type Found, notebook, type Reading } from "../reader.ts";
import { convertBody } from "./body.ts";
import { entryOf, type Page, POST_FOLDER } from "./entry.ts";
import { readFileName } from "./file-names.ts";
import { splitDocument } from "./front-matter.ts";
import { Inheritance } from "./inheritance.ts";
import { selectFiles } from "./selection.ts";
import { type Generator, readSite, type Site } from "./site.ts";
import { UnusedKeys } from "./unused-keys.ts";

/** Where a generator's feed usually is, if not where Pressrun has one too. */
const FEEDS: Partial<Record<Generator, string[]>> = {
  jekyll: ["/feed.xml"],
  eleventy: ["/feed/feed.xml", "/feed.xml"],
  astro: ["/rss.xml"],
  zola: ["/rss.xml"],
};

export async function* readMarkdown(reading: Reading): AsyncGenerator<Found> {
  const site = await readSite(reading);
  const { config } = site;
  const baseUrl = baseUrlOf(
    config.url ? textOf(config.url) + textOf(config.baseurl) : textOf(config.baseurl),
  );
  yield {
    type: "site",
    title: textOf(config.title) || undefined,
    description: firstText(config.description, fieldsOf(config.params).description) || undefined,
    baseUrl,
    feeds: site.hasConfig && site.generator ? FEEDS[site.generator] : undefined,
  };

  const { documents, media } = selectFiles(site, reading);
  const inheritance = await Inheritance.read(site, reading);
  const hasPostFolder = documents.some(
    ({ path }) => POST_FOLDER.test(path.slice(site.content.length)) && !/drafts\//.test(path),
  );
  const keys = new UnusedKeys();
  const terms = new Set<string>();
  const hiddenFolders = new Set<string>();
  for (const document of documents) {
    const { notes, note } = notebook();
    const text = await textOfDocument(document, reading);
    if (text === undefined) continue;
    const path = document.path.slice(site.content.length);
    const { fields, body } = await splitDocument(text, note);
    const page = {
      site,
      path,
      body,
      hasPostFolder,
      file: readFileName(path),
      fields: keys.watch(inheritance.apply(path, fields)),
    };
    const other = whatElse(page, fields !== undefined, documents.length === 1);
    if (other) {
      yield* other;
      continue;
    }
    const entry = entryOf(page, reading.timezone, note);
    entry.body = await convertBody({ ...page, body: entry.body }, note);
    if (entry.status !== "published") hiddenFolders.add(document.path.replace(/(\/index)?\.\w+$/, "/"));
    if (entry.kind === "post") for (const name of entry.categories) terms.add(name);
    yield { ...entry, feedId: feedIdOf(page, entry.addresses[0], reading.baseUrl || baseUrl), notes };
  }
  yield* termLists(site, terms);

  keys.report(reading.warn);

  for (const { path } of media) {
    // A draft's images come along only where its text uses them.
    const folders = [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
    if (folders.some((folder) => hiddenFolders.has(folder))) continue;
    const destination = `/${path.split("/").map(encodeURIComponent).join("/")}`;
    yield { type: "media", destination, alt: "", addresses: staticAddresses(site, path) };
  }
}

/** A generator's feed calls a post by its permalink. Jekyll's puts the slug in place of the permalink's last part. */
function feedIdOf(
  { site, file, fields }: Page,
  permalink: Address | undefined,
  baseUrl: string | undefined,
): string | undefined {
  if (!site.generator || !permalink) return undefined;
  const isJekyll = site.generator === "jekyll";
  return oldUrl(
    baseUrl,
    isJekyll ? posix.join(posix.dirname(permalink), firstText(fields.slug, file.name)) : permalink,
  );
}

/** These generators list tags and categories, by their own spelling of its name. */
function termLists({ generator }: Site, names: Set<string>): Found[] {
  if (generator !== "hugo" && generator !== "zola" && generator !== "hexo") return [];
  return [...names].map((name) => {
    const spelled = name
      .replace(/[^\p{L}\p{N}\p{M}\s._+-]/gu, "")
      .trim()
      .replace(/\s+/g, "-");
    const slug = generator === "hexo" ? spelled : spelled.toLowerCase();
    const addresses = /[\p{L}\p{N}]/u.test(slug) ? [`/tags/${slug}/`, `/categories/${slug}/`] : [];
    return { type: "category", name, description: "", addresses };
  });
}

async function textOfDocument(document: SourceFile, reading: Reading): Promise<string | undefined> {
  try {
    const text = await readText(document, reading, LIMITS.markdownBytes);
    if (!text.trim()) throw new Invalid(`${document.path} is empty.`);
    if (text.slice(0, 512).split("\0").length > 4) throw new Invalid(`${document.path} is not a text file.`);
    return text;
  } catch (error) {
    if (!(error instanceof Invalid) || reading.documents.length === 1) throw error;
    reading.warn(`${error.message} It was left out.`);
    return undefined;
  }
}

/** What a file stands for, if that is not an entry. */
function whatElse(
  { site, path, file, fields, body }: Page,
  hasFrontMatter: boolean,
  isAlone: boolean,
): Found[] | undefined {
  const leftOut = (why: string): Found[] => [
    { type: "warning", kind: "left-out", message: `${site.content}${path} was left out: ${why}.` },
  ];
  if (file.isSection && /^(categories|tags|topics|series)$/.test(file.folders.join("/"))) {
    const name = firstText(fields.title, file.stem);
    const addresses = [`/${file.folders[0]}/${file.stem}/`];
    return [
      {
        type: "category",
        name,
        slug: file.stem,
        description: firstText(fields.description, body),
        addresses,
      },
    ];
  }
  if (file.isIndex && !file.stem && !isAlone)
    return leftOut("it is the old home page, which the theme now makes");
  const isList =
    file.isSection || /^(tags|categories|archives?|search|404)$/.test(file.stem) || fields.pagination;
  if (isList && !body.trim()) return leftOut("it stands for a list, and has no text");
  if (file.stem === "404" && !file.date && !fields.date)
    return leftOut("the theme makes the page for missing addresses");
  if (site.generator === "jekyll" && site.hasConfig && !hasFrontMatter && !POST_FOLDER.test(path)) {
    return leftOut("Jekyll makes no page of a file without front matter");
  }
  return undefined;
}

function staticAddresses(site: Site, path: string): string[] {
  const served = /^(?:static|public)(\/.*)/.exec(path.slice(site.root.length))?.[1];
  const isCopied = site.generator !== "astro" && path.startsWith(site.content) && !/(^|\/)_/.test(path);
  return served ? [served] : isCopied ? [`/${path.slice(site.content.length)}`] : [];
}
