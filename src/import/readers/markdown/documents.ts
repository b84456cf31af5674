import { setImmediate } from "node:timers/promises";
import { Invalid } from "../../../errors.ts";
import { readText } from "../../input/text.ts";
import type { SourceFile } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import type { Reading } from "../reader.ts";

/** The text of each file that has one. The others are named in a warning. */
export async function* textsIn(
  documents: SourceFile[],
  reading: Reading,
): AsyncGenerator<{ document: SourceFile; text: string }> {
  for (const [index, document] of documents.entries()) {
    // Small files are read without waiting for I/O, and a server has other requests to answer.
    if (index % 100 === 99) await setImmediate();
    const text = await textOf(document, reading);
    if (text !== undefined) yield { document, text };
  }
}

async function textOf(document: SourceFile, reading: Reading): Promise<string | undefined> {
  try {
    const text = await readText(document, reading, LIMITS.markdownBytes);
    if (!text.trim()) throw new Invalid(`${document.path} is empty.`);
    if (/^%PDF-\d/.test(text)) throw new Invalid(`${document.path} is a PDF, not a text file.`);
    if (text.slice(0, 512).split("\0").length > 4) throw new Invalid(`${document.path} is not a text file.`);
    return text;
  } catch (error) {
    if (!(error instanceof Invalid) || reading.documents.length === 1) throw error;
    reading.warn(`${error.message} It was left out.`, "left-out");
    return undefined;
  }
}
