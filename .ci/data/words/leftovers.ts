import { lacking, SHORTCODE } from "./text.ts";

/** A warning may name these. */
const TAGS = {
  shortcode: SHORTCODE,
  "template tag": /\{[{%][-<%]?\s*\/?[\w."']+/g,
  "wiki link": /\[\[[^\]\n]+\]\]/g,
  "HTML or JSX": /<\/?[A-Za-z][\w.]*(?=[\s/>])|\{\/\*|^import .* from ["']/gm,
};
const LINK = /\]\(|\]\[/g;
const MARKS = {
  Markdown:
    /\*\*|__|~~|`|^#{1,6} |^#{2,6}(?=\p{L})|\[[\^!]\w|\| *:?-{3}|\{[:#] ?[.\w]|%%|\$\$|\\[*_[\]#<>]/gmu,
  entity: /&(?:[a-z]\w+|#\d+|#x[\da-f]+);/gi,
};

/** Markup that readers see outside code, did not see on the old site, and were not warned of. */
export function leftoversOf({ original, row, shown, warnings }) {
  if (!row) return [];
  const notes = warnings.filter(({ kind }) => kind === "text").map(({ message }) => message);
  const comments = shown.isPublic ? original.comments.map(({ body }) => body) : [];
  // Titles, summaries and comments are plain text here, so their code looks like the rest.
  const before = [
    original.body.prose,
    ...[original.title, original.summary, ...comments].map(({ text }) => text),
  ].join("\n");
  const after = [shown.body.prose, shown.title.prose, row.summary, shown.comments?.prose].join("\n");
  const added = (pattern) => lacking(after.match(pattern) ?? [], before.match(pattern) ?? []);
  const isNamed = (tag) => notes.some((note) => namesIn(note).includes(namesIn(tag)[0]));
  // A template tag that stays as text breaks the link whose address it was to make.
  const links = added(TAGS["template tag"]).some(isNamed) ? {} : { "Markdown link": LINK };
  return Object.entries({ ...TAGS, ...links, ...MARKS }).flatMap(([kind, pattern]) =>
    [...new Set(added(pattern))]
      .filter((markup) => !(kind in TAGS && isNamed(markup)))
      .map((markup) => `It shows the ${kind} ${markup} in “${around(after, markup)}”`),
  );
}

/** The name in each tag. One that closes has the name of the one that opens. */
const namesIn = (text) =>
  [...text.matchAll(/[[{<][-[{<%\s]*(?:\/|end)?([\p{L}\p{N}_.]+)/gu)].map(([, name]) => name);

function around(text, markup) {
  const at = text.indexOf(markup);
  return text.slice(Math.max(0, at - 30), at + 50).replace(/\s+/g, " ");
}
