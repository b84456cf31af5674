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
    return { path, text: unescaped(`${path}\n${isText ? bytes : ""}`) };
  });
}

/** Undoes the escapes of HTML, of HTML in XML, of JSON and of URLs. */
const unescaped = (text) =>
  decodeHTML(decodeHTML(text))
    .replace(/\\[nrt]/g, " ")
    .replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());

/** What a text may be known by: its longer words, its pairs of Chinese or Japanese characters, and its phrases. */
export function marksOf(text) {
  return [...new Set([text, text.replace(/<[^<>]*>/g, " ")])]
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
  const secrets = new Set(
    hidden
      .map(unescaped)
      .flatMap(marksOf)
      .filter((mark) => !stock.has(mark)),
  );
  if (secrets.size > 0)
    for (const text of open) for (const mark of marksOf(unescaped(text))) secrets.delete(mark);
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

/** Private entries that have a page, and files that hold their words or addresses, or someone's e-mail address. */
export function leaksOf(blog, original, arrivals, stock) {
  const hidden = arrivals.filter(({ original, row }) => row && !original.isPublic);
  const urls = hidden.map(({ address }) => blog.origin + address);
  const [secrets, emails] = [secretsOf(original, stock), emailsOf(original)];
  const files = hidden.length + secrets.size + emails.size > 0 ? publishedBy(blog) : [];
  return [
    ...hidden.filter(({ shown }) => shown.isPublic).map(({ original }) => `${original.name} is published`),
    ...files.flatMap(({ path, text }) => {
      const leaked = [
        // As a sitemap or a feed lists it. A public post may link to it.
        ...urls.filter((url) => text.includes(`>${url}<`)),
        ...emailsIn(text).filter((email) => emails.has(email)),
        ...(secrets.size > 0 ? marksOf(text).filter((mark) => secrets.has(mark)) : []),
      ];
      return leaked.length > 0 ? `${path} has ${[...new Set(leaked)].slice(0, 5).join(", ")}` : [];
    }),
  ];
}
