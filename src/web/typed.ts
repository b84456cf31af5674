// What a refused form may have sent back to it.
import { TooLong } from "../errors.ts";

export type Fields = Record<string, unknown>;
export type Pairs = [name: string, value: string][];

/**
 * In characters of HTML. The longest post fits. A field that is past its limit gets far less, so that
 * a post of 23 million quotation marks is refused with a short page, and not sent back escaped.
 */
const ROOM = { usual: 5_000_000, pastALimit: 250_000 };
/** The longest entity, such as `&quot;`. */
const ESCAPED = 6;
const MARKUP = new Set([..."&<>\"'"].map((character) => character.charCodeAt(0)));

/** A field with such a name is never sent back. */
export function isSecret(name: string): boolean {
  return /(^|_)(password|passphrase|secret|key|token|ticket|code)$/.test(name);
}

/** One that was left blank is not missed when the form is sent again without it. */
export function holdsSecret(pairs: Pairs): boolean {
  return pairs.some(([name, value]) => isSecret(name) && value !== "");
}

/** A repeated field gives a pair for each of its values. */
export function pairsOf(fields: Fields): Pairs {
  return Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): Pairs[0] => [name, String(value)]),
  );
}

/** Whether a form may be shown again whole, with `error`. */
export function fitsInPage(fields: Fields, error?: unknown): boolean {
  if (!fits(fields, ROOM.usual)) return false;
  if (!(error instanceof TooLong)) return true;
  return fits(error.field ? { refused: fields[error.field] } : fields, ROOM.pastALimit);
}

/** As much of a form as may be shown: all of it, all but the refused field, or nothing. */
export function shownPart(fields: Fields, error: unknown): Fields {
  if (fitsInPage(fields, error)) return fields;
  if (!(error instanceof TooLong && error.field)) return {};
  const { [error.field]: _, ...others } = fields;
  return fitsInPage(others) ? others : {};
}

/** Reads no more of the fields than would fit. */
function fits(fields: Fields, room: number): boolean {
  const texts = pairsOf(fields).flat();
  let left = texts.reduce((sum, text) => sum - text.length, room);
  for (const text of texts) {
    for (let at = 0; at < text.length && left >= 0; at++) {
      if (MARKUP.has(text.charCodeAt(at))) left -= ESCAPED - 1;
    }
  }
  return left >= 0;
}
