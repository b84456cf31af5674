import { Invalid } from "../../errors.ts";
import { readOpening } from "../input/text.ts";
import { hasTemplates, outsideTheme } from "../input/theme-folder.ts";
import type { SourceFile } from "../items.ts";
import type { Format } from "./formats.ts";
import { FORMATS } from "./formats.ts";
import { isMarkdown, isProjectDocument } from "./markdown/file-names.ts";

export interface Detected {
  format: Format;
  documents: SourceFile[];
  warnings: string[];
}

const MAY_BE_EXPORT = /(\.(xml|wxr|rss|atom|json|txt|csv|tsv|log)|(^|\/)[^./]+)$/i;
const DEPENDENCY = /(^|\/)(themes|plugins|vendor|_site)\//i;

export async function detect(files: SourceFile[], name: string): Promise<Detected> {
  const own = await ownArchive(files);
  if (own?.isBackup) {
    throw new Invalid(
      `${name} is a backup of a whole Pressrun installation, not the export of a site. The server’s operator can open it with “pressrun restore”. To move one site, export that site.`,
    );
  }
  if (own) return { format: "pressrun", documents: [own.manifest], warnings: [] };
  const found = await findExports(files);
  if (isTheme(files, found)) {
    throw new Invalid(
      `${name} is a theme, not a blog’s export. Upload it from the Design page, or run “pressrun theme install”.`,
    );
  }
  // A site folder may hold the export it was once made from, and an export may come with notes.
  const weight = ([format, documents]: [Format, SourceFile[]]) =>
    format === "markdown" ? documents.filter(({ path }) => isWriting(path)).length - 0.5 : documents.length;
  const [chosen, ...others] = [...found].sort((a, b) => weight(b) - weight(a));
  if (!chosen) throw new Invalid(await whyUnknown(files, name));
  const warnings = others.map(([format, documents]) => {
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
    const mayBeExport = MAY_BE_EXPORT.test(file.path) && !DEPENDENCY.test(file.path);
    const format = files.length === 1 || mayBeExport ? recognise(await readOpening(file)) : undefined;
    // In a folder, a feed template with front matter is not a post.
    if (format && (format !== "markdown" || files.length === 1)) add(format, file);
    else if (isMarkdown(file.path)) add("markdown", file);
  }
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

function recognise(opening: string): Format | undefined {
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].recognises(opening));
}

async function whyUnknown(files: SourceFile[], name: string): Promise<string> {
  const labels = new Intl.ListFormat("en-GB").format(Object.values(FORMATS).map(({ label }) => label));
  const known = `Pressrun reads ${labels}, as a file, a folder or a zip.`;
  const [only] = files;
  const archive = files.find(({ path }) => /\.(zip|t?gz|tar|bz2|xz|7z|rar)$/i.test(path));
  if (archive) return `${archive.path} is an archive that cannot be read here. Unpack it first. ${known}`;
  if (files.length > 1) return `Nothing in ${name} is a blog export. ${known}`;
  const opening = only ? await readOpening(only) : "";
  if (!opening) return `${name} is empty.`;
  if (/^<(!doctype html|html)/i.test(opening)) {
    return `${name} is a web page, not an export. Sign in to the old blog and download the export again.`;
  }
  if (/<(rss|feed)[\s>]/.test(opening)) return `${name} is a feed, not an export. ${known}`;
  return `${name} is not a blog export. ${known}`;
}
