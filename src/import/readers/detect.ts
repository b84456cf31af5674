import { Invalid } from "../../errors.ts";
import { readOpening } from "../input/text.ts";
import { hasTemplates, outsideTheme } from "../input/theme-folder.ts";
import type { SourceFile } from "../items.ts";
import type { Format } from "./formats.ts";
import { FORMATS } from "./formats.ts";
import { isMarkdown, isProjectDocument } from "./markdown/file-names.ts";
import { whatItIs } from "./not-exports.ts";

export interface Detected {
  format: Format;
  documents: SourceFile[];
  warnings: string[];
}

const MAY_BE_EXPORT = /(\.(xml|wxr|rss|rdf|atom|json|txt|csv|tsv|log)|(^|\/)[^./]+)$/i;
/** A post in Medium's or Tumblr's export. Other web pages are not opened: a built site has thousands. */
const MAY_BE_POST = /(^|\/)(posts\/[^/]+|\d+|(draft|\d{4}-\d\d-\d\d)_[^/]*)\.html$/i;
const BUILT = /(^|\/)(public|dist|build|output|docs|site|static|templates|layouts)\//i;
const DEPENDENCY = /(^|\/)(themes|plugins|vendor|_site)\//i;

const WHAT_IS_READ =
  "Pressrun reads WordPress, Ghost, Blogger, Substack, Medium, Tumblr, Movable Type, Bear Blog and Pressrun exports, Markdown files, and RSS, Atom or JSON feeds, as a file, a folder or a zip.";

export async function detect(files: SourceFile[], name: string): Promise<Detected> {
  const own = await ownArchive(files);
  if (own?.isBackup) {
    throw new Invalid(
      `${name} is a backup of a whole Pressrun installation, not the export of a site. The server’s operator can open it with “pressrun restore”. To move one site, export that site.`,
    );
  }
  if (own) return { format: "pressrun", documents: [own.manifest], warnings: [] };
  const found = await findExports(files);
  if (await isWordPressTheme(files, found)) {
    throw new Invalid(
      `${name} is a WordPress theme, not a blog’s export, and holds no posts. In WordPress, choose Tools → Export, and import that file.`,
    );
  }
  if (isTheme(files, found)) {
    throw new Invalid(
      `${name} is a theme, not a blog’s export. Upload it from the Design page, or run “pressrun theme install”.`,
    );
  }
  // A site folder may hold the export it was once made from, and an export may come with notes.
  const weight = ([format, documents]: [Format, SourceFile[]]) => {
    // A feed has less than whatever it was made from, however many there are.
    if (format === "feed") return 0.25;
    if (format === "substack") return files.filter(({ path }) => /\d\.[^/]*\.html$/.test(path)).length + 1;
    return format === "markdown"
      ? documents.filter(({ path }) => isWriting(path)).length - 0.5
      : documents.length;
  };
  const [chosen, ...others] = [...found].sort((a, b) => weight(b) - weight(a));
  if (!chosen) throw new Invalid(`${await whatItIs(files, name)} ${WHAT_IS_READ}`);
  const warnings = others.flatMap(([format, documents]) => {
    if (format === "feed" && documents.every(({ path }) => BUILT.test(path))) return [];
    const more = documents.length > 1 ? ` and ${documents.length - 1} more` : "";
    return `${documents[0]?.path}${more} (${FORMATS[format].label}) was not read. Import one format at a time.`;
  });
  return { format: chosen[0], documents: chosen[1], warnings };
}

/** Pressrun's own zips hold whatever a library does, and an export holds Markdown too. So ask this first. */
export async function ownArchive(
  files: SourceFile[],
): Promise<{ manifest: SourceFile; isBackup: boolean } | undefined> {
  for (const manifest of files.filter(({ path }) => /^([^/]+\/)?(pressrun|manifest)\.json$/.test(path))) {
    const format = /"format"\s*:\s*"pressrun(-backup)?"/.exec(await readOpening(manifest));
    if (format) return { manifest, isBackup: Boolean(format[1]) };
  }
  return undefined;
}

export async function findExports(files: SourceFile[]): Promise<Map<Format, SourceFile[]>> {
  const found = new Map<Format, SourceFile[]>();
  const add = (format: Format, file: SourceFile) => {
    if (!found.get(format)?.push(file)) found.set(format, [file]);
  };
  for (const file of files) {
    const mayBeExport =
      (MAY_BE_EXPORT.test(file.path) || MAY_BE_POST.test(file.path)) && !DEPENDENCY.test(file.path);
    const format = files.length === 1 || mayBeExport ? await recognise(file) : undefined;
    // In a folder, a feed template with front matter is not a post.
    if (format && (format !== "markdown" || files.length === 1)) add(format, file);
    else if (isMarkdown(file.path)) add("markdown", file);
  }
  // A theme may come with a sample feed.
  if (hasTemplates(files.map(({ path }) => path))) found.delete("feed");
  return found;
}

/** Whether a Markdown file is for a blog's readers. */
export function isWriting(path: string): boolean {
  return !isProjectDocument(path) && !DEPENDENCY.test(path);
}

function isTheme(files: SourceFile[], found: Map<Format, SourceFile[]>): boolean {
  if (!hasTemplates(files.map(({ path }) => path))) return false;
  const outside = new Set(outsideTheme(files));
  return [...found].every(
    ([format, documents]) =>
      format === "markdown" && !documents.some((one) => outside.has(one) && isWriting(one.path)),
  );
}

async function isWordPressTheme(files: SourceFile[], found: Map<Format, SourceFile[]>): Promise<boolean> {
  const style = files.find(({ path }) => /^([^/]+\/)?style\.css$/.test(path));
  if (!style || [...found.values()].flat().some(({ path }) => isWriting(path))) return false;
  return /^[\s/*]*Theme Name:/im.test((await readOpening(style)).slice(0, 2000));
}

/** A Markdown file is one whatever it quotes. */
async function recognise(file: SourceFile): Promise<Format | undefined> {
  if (isMarkdown(file.path) && !/\.html?$/i.test(file.path)) return "markdown";
  const opening = await readOpening(file);
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].recognises(opening));
}

/** The files that an entry's links may bring into the media library. */
export function mediaOf(
  format: Format,
  files: ReadonlyMap<string, SourceFile>,
): ReadonlyMap<string, SourceFile> {
  const { media } = FORMATS[format];
  return media ? new Map([...files].filter(([path]) => media !== "none" && media.test(path))) : files;
}
