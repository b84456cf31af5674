import { type Fields, firstText, isFields } from "../../input/fields.ts";
import { readText } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import type { Note } from "../../warnings.ts";
import { type Notes, notebook, type Reading } from "../reader.ts";
import { textsIn } from "./documents.ts";
import { type FileName, POST_FOLDER, readFileName } from "./file-names.ts";
import { type Document, splitDocument } from "./front-matter.ts";
import { Inheritance } from "./inheritance.ts";
import { Languages } from "./languages.ts";
import { pelicanFields, pelicanHeader } from "./pelican.ts";
import type { Site } from "./site/layout.ts";
import type { UnusedKeys } from "./unused-keys.ts";
import { unlinked } from "./vault/links.ts";
import { withoutPrivateNotes } from "./vault/private-notes.ts";

/** What stays in memory of each file, since an entry depends on the others. */
export interface Head {
  site: Site;
  document: SourceFile;
  key: string;
  /** From the site's content folder. */
  path: string;
  file: FileName;
  /** The language that its path names, and the path without that. */
  language: string;
  local: FileName;
  fields: Fields;
  hasFrontMatter: boolean;
  hasText: boolean;
  bodyAt: number;
  /** Some folder of the site is named for posts. */
  hasPostFolder: boolean;
  notes: Notes;
}

export interface Page extends Head {
  body: string;
}

export async function readHeads(
  site: Site,
  documents: SourceFile[],
  keys: UnusedKeys,
  reading: Reading,
): Promise<Head[]> {
  const pathOf = ({ path }: SourceFile) => site.within + path.slice(site.content.length);
  const paths = documents.map(pathOf);
  const inheritance = await Inheritance.read(site, reading);
  const languages = new Languages(site, paths);
  const hasPostFolder = paths.some((path) => POST_FOLDER.test(path) && !/drafts\//.test(path));
  const heads: Head[] = [];
  for await (const { document, text } of textsIn(documents, reading)) {
    const { notes, note } = notebook();
    const path = pathOf(document);
    const {
      fields,
      keys: written,
      body,
    }: Document = pelicanHeader(text) ?? (await splitDocument(text, note));
    const inherited = inheritance.apply(
      path,
      fields && (site.isVault || (mayHaveSecrets(site) && text.includes("%%")))
        ? plainValues(fields, site)
        : fields,
    );
    const [language, local] = languages.split(path);
    heads.push({
      site,
      document,
      key: keyOf(site, document.path),
      path,
      file: readFileName(path),
      language,
      local: readFileName(local),
      fields: keys.watch(
        site.generator === "pelican" ? pelicanFields(site, path, inherited) : inherited,
        written,
      ),
      hasFrontMatter: fields !== undefined,
      hasText: /\S/.test(body),
      bodyAt: text.length - body.length,
      hasPostFolder,
      notes,
    });
  }
  return heads;
}

/** The one way to a file's text, so that nothing sees a vault's private notes. */
export async function bodyOf(
  { site, document, bodyAt }: Head,
  reading: Reading,
  note: Note,
): Promise<string> {
  const body = (await readText(document, reading, LIMITS.markdownBytes)).slice(bodyAt);
  return mayHaveSecrets(site) ? withoutPrivateNotes(body, note, site.isVault) : body;
}

/** A generator that is not made for vaults showed `%%` to its readers, so there it is no secret. */
function mayHaveSecrets({ isVault, hasConfig }: Site): boolean {
  return isVault || !hasConfig;
}

function keyOf({ keyFolder, root }: Site, path: string): string {
  const folder = path.startsWith(keyFolder) ? keyFolder : root;
  return `markdown:${path.slice(folder.length).replace(/^_posts\//, "")}`;
}

/** A vault's properties may hold links and private notes too. */
function plainValues(fields: Fields, site: Site, depth = 0): Fields {
  const plain = (value: unknown, level: number): unknown => {
    if (level > 5) return undefined;
    if (Array.isArray(value)) return value.map((each) => plain(each, level + 1));
    if (isFields(value)) return plainValues(value, site, level + 1);
    if (typeof value !== "string") return value;
    const text = withoutPrivateNotes(value, () => {}, site.isVault);
    return site.isVault ? unlinked(text) : text;
  };
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, plain(value, depth)]));
}

/** Its language, wherever that is stated. */
export function languageOf({ fields, language }: Head): string {
  return firstText(fields.lang, fields.language, language).replace("_", "-");
}
