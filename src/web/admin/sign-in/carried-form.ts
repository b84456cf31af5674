// A form that is sent after the sign-in has ended waits in the sign-in form. The server keeps nothing.
import type { FastifyRequest } from "fastify";
import { fieldsOf } from "../../forms.ts";
import { HttpError } from "../../http-errors.ts";
import { BODY_LIMIT } from "../../request-limits.ts";
import { type Fields, fitsInPage, holdsSecret, type Pairs, pairsOf } from "../../typed.ts";

/** Keeps the carried fields apart from the sign-in's own, such as `email`. */
const PREFIX = "carried.";
/** The sign-in's own fields need room too. */
const MAX_BYTES = BODY_LIMIT - 2 ** 14;

/** The hidden fields of a sign-in form that is shown again, if it carries any. */
export function carriedFields(fields: object): Pairs | undefined {
  const carried = pairsOf(fields as Fields).filter(([name]) => name.startsWith(PREFIX));
  return carried.length > 0 ? carried : undefined;
}

/** The form that a signed-out browser sent, as hidden fields. Nothing, if it was only a button. */
export function carry({ typed }: FastifyRequest): Pairs | undefined {
  const pairs = pairsOf(typed ?? {});
  if (typed && pairs.every(([name]) => name.startsWith("_"))) return undefined;
  const carried = pairs.map(([name, value]): Pairs[0] => [PREFIX + name, value]);
  const fits = typed && fitsInPage(typed) && String(new URLSearchParams(carried)).length <= MAX_BYTES;
  if (fits && !holdsSecret(pairs)) return carried;
  throw new HttpError(
    401,
    "You were signed out, so this is not saved yet. Sign in in another tab, then reload this page to send it again.",
  );
}

/** After the sign-in the browser posts its form again, to where the carried one was going. */
export function unpackCarried(request: FastifyRequest): void {
  const carried = Object.entries(fieldsOf(request)).filter(([name]) => name.startsWith(PREFIX));
  if (carried.length === 0) return;
  request.typed = Object.fromEntries(carried.map(([name, value]) => [name.slice(PREFIX.length), value]));
  request.body = request.typed;
}
