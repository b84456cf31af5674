export const POST_FOLDER = /(^|\/)(_?posts?|_?drafts|blog|articles)\//i;

export function isMarkdown(path: string): boolean {
  return /\.(md|markdown|mdown|mkdn?|mdx|mdoc)$/i.test(path) || isHtmlPost(path);
}

/** Blogs that once moved to Jekyll keep their old posts as HTML with front matter. */
function isHtmlPost(path: string): boolean {
  return (
    /(^|\/)(_posts|_drafts|content)\/.*\.(html?|textile)$/i.test(path) && !/(^|\/)wp-content\//.test(path)
  );
}

/** A file about the repository, not for the blog's readers. */
export function isProjectDocument(path: string): boolean {
  return /(^|\/)(readme|licen[sc]e|changelog|contributing|code[_-]of[_-]conduct|security|agents|claude)([._-][a-z]{2}([_-][a-z]{2})?)?\.\w+$/i.test(
    path,
  );
}

export interface FileName {
  /** The folders above the file, or above its bundle. */
  folders: string[];
  /** The file's name without its extension, or its bundle's name. */
  stem: string;
  /** The stem without a leading date. */
  name: string;
  /** From the name or the folders, as `2024-05-06`. */
  date: string;
  isIndex: boolean;
  isSection: boolean;
}

export function readFileName(path: string): FileName {
  const folders = path.split("/");
  const base = (folders.pop() ?? "").replace(/\.\w+$/, "");
  const [index, underscore] = /^(_)?index(?:\.[a-z]{2}(?:-\w+)?)?$/i.exec(base) ?? [];
  const stem = index ? (folders.pop() ?? "") : base;
  const [, named, name = stem] = /^(\d{4}-\d\d?-\d\d?)(?:[-_ ](.+))?$/.exec(stem) ?? [];
  const date = named ?? dateInPath(path);
  return { folders, stem, name, date, isIndex: Boolean(index), isSection: Boolean(underscore) };
}

export function dateInPath(path: string): string {
  return (
    /(?:^|\/)((?:19|20)\d\d)[/-]([01]?\d)[/-]([0-3]?\d)(?=[/_.-]|$)/.exec(path)?.slice(1).join("-") ?? ""
  );
}
