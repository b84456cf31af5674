import type { FastifyReply } from "fastify";
import { Unconfirmed } from "../../content/selection.ts";
import { type Filled, fieldsOf, submit } from "../forms.ts";
import { type Fields, pairsOf } from "../typed.ts";

/**
 * Runs a list's action on its selection, and returns to `listUrl` with the words that `action` gives.
 * If the action wants a confirmation, a page asks for it and sends the same form again.
 */
export async function submitSelection(
  reply: FastifyReply,
  listUrl: string,
  action: (fields: Fields) => Promise<string>,
  showAgain: (filled: Required<Filled>) => Promise<unknown>,
): Promise<unknown> {
  try {
    return await submit(reply, async (fields) => reply.done(listUrl, `${await action(fields)}.`), showAgain);
  } catch (error) {
    if (!(error instanceof Unconfirmed)) throw error;
    const pairs = pairsOf({ ...fieldsOf(reply.request), confirmed: error.confirmed });
    return reply.page("partials/confirmation", {
      question: error.question,
      // The page gets a stamp of its own.
      pairs: pairs.filter(([name]) => !name.startsWith("_")),
      listUrl,
    });
  }
}
