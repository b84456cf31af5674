import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import type { SourceFile } from "../items.ts";
import { checkSize, LIMITS } from "../limits.ts";
import type { Reading } from "../readers/reader.ts";
import {
  declaredEncoding,
  guessEncoding,
  isMostlyUtf8,
  mendUtf8,
  utf16Order,
  wholeCharacters,
} from "./encoding.ts";

type Decoding = Pick<Reading, "encoding" | "warn">;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what XML, and so feeds, forbid
const CONTROL = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

/** Every reader gets its text here: decoded, without a byte-order mark, and with `\n` line ends. */
export async function* streamText(file: SourceFile, decoding: Decoding): AsyncGenerator<string> {
  checkSize(file.path, file.size(), LIMITS.streamedBytes);
  const decoder = new FileDecoder(file.path, decoding);
  for await (const bytes of await file.open()) yield await decoder.decode(bytes, false);
  yield await decoder.decode(Buffer.alloc(0), true);
}

export async function readText(file: SourceFile, decoding: Decoding, limit: number): Promise<string> {
  return new FileDecoder(file.path, decoding).decode(await file.read(limit), true);
}

export async function readOpening(file: SourceFile): Promise<string> {
  const decoder = new FileDecoder(file.path, { encoding: "windows-1252", warn: () => {} });
  let text = "";
  for await (const bytes of await file.open()) {
    text += await decoder.decode(bytes, false);
    if (text.length >= 16_384) break;
  }
  return text.trimStart();
}

/** A form feed or vertical tab stood between words, so it leaves a space. */
export function withoutControls(text: string): string {
  return text.replace(CONTROL, (character) => ("\v\f".includes(character) ? " " : ""));
}

export function hasControls(text: string): boolean {
  return text.search(CONTROL) >= 0;
}

/** A copy, since a slice keeps the whole of its parent string in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

class FileDecoder {
  readonly #name: string;
  readonly #decoding: Decoding;
  #started = false;
  #stated: string | undefined;
  /** Settled by the first bytes that are not ASCII. */
  #decoder: TextDecoder | "utf-8" | undefined;
  #heldBytes: Buffer | undefined;
  #afterReturn = false;

  constructor(name: string, decoding: Decoding) {
    this.#name = name;
    this.#decoding = decoding;
  }

  async decode(chunk: Buffer, last: boolean): Promise<string> {
    let bytes = this.#heldBytes?.length ? Buffer.concat([this.#heldBytes, chunk]) : chunk;
    const first = !this.#started;
    if (first) this.#start(bytes);
    const end = last ? bytes.length : wholeCharacters(bytes);
    this.#heldBytes = bytes.subarray(end);
    bytes = bytes.subarray(0, end);
    if (!this.#decoder && !isAscii(bytes)) this.#decoder = await this.#choose(bytes);
    const text = this.#text(bytes);
    return this.#withNewlines(first ? text.replace(/^\ufeff+/, "") : text);
  }

  #start(bytes: Buffer): void {
    this.#started = true;
    this.#stated = this.#decoding.encoding ?? declaredEncoding(bytes);
    // ISO-2022-JP is all ASCII bytes, so nothing later would give it away.
    const known = utf16Order(bytes) ?? (/2022/.test(this.#stated ?? "") ? this.#stated : undefined);
    if (known) this.#decoder = new TextDecoder(known);
  }

  async #choose(bytes: Buffer): Promise<TextDecoder | "utf-8"> {
    if (isMostlyUtf8(bytes) || bytes.toString("hex", 0, 3) === "efbbbf") return "utf-8";
    if (this.#stated) return new TextDecoder(this.#stated);
    const guess = await guessEncoding(bytes);
    this.#decoding.warn(
      `${this.#name} is not UTF-8, and was read as ${guess}. If its letters look wrong, name its encoding or save it as UTF-8.`,
      "reading",
    );
    return new TextDecoder(guess);
  }

  #text(bytes: Buffer): string {
    // Always as a stream: otherwise some versions of Node read Windows-1252 as Latin-1.
    if (typeof this.#decoder === "object") return this.#decoder.decode(bytes, { stream: true });
    if (isUtf8(bytes)) return bytes.toString();
    this.#decoding.warn(
      `${this.#name} has bytes that are not UTF-8. They were read as windows-1252.`,
      "reading",
    );
    return mendUtf8(bytes);
  }

  #withNewlines(text: string): string {
    const rest = this.#afterReturn && text.startsWith("\n") ? text.slice(1) : text;
    if (text) this.#afterReturn = text.endsWith("\r");
    return rest.includes("\r") ? rest.replace(/\r\n?/g, "\n") : rest;
  }
}
