import { expect, test } from "vitest";
import { plainText } from "../../src/markdown/plain-text.ts";
import { renderMarkdown } from "../../src/markdown/render.ts";
import { countPlainWords, countWords } from "../../src/markdown/word-count.ts";

const htmlOf = async (text) => (await renderMarkdown(text, { idPrefix: "a", cleanHtml: false })).html;

test.each([
  ["un*believ*able, isn't it", 3],
  ["- one\n- two\n\n| a | b |\n|-|-|\n| c | d |", 6],
  ["one&nbsp;two  \nthree — four", 4],
  ["日本**語** and 𠮷", 5],
  ["", 0],
])("%j has %i words, whether or not search has read it", async (text, count) => {
  const html = await htmlOf(text);
  expect([countWords(html), countPlainWords(plainText(html))]).toEqual([count, count]);
});

test("Thai is left to be counted from its HTML", async () => {
  expect(countPlainWords(plainText(await htmlOf("ภาษา*ไทย*")))).toBeUndefined();
});
