import { readText } from "./plain-text.ts";
import { DICTIONARY_HINT, WordTally } from "./words.ts";

export function countWords(html: string): number {
  const tally = new WordTally();
  readText(html, (text, endsBlock) => {
    tally.add(text);
    if (endsBlock) tally.endWord();
    return true;
  });
  return tally.count;
}

/** The same count from what `plainText` made of the HTML. None for a dictionary's scripts, where markup parts words. */
export function countPlainWords(text: string): number | undefined {
  return DICTIONARY_HINT.test(text) ? undefined : new WordTally().add(text).count;
}
