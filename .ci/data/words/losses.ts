import { lacking, seenIn, wordsOf } from "./text.ts";

/** An address may be rewritten, or become a player. */
const wordsIn = ({ text }) => wordsOf(text.replace(/(https?:\/\/|www\.)[!-~\p{Emoji}]+/gu, " "));

/** What an entry had on the old site and has not here, unless a warning about it says so. */
export function lossesOf({ original, row, shown, warnings }) {
  const told = (...kinds) =>
    warnings.filter(({ kind }) => kinds.includes(kind)).map(({ message }) => message);
  if (!row) return told("left-out", "hidden").length > 0 ? [] : ["It was not imported."];
  const notes = told("left-out", "text", "missing", "detail");
  const leftOut = leftOutOf(original, shown, told("left-out", "missing"));
  const body = wordsOf([shown.body.text, ...leftOut.map(({ alt }) => alt)].join(" "));
  const losses = {
    "Its title lost": unquoted(lacking(wordsIn(original.title), wordsOf(shown.title.text)), notes),
    "Its summary lost": unquoted(
      lacking(wordsIn(original.summary), [...wordsOf(row.summary), ...body]),
      notes,
    ),
    "Its text lost": unquoted(lacking(wordsIn(original.body), body), notes),
    "It lost": lacking(tagsOf(original.body.figures), tagsOf([...shown.body.figures, ...leftOut])),
    "It no longer embeds": original.body.embeds.filter((address) =>
      [shown.html, ...notes].every((text) => !text.includes(nameIn(address))),
    ),
    "Its comments lost": shown.isPublic ? lostFromComments(original, shown, notes) : [],
  };
  const isHeldBack = original.isPublic && !shown.isPublic && told("hidden").length === 0;
  return Object.entries(losses)
    .filter(([, lost]) => lost.length > 0)
    .map(([part, lost]) => `${part} ${lost.slice(0, 30).join(" ")}`)
    .concat(isHeldBack ? "It was public, and is not published." : []);
}

/** Lost words are named by warnings that quote all of them. */
function unquoted(lost, notes) {
  const quotes = notes.flatMap((note) => note.match(/“.*?”|: .*/g) ?? []);
  return lacking(lost, wordsOf(quotes.join(" "))).length > 0 ? lost : [];
}

/** The last part of an address, which a player or a link in its place would have too. */
const nameIn = (address) => address.replace(/\/?([?#].*)?$/, "").replace(/.*\//, "");

/** The pictures that are gone, and that a warning names. Their alt text goes with them. */
function leftOutOf({ body }, shown, notes) {
  const isNamed = (name) => name && !shown.html.includes(name) && notes.some((note) => note.includes(name));
  return body.figures.filter(({ address = "" }) => isNamed(nameIn(address)));
}

/** Figures are only counted, since a picture may get another name. */
const tagsOf = (figures) => figures.map(({ tag }) => tag);

function lostFromComments({ comments }, shown, notes) {
  const wanted = comments
    .filter(({ isPublic }) => isPublic)
    .flatMap(({ author, body }) => {
      const isCut = notes.some((note) => note.includes(author.slice(0, 20)) && note.includes("name cut"));
      return [...wordsOf(isCut ? "" : seenIn(author).text), ...wordsIn(body)];
    });
  return unquoted(lacking(wanted, wordsOf(shown.comments.text)), notes);
}
