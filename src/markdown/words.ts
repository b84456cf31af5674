// What counts as a word. The editor shares it, so it imports nothing.

/** Chinese and Japanese are written without spaces, so each of their characters counts as a word. */
export const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー]/u;

/** These have no spaces either, and a dictionary finds their words. It slows down on a long run, so runs are cut. */
const BY_DICTIONARY = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]{1,500}/gu;
/** The same scripts' blocks, which are far quicker to look for. */
export const DICTIONARY_HINT = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/;

const GAP = 0;
const LETTER = 0b001;
const PUNCTUATION = 0b010;
const WHOLE_WORD = 0b100;
const ASCII = Uint8Array.from({ length: 128 }, (_zero, code) => kindOf(code));

/** Counts the runs between spaces that hold a letter or digit, in a text that may come in pieces. */
export class WordTally {
  count = 0;
  #inWord = 0;
  #segmenter?: Intl.Segmenter;
  readonly #kinds = new Map<number, number>();

  /** Uses bits, not branches: a processor cannot predict where words end, and this sees every character of a site. */
  add(piece: string): this {
    const text = DICTIONARY_HINT.test(piece)
      ? piece.replace(BY_DICTIONARY, (run) => this.#spaced(run))
      : piece;
    let { count } = this;
    let inWord = this.#inWord;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      const kind = code < 128 ? (ASCII[code] ?? GAP) : this.#kindOf(text.codePointAt(index) ?? code);
      count += (kind & ~inWord & 1) | (kind >> 2);
      inWord = (kind | (inWord & (kind >> 1))) & 1;
    }
    this.count = count;
    this.#inWord = inWord;
    return this;
  }

  endWord(): void {
    this.#inWord = 0;
  }

  #spaced(run: string): string {
    this.#segmenter ??= new Intl.Segmenter("th", { granularity: "word" });
    return ` ${Array.from(this.#segmenter.segment(run), ({ segment }) => segment).join(" ")} `;
  }

  #kindOf(codePoint: number): number {
    let kind = this.#kinds.get(codePoint);
    if (kind === undefined) {
      kind = kindOf(codePoint);
      this.#kinds.set(codePoint, kind);
    }
    return kind;
  }
}

function kindOf(codePoint: number): number {
  const character = String.fromCodePoint(codePoint);
  if (UNSPACED.test(character)) return WHOLE_WORD;
  if (/[\p{L}\p{N}]/u.test(character)) return LETTER;
  return /[\s—、。，：；！？]/.test(character) ? GAP : PUNCTUATION;
}
