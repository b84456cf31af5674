import { expect, test } from "vitest";
import { matcherOf, readSearch, spliced } from "../../../src/content/replace/search.ts";

function replaced(way, text, find, replacement, options = {}) {
  const matches = [...matcherOf(readSearch({ find, with: replacement, ...options }, way))(text)];
  return spliced(
    text,
    matches.filter(({ isPassedOver }) => !isPassedOver),
  );
}

const EITHER_WAY = [
  ["signs are no pattern", "a.c abc (a.c)", "a.c", "x", "x abc (x)"],
  ["nor is the replacement", "cost", "cost", "$& $1 $$ $`", "$& $1 $$ $`"],
  ["an empty replacement removes", "very very good", "very ", "", "good"],
  ["the replacement may hold the search", "cat cat", "cat", "cat and cat", "cat and cat cat and cat"],
  ["matches do not overlap", "aaaaa", "aa", "b", "bba"],
  ["capitals count", "Rust rust", "rust", "Go", "Rust Go"],
  ["or are ignored", "Éric éric", "éRIC", "Bo", "Bo Bo", { ignore_case: "true" }],
  ["whole words", "cat, écat cats", "cat", "dog", "dog, écat cats", { whole_words: "true" }],
  ["a line break is either kind", "a\r\nb a\nb\r\n", "a\r\nb", "c", "c c\r\n"],
  ["an accent is either form", "caf\u00e9 cafe\u0301", "caf\u00e9", "bar", "bar bar"],
  ["also in the search", "caf\u00e9 \ud55c", "\u1112\u1161\u11ab", "x", "caf\u00e9 x"],
  ["a letter is not parted from its accent", "cafe cafe\u0301", "cafe", "bar", "bar cafe\u0301"],
  ["signs alone are exact", "'a' ‘b’", "'", "′", "′a′ ‘b’"],
  ["an address is found in links", "[a](http://old.org/x)", "old.org", "new.org", "[a](http://new.org/x)"],
];

test.each(EITHER_WAY)("%s", (_, text, find, replacement, expected, options) => {
  expect(replaced("as read", text, find, replacement, options)).toBe(expected);
  expect(replaced("as stored", text, find, replacement, options)).toBe(expected);
});

test.each([
  ["either apostrophe", "it's Bo’s", "it’s Bo's", "mine", "mine"],
  ["what smart punctuation shows", "wait... 1--2", "wait… 1–2", "go", "go"],
  ["signs that the editor disarmed, which stay so", "\\$5 or \\$7", "or $7", "or $8", "\\$5 or \\$8"],
  ["entities", "Tom &amp; Jerry", "Tom & Jerry", "Tom & Spike", "Tom &amp; Spike"],
  [
    "a phrase that wraps, and goes on wrapping",
    "the core\n  team",
    "core team",
    "lead group",
    "the lead\n  group",
  ],
  ["a space that does not break", "10\u00a0km", "10 km", "6 mi", "6\u00a0mi"],
])("a writer finds %s", (_, text, find, replacement, expected) => {
  expect(replaced("as read", text, find, replacement)).toBe(expected);
  expect(replaced("as stored", text, find, replacement)).toBe(text);
});

test("a phrase does not reach into the next paragraph", () => {
  expect(replaced("as read", "core\n\nteam", "core team", "x")).toBe("core\n\nteam");
});

test("a word stays in addresses and formatting, unless the writer asks", () => {
  const text =
    "```gallery\n![My gallery](/media/gallery.jpg)\n```\n[1]: /gallery/\nhttps://a.org/gallery gallery";
  expect(replaced("as read", text, "gallery", "album")).toBe(
    text.replace("My gallery", "My album").replace(/gallery$/, "album"),
  );
  expect(replaced("as read", text, "gallery", "album", { hidden: "true" })).not.toContain("gallery");
  expect(replaced("as stored", text, "gallery", "album")).not.toContain("gallery");
});
