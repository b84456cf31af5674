import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeHTML } from "entities";
import { filesIn } from "../../../src/files.ts";
import { isUnspaced, wordsOf } from "./text.ts";

const EMAIL = /[\w.+-]{1,64}@[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}/gi;
const PHRASE = 5;

/** Whatever is published, by path: pages, feeds, the sitemap, the search index and the names of files. */
export function publishedBy(blog) {
  return filesIn(blog.liveFolder).map((path) => {
    const bytes = readFileSync(join(blog.liveFolder, path));
    const isText = !bytes.includes(0) && !/\.(gz|br)$/.test(path);
    return { path, text: `${path}\n${isText ? bytes : ""}` };
  });
}

/** Undoes the escapes of HTML, of HTML in XML, of JSON and of URLs. */
const unescaped = (text) =>
  decodeHTML(decodeHTML(text))
    .replace(/\\[nrt]/g, " ")
    .replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());

/** What a text may be known by: its longer words, its pairs of Chinese or Japanese characters, and its phrases. */
export function marksOf(text) {
  const plain = unescaped(text);
  return [...new Set([plain, plain.replace(/<[^<>]*>/g, " ")])]
    .map(wordsOf)
    .flatMap((words) =>
      words.flatMap((word, at) => [
        ...(/^\p{L}{4,}$/u.test(word) ? [word] : []),
        ...(isUnspaced(word) && isUnspaced(words[at + 1] ?? "") ? [word + words[at + 1]] : []),
        ...(at + PHRASE <= words.length ? [words.slice(at, at + PHRASE).join(" ")] : []),
      ]),
    );
}

/** The marks that only private entries and comments have. `stock` has those that Pressrun publishes by itself. */
function secretsOf({ entries, details }, stock) {
  const [hidden, open] = [[], [details]];
  for (const { isPublic, title, summary, body, html, details = "", password = "", comments } of entries) {
    if (isPublic) open.push(title.text, summary.text, body.text, html, details);
    else hidden.push(title.text, summary.text, body.text, password);
    for (const comment of comments) {
      if (isPublic && comment.isPublic) open.push(comment.author, comment.html, comment.details ?? "");
      else hidden.push(comment.author, comment.body.text);
    }
  }
  const secrets = new Set(hidden.flatMap(marksOf).filter((mark) => !stock.has(mark)));
  if (secrets.size > 0) for (const text of open) for (const mark of marksOf(text)) secrets.delete(mark);
  return secrets;
}

/** The addresses in the source that no public text spelled out. */
function emailsOf({ entries, written }) {
  const texts = entries
    .filter(({ isPublic }) => isPublic)
    .flatMap(({ html, comments }) => [
      html,
      ...comments.filter(({ isPublic }) => isPublic).map(({ html }) => html),
    ]);
  const open = new Set(emailsIn(texts.map(unescaped).join("\n")));
  return new Set(emailsIn(written).filter((email) => !open.has(email)));
}

const emailsIn = (text) =>
  (text.match(/\S*@\S+/g) ?? []).flatMap((part) => part.toLowerCase().match(EMAIL) ?? []);

export function leaksOf(blog, original, stock) {
  const [secrets, emails] = [secretsOf(original, stock), emailsOf(original)];
  if (secrets.size + emails.size === 0) return [];
  return publishedBy(blog).flatMap(({ path, text }) => {
    const leaked = [
      ...(secrets.size > 0 ? marksOf(text).filter((mark) => secrets.has(mark)) : []),
      ...emailsIn(unescaped(text)).filter((email) => emails.has(email)),
    ];
    return leaked.length > 0 ? `${path} has ${[...new Set(leaked)].slice(0, 5).join(", ")}` : [];
  });
}
