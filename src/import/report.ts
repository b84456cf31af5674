import { counted } from "../amounts.ts";
import type { EntrySubject } from "../content/previews/subjects.ts";
import type { Format } from "./readers/formats.ts";
import type { Note, WarningKind } from "./warnings.ts";

/** What an import added, or with a dry run would add. The counts include drafts and trash. */
export interface Report {
  format: Format;
  posts: number;
  pages: number;
  categories: number;
  media: number;
  comments: number;
  /** The posts and pages among them that readers do not see: drafts, scheduled entries and trash. */
  hidden: number;
  /** Entries that the site already had, which were left as they are. */
  existing: number;
  /** The site has only what an undo kept, so it takes the blog's settings even if no entry is new. */
  resumes?: true;
  /** Files that are not in the source and were not downloaded. */
  remote: number;
  /** What the source calls the blog, and its software where the format has several. */
  title?: string;
  software?: string;
  /** Of the published entries whose old address is known. `keepable` is how many more `keepAddresses` would keep. */
  addresses?: { kept: number; changed: number; keepable: number };
  /** Only in the check of an upload. */
  samples?: EntrySubject[];
  warnings: string[];
  /** The same warnings, in parts. */
  findings: Finding[];
}

export interface Finding {
  kind: WarningKind;
  message: string;
  about?: Subject;
}

/** An entry, with its guid, or anything else that has a name. */
export interface Subject {
  name: string;
  guid?: string;
}

const LIST = new Intl.ListFormat("en-GB");

export function blankReport(format: Format): Report {
  const counts = { posts: 0, pages: 0, categories: 0, media: 0, comments: 0 };
  return { format, ...counts, hidden: 0, existing: 0, remote: 0, warnings: [], findings: [] };
}

/** Notes go to the report, as being about `about` if that is given. */
export function noteIn(report: Report, about?: Subject): Note {
  return (message, kind = "text") => {
    report.warnings.push(about ? `“${about.name}”: ${message}` : message);
    report.findings.push({ kind, message, about });
  };
}

/** Its `findings` say all that its `warnings` do. */
export function storedReport({ warnings, ...report }: Report): string {
  return JSON.stringify(report);
}

export function addsNothing({ posts, pages, categories, media, resumes }: Report): boolean {
  return posts + pages + categories + media === 0 && !resumes;
}

export function countsOf(report: Report): string {
  return named([
    counted(report.posts, "post"),
    counted(report.pages, "page"),
    counted(report.categories, "category", "categories"),
    counted(report.media, "media file"),
    counted(report.comments, "comment"),
  ]);
}

/** Cuts a text to a field's limit, and says so. */
export function fitted(text: string, limit: number, onCut: (limit: string) => void): string {
  if (text.length <= limit) return text;
  onCut(`${limit.toLocaleString("en")} characters`);
  return `${text.slice(0, limit - 1).replace(/\p{Surrogate}$/u, "")}…`;
}

/** `a, b and c`, or the first few and how many more. */
export function named(all: string[], most = 5): string {
  const more = all.length - most;
  return LIST.format([...all.slice(0, most), ...(more > 0 ? [`${more.toLocaleString("en")} more`] : [])]);
}
