import { flagOf, isFields, textOf, textsOf } from "../../input/fields.ts";
import type { SourceFile } from "../../items.ts";

import type { Note } from "../../warnings.ts";
import type { Reading } from "../reader.ts";
import { writtenDate } from "./dating.ts";
import { isMarkdown, isProjectDocument, POST_FOLDER } from "./file-names.ts";
import type { Head } from "./pages.ts";
import type { Site } from "./site/layout.ts";

const MACHINERY =
  /^(themes?|vendor|_site|dist|resources|archetypes|scaffolds|_?layouts|_?includes|templates|components|_data|_sass|_plugins)\//i;
/** As people name Obsidian's templates folder: `Templates`, `_templates`, `99 - Templates`, `Vorlagen`. */
const TEMPLATES =
  /(^|\/)([^\p{L}/]*|z+[ _-]+)(templates?|templater|vorlagen|modèles|plantillas|modelos|шаблоны|模板|テンプレート)\//iu;
const MEDIA = /\.(jpe?g|png|gif|webp|avif|svg|heic|mp3|m4a|ogg|wav|flac|mp4|webm|mov|pdf)$/i;
const OTHER_MARKUP = /\.(adoc|asciidoc|org|rmd|rmarkdown|qmd|ipynb|njk|astro|canvas|base)$/i;
const NOT_CONTENT = "not part of the site's content";

/** The files that are not read, for one warning a reason. */
export class LeftOut {
  readonly #byReason = new Map<string, string[]>();

  add(path: string, why: string): void {
    if (!this.#byReason.get(why)?.push(path)) this.#byReason.set(why, [path]);
  }

  report(warn: Note): void {
    for (const [why, paths] of this.#byReason) {
      const more = paths.length > 100 ? ` and ${paths.length - 100} more` : "";
      warn(`Left out, as ${why}: ${paths.sort().slice(0, 100).join(", ")}${more}.`, "left-out");
    }
  }
}

/** Picks what the generator would publish out of a whole site folder. */
export function selectFiles(
  site: Site,
  reading: Reading,
  leftOut: LeftOut,
): { documents: SourceFile[]; media: SourceFile[] } {
  const { generator } = site;
  const hasMachinery = /^(jekyll|hexo|eleventy|astro|starlight)$/.test(generator ?? "");
  const isExcluded = exclusions(site);
  const templates = textsOf(site.config.templates).map((folder) => folder.replace(/^\/|\/$/g, ""));
  const whyNot = (path: string) => {
    const inner = site.within + path.slice(site.content.length);
    const isMachinery = (hasMachinery && MACHINERY.test(inner)) || (!site.isVault && /^themes\//.test(inner));
    if (!path.startsWith(site.content) || isMachinery || /(^|\/)\.obsidian\//.test(path)) return NOT_CONTENT;
    const isTemplate =
      TEMPLATES.test(inner) || templates.some((folder) => `/${path}`.includes(`/${folder}/`));
    if (isTemplate && (site.isVault || !generator)) return "templates";
    return isExcluded(inner) ? NOT_CONTENT : undefined;
  };
  const documents = reading.documents.filter(({ path }) => {
    const why = reading.files.size === 1 ? undefined : whyNot(path);
    if (why) leftOut.add(path, why);
    return !why;
  });

  const others = [...reading.files.values()].filter(({ path }) => !isMarkdown(path));
  for (const { path } of others.filter((file) => !whyNot(file.path))) {
    if (/\.(rst|rest)$/i.test(path))
      leftOut.add(path, "reStructuredText is not read (Pandoc can turn it into Markdown)");
    else if (OTHER_MARKUP.test(path) || (site.hasConfig && /\.html?$/i.test(path)))
      leftOut.add(path, "not Markdown");
  }

  const statics = /^(astro|starlight|eleventy)$/.test(generator ?? "") ? "public/" : "static/";
  const isServed = (path: string) => !whyNot(path) || path.startsWith(site.root + statics);
  const media = others.filter(
    ({ path }) => MEDIA.test(path) && isServed(path) && !/(^|\/)_?drafts\//i.test(path),
  );
  return { documents, media: media.sort((a, b) => (a.path < b.path ? -1 : 1)) };
}

/** What the settings keep off the site. */
function exclusions({ generator, config }: Site): (path: string) => boolean {
  const written = {
    jekyll: config.exclude,
    quartz: config.ignorepatterns,
    pelican: [config.ignorefiles, config.articleexcludes],
  };
  const patterns = textsOf(Object.entries(written).find(([name]) => name === generator)?.[1]);
  const read = generator === "pelican" ? textsOf(config.articlepaths) : [];
  const kept =
    generator === "pelican"
      ? [...textsOf(config.pagepaths ?? "pages"), ...textsOf(config.staticpaths ?? "images")]
      : [];
  const isIn = (path: string, folder: string) => `${path}/`.startsWith(folder.replace(/\/?$/, "/"));
  return (path) => {
    if (kept.some((folder) => isIn(path, folder))) return false;
    if (read.length > 0 && !read.some((folder) => folder === "." || isIn(path, folder))) return true;
    return patterns.some((pattern) => fits(path, pattern, generator !== "jekyll"));
  };
}

/** A name or a glob, for the file or a folder above it. */
function fits(path: string, pattern: string, isAnywhere: boolean): boolean {
  const [first = "", ...parts] = `/${pattern.replace(/^(\*\*|\.)?\/|\/(\*\*)?$/g, "")}/`.split(/\*+/);
  const whole = `/${path}/`;
  let at = isAnywhere || pattern.startsWith("**") ? whole.indexOf(first) : whole.startsWith(first) ? 0 : -1;
  let last = first;
  for (const part of parts) [at, last] = [at < 0 ? at : whole.indexOf(part, at + last.length), part];
  return at >= 0;
}

/** A README or a licence is about the repository, unless it was written as an entry. So is a vault's template. */
export function withoutProjectDocuments(heads: Head[], reading: Reading, leftOut: LeftOut): Head[] {
  return heads.filter((head) => {
    const why = reading.files.size === 1 ? undefined : whyNoEntry(head);
    if (why) leftOut.add(head.document.path, why);
    return !why;
  });
}

function whyNoEntry(head: Head): string | undefined {
  const { site, path, fields } = head;
  // YAML reads `{{date}}` as a table.
  const isBlank = (value: unknown) => isFields(value) || /^(\{\{(date|time|title)|<%)/.test(textOf(value));
  if (site.isVault && [fields.created, fields.date, fields.title].some(isBlank)) return "templates";
  if (!isProjectDocument(path)) return undefined;
  const isTitled = textOf(fields.title) !== "";
  const isDated = isTitled && writtenDate(head) !== "";
  if (/(^|\/)readme[^/]*$/i.test(path)) return isDated && path.includes("/") ? undefined : NOT_CONTENT;
  const isNote =
    site.isVault && (path.includes("/") || !/^([A-Z_-]+\.|licen)/.test(path) || flagOf(fields.publish));
  const isBuilt = isTitled && site.content !== site.root;
  return isDated || isNote || isBuilt || POST_FOLDER.test(path) ? undefined : NOT_CONTENT;
}
