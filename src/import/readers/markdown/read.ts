import { posix } from "node:path";
import { counted } from "../../../amounts.ts";
import { firstText, textOf } from "../../input/fields.ts";
import type { Address, SourceFile } from "../../items.ts";
import { oldUrl } from "../../links/addresses.ts";
import { type Found, type FoundEntry, notebook, type Reading } from "../reader.ts";
import { zoneOfDates } from "../zone.ts";
import { convertBody } from "./body.ts";
import { dateOf, writtenDate } from "./dating.ts";
import { entryOf, kindOf } from "./entry.ts";
import { POST_FOLDER } from "./file-names.ts";
import { bodyOf, type Head, readHeads } from "./pages.ts";
import { pelicanDestination } from "./pelican.ts";
import { originalsOf, Sections } from "./relations.ts";
import { LeftOut, selectFiles, withoutProjectDocuments } from "./selection.ts";
import { Authors, baseUrlIn, factsOf } from "./site/facts.ts";
import type { Site } from "./site/layout.ts";
import { listsOf, nestedCategories, taxonomiesOf, termAddresses } from "./site/lists.ts";
import { menusOf } from "./site/menus.ts";
import { readSite } from "./site/read.ts";
import { UnusedKeys } from "./unused-keys.ts";
import { destinationOf } from "./vault/links.ts";
import { tagsIn } from "./vault/syntax.ts";
import { Vault } from "./vault/vault.ts";
import { needsMark, statusOf } from "./visibility.ts";

const quiet = () => {};

export async function* readMarkdown(reading: Reading): AsyncGenerator<Found> {
  const { timezone, keepAddresses } = reading;
  const site = await readSite(reading);
  const keys = new UnusedKeys();
  const leftOut = new LeftOut();
  const { documents, media } = selectFiles(site, reading, leftOut);
  const all = withoutProjectDocuments(await readHeads(site, documents, keys, reading), reading, leftOut);
  const others = new Map(all.map((head) => [head, whatElse(head, documents.length === 1)]));
  const heads = all.filter((head) => !others.get(head));

  const dates = new Map(heads.map((head) => [head, dateOf(head, timezone, quiet).date]));
  const rules = { timezone, keepAddresses, needsMark: needsMark(site, heads) };
  const isPublic = (head: Head) =>
    statusOf(head, rules, quiet) === "published" && (dates.get(head)?.getTime() ?? 0) <= Date.now();
  const sections = new Sections(
    all,
    heads.filter((head) => kindOf(head, dates.get(head) !== undefined) === "post"),
  );
  const originals = originalsOf(heads);
  const authors = new Authors(site);
  const vault = site.isVault ? new Vault(site, heads, isPublic, reading) : undefined;
  const facts = factsOf(
    site,
    all.find(({ local, language }) => local.isIndex && !local.stem && !language),
  );
  const shown = all.filter(isPublic);
  yield {
    ...facts,
    ...listsOf(site, sections.mainList, shown.filter((head) => others.get(head)).flatMap(listAddress)),
    timezone: facts.timezone ?? zoneOfDates(heads.map(writtenDate)),
    menus: menusOf(site, shown),
    homePage: shown.find(isHomePage)?.key,
  };

  const open = heads.filter((head) => vault && isPublic(head)).length;
  if (open > 0 && !site.hasConfig && !rules.needsMark && documents.length > 1) {
    reading.warn(
      `No note in this vault says “publish: true”, so every one that is not a draft or in a private folder is published: ${counted(open, "note")}. To choose, put that line in the notes that you want public.`,
      "public",
    );
  }

  const terms = new Map<string, Set<Address>>();
  const bylines = new Set<string | undefined>();
  const hiddenFolders = new Set<string>();
  for (const head of all) {
    const { notes, note } = notebook(head.notes);
    const other = others.get(head);
    if (other) {
      yield other === "category"
        ? categoryOf(head, await bodyOf(head, reading, quiet))
        : leftOutFile(head, other);
      continue;
    }
    const entry = entryOf({ ...head, body: await bodyOf(head, reading, note) }, rules, note);
    if (vault) {
      entry.categories = [...entry.categories, ...tagsIn(entry.body)];
      if (entry.cover && isPublic(head) && vault.withholds(entry.cover, head.document.path, note))
        entry.cover = undefined;
      entry.cover &&= vault.destination(entry.cover, head.document.path) ?? entry.cover;
      entry.body = await vault.convert(head, entry.body, note);
      if (
        entry.kind === "post" &&
        entry.status === "published" &&
        !entry.date &&
        !entry.writtenDate &&
        !entry.updated
      )
        note("It has no date, so it has the day of the import.", "date");
    }
    if (site.generator === "pelican") entry.cover &&= pelicanDestination(site, entry.cover) ?? entry.cover;
    entry.body = await convertBody({ ...head, body: entry.body }, note);
    entry.translationOf = originals.get(head);
    entry.feedId = feedIdOf(head, entry, reading.baseUrl || baseUrlIn(site));
    if (entry.kind === "post") {
      entry.section = sections.of(head);
      entry.author = entry.author ? authors.nameOf(entry.author) : authors.main;
      bylines.add(entry.author);
      for (const name of entry.categories)
        if (!terms.has(name)) terms.set(name, new Set(termAddresses(site, name)));
      for (const [name, address] of nestedCategories(site, head.fields)) terms.get(name)?.add(address);
    }
    if (entry.status !== "published") hiddenFolders.add(head.document.path.replace(/(\/index)?\.\w+$/, "/"));
    keys.add(entry, head.fields);
    yield { ...entry, notes };
  }
  yield* authors.described(bylines);
  for (const [name, addresses] of terms)
    if (addresses.size > 0) yield { type: "category", name, description: "", addresses: [...addresses] };

  // A vault also holds what its owner never meant to show, so its files come only where a note uses them.
  const isPrivate = ({ path }: SourceFile) =>
    vault && path.startsWith(site.content) && (!site.hasConfig || site.generator === "quartz");
  for (const { path } of media.filter(isPrivate))
    if (!vault?.used.has(path)) leftOut.add(path, "no note uses them");
  yield* library(
    site,
    media.filter((file) => !isPrivate(file)),
    hiddenFolders,
  );
  leftOut.report(reading.warn);
  yield keys.leftovers();
}

