import { readOpening } from "../input/text.ts";
import type { SourceFile } from "../items.ts";
import { rootOf } from "./formats.ts";

/** What a file is, and what to do instead. */
type Verdict = [what: string, advice?: string];

const COPY = "Copy its text into a new post.";
const UPLOAD = "Upload it under Media.";
const UNPACK = "Unpack it, and import the folder or a zip of it.";
const WORDPRESS = "In WordPress, choose Tools → Export, and import that file.";
const WPRESS: Verdict = ["a .wpress backup of WordPress", WORDPRESS];
const ARCHIVE = /\.(zip|t?gz|tar|bz2|xz|7z|rar|zst)$/i;

/** Folders and zips, by a file in them. An office document is a zip too. */
const BY_PATH: [RegExp, ...Verdict][] = [
  [/^word\/document\.xml$/, "a Word file", COPY],
  [/^xl\/workbook\./, "an Excel file", "If it was an export’s CSV, save it as CSV again."],
  [/^ppt\/presentation\.xml$/, "a PowerPoint file", COPY],
  [/^META-INF\/manifest\.xml$/, "an OpenDocument file", COPY],
  [/^META-INF\/container\.xml$/, "an e-book", COPY],
  [/^Index\/Document\.iwa$/, "a Pages, Numbers or Keynote file", COPY],
  [/(^|\/)data\/(tweets?|account)\.js$/, "a Twitter (X) archive"],
  [/(^|\/)your_(facebook|instagram)_activity\//, "a Facebook or Instagram archive"],
  [/(^|\/)outbox\.json$/, "a Mastodon archive"],
  [/(^|\/)(wp-config\.php$|wp-content\/)/, "a copy of WordPress’s own files", WORDPRESS],
  [
    /(^|\/)(posts\/\d+|\d{5,})\.[\w-]+\.html$/,
    "part of a Substack export",
    "Its posts.csv is missing or unreadable. Import the whole zip.",
  ],
  [/(^|\/)profile\/profile\.html$/, "a Medium export without stories"],
];

/** XML and HTML, by the first element. */
const BY_ROOT: [RegExp, ...Verdict][] = [
  [/^opml$/, "an OPML list of feeds", "Save your own blog’s feed, and import that."],
  [/^(urlset|sitemapindex)$/, "a sitemap", "It lists addresses, but holds no posts."],
  [/^svg$/, "a picture", UPLOAD],
  [/^tumblr$/, "part of a Tumblr export", "Import the whole zip."],
  [/^en-export$/, "an Evernote notebook"],
  [
    /^(html|head|body|title|meta|div|p|h1)$/,
    "a web page",
    "Sign in to the old blog and download the export again.",
  ],
];

const BY_OPENING: [RegExp, ...Verdict][] = [
  [/^(package\.json|database\.sql)\0/, ...WPRESS],
  [
    /^(-- .*(dump|database)|CREATE (TABLE|DATABASE)|INSERT INTO|DROP TABLE|\/\*!\d{5} )/im,
    "a SQL dump of a database",
    "Use the old blog’s own export instead: in WordPress, Tools → Export.",
  ],
  [/^<!doctype netscape-bookmark/i, "a browser’s list of bookmarks"],
  [/^window\.YTD\./, "part of a Twitter (X) archive"],
  [
    /^(sep=.\n)?([^\n]*[,;\t])?"?(subscriber[ _])?e-?mail([ _]address)?"?([,;\t]|\n)/i,
    "a list of subscribers",
    "Nothing in it was kept.",
  ],
];

/** Says what a file or folder is, when no reader knows it. */
export async function whatItIs(files: SourceFile[], name: string): Promise<string> {
  const [only, other] = files;
  if (!only || (!other && !(await readOpening(only)))) return `${name} is empty.`;
  const verdict = lookUp(
    BY_PATH,
    files.map(({ path }) => path),
  );
  if (verdict) return sentence(name, verdict);
  if (!other) return sentence(only.path, await verdictOn(only));
  const archive = files.find(({ path }) => ARCHIVE.test(path));
  if (archive) return sentence(archive.path, ["an archive inside another", UNPACK]);
  const kinds = new Set<string>();
  for (const file of files.slice(0, 50)) kinds.add((await verdictOn(file))[0]);
  const found = [...kinds].filter(Boolean).slice(0, 3);
  return `Nothing in ${name} is a blog export.${found.length > 0 ? ` Among its files: ${found.join("; ")}.` : ""}`;
}

function lookUp(table: [RegExp, ...Verdict][], texts: string[]): Verdict | undefined {
  const row = table.find(([pattern]) => texts.some((text) => pattern.test(text)));
  return row && [row[1], row[2]];
}

function sentence(name: string, [what, advice]: Verdict): string {
  const contrast = /export|archive$/.test(what) ? ", which cannot be imported" : ", not an export";
  const verdict = what ? `${name} is ${what}${contrast}.` : `${name} is not a blog export.`;
  return advice ? `${verdict} ${advice}` : verdict;
}

async function verdictOn(file: SourceFile): Promise<Verdict> {
  const binary = await binaryVerdict(file);
  if (binary) return binary;
  if (/\.wpress$/i.test(file.path)) return WPRESS;
  const opening = (await readOpening(file)).slice(0, 4096);
  const verdict = lookUp(BY_ROOT, [rootOf(opening)]) ?? lookUp(BY_OPENING, [opening]);
  if (verdict) return verdict;
  if (/\.[ct]sv$/i.test(file.path)) return ["a table without the columns of Substack’s or Bear’s posts"];
  if (/\.(rst|adoc|org)$/i.test(file.path))
    return ["a text in other markup than Markdown", "Convert it to Markdown first."];
  return /\.txt$/i.test(file.path) ? ["plain text", "To import it as a post, end its name in .md."] : [""];
}

async function binaryVerdict(file: SourceFile): Promise<Verdict | undefined> {
  const { fileTypeFromBuffer } = await import("file-type");
  let start: Buffer = Buffer.alloc(0);
  for await (start of await file.open()) break;
  const { ext = "", mime = "" } = (await fileTypeFromBuffer(start).catch(() => undefined)) ?? {};
  if (ext === "pdf") return ["a PDF", COPY];
  if (ext === "cfb" || ext === "rtf") return ["a Word file or another office document", COPY];
  if (ext === "sqlite") return ["a SQLite database", "Use the old blog’s own export instead."];
  if (ARCHIVE.test(`.${ext}`)) return [`a .${ext} archive`, UNPACK];
  const kind = { image: "a picture", video: "a video", audio: "a sound file" }[mime.replace(/\/.*/, "")];
  return kind ? [kind, UPLOAD] : undefined;
}