function* library(site: Site, media: SourceFile[], hiddenFolders: Set<string>): Generator<Found> {
  for (const { path } of media) {
    // A draft's images come along only where its text uses them.
    const folders = [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
    if (folders.some((folder) => hiddenFolders.has(folder))) continue;
    yield {
      type: "media",
      destination: destinationOf(path),
      alt: "",
      addresses: staticAddresses(site, path),
    };
  }
}

/** A generator's feed calls a post by its permalink. Jekyll's and Pelican's change that a little. */
function feedIdOf(
  head: Head,
  entry: Pick<FoundEntry, "addresses">,
  baseUrl: string | undefined,
): string | undefined {
  const { site, file, fields } = head;
  const [permalink] = entry.addresses;
  if (!site.generator || !permalink) return undefined;
  if (site.generator === "jekyll")
    return oldUrl(baseUrl, posix.join(posix.dirname(permalink), firstText(fields.slug, file.name)));
  const url = oldUrl(baseUrl, permalink);
  if (site.generator !== "pelican" || !url) return url;
  const day = /^\d{4}-\d\d-\d\d/.exec(textOf(fields.date))?.[0];
  return day && `tag:${new URL(url).hostname},${day}:${new URL(url).pathname}`;
}

/** In these, the first page is a text like any other, and no list of posts. */
function isHomePage({ site, local, language, fields, hasText }: Head): boolean {
  if (site.generator === "pelican") return fields.saveas === "index.html";
  if (!hasText || language || !local.isIndex) return false;
  if (site.generator === "starlight") return `${local.folders}/${local.stem}` === "content/docs";
  return !local.stem && (site.generator === "quartz" || site.generator === "obsidian");
}

/** Why a file is no entry, or that it describes a category. */
function whatElse(head: Head, isAlone: boolean): string | undefined {
  const { site, path, local: file, fields, hasText, hasFrontMatter } = head;
  if (file.isSection && [...taxonomiesOf(site), "topics", "series"].includes(file.folders.join("/")))
    return "category";
  if (isHomePage(head)) return undefined;
  if (file.isIndex && !file.stem && !isAlone) return "it is the old home page, which the theme now makes";
  const isList =
    file.isSection || /^(tags|categories|archives?|search|404)$/.test(file.stem) || fields.pagination;
  if (isList && !hasText) return "it stands for a list, and has no text";
  if (file.stem === "404" && !file.date && !fields.date)
    return "the theme makes the page for missing addresses";
  if (site.generator === "jekyll" && site.hasConfig && !hasFrontMatter && !POST_FOLDER.test(path))
    return "Jekyll makes no page of a file without front matter";
  if (fields.excalidrawplugin) return "it is an Excalidraw drawing. Export it as a picture";
  return undefined;
}

/** Of a folder's list, which readers may ask for though its file is left out. */
function listAddress({ site, local: { isSection, folders, stem } }: Head): Address[] {
  const isTerm = [...taxonomiesOf(site), "topics", "series", "authors"].includes(folders[0] ?? stem);
  return isSection && stem && !isTerm ? [`/${[...folders, stem].join("/")}/`] : [];
}

function leftOutFile({ document }: Head, why: string): Found {
  return { type: "warning", kind: "left-out", message: `${document.path} was left out: ${why}.` };
}

function categoryOf({ local: { folders, stem }, fields }: Head, body: string): Found {
  const [name, description] = [firstText(fields.title, stem), firstText(fields.description, body)];
  return { type: "category", name, slug: stem, description, addresses: [`/${folders[0]}/${stem}/`] };
}

function staticAddresses(site: Site, path: string): Address[] {
  const served = /^(?:static|public)(\/.*)/.exec(path.slice(site.root.length))?.[1];
  const isBundled = site.generator === "astro" || site.generator === "starlight";
  const isCopied = !isBundled && !site.within && path.startsWith(site.content) && !/(^|\/)_/.test(path);
  return served ? [served] : isCopied ? [`/${path.slice(site.content.length)}`] : [];
}
