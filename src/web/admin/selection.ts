import type { FastifyReply } from "fastify";
import { StaleSelection, Unconfirmed } from "../../content/selection.ts";
import { Invalid } from "../../errors.ts";
import { type Filled, fieldsOf, submit } from "../forms.ts";
import { type Fields, fitsInPage, pairsOf } from "../typed.ts";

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
    return await submit(
      reply,
      async (fields) => reply.done(listUrl, `${await action(fields)}.`),
      ({ values, error }) => showAgain({ values: error instanceof StaleSelection ? {} : values, error }),
    );
  } catch (error) {
    if (!(error instanceof Unconfirmed)) throw error;
    const { question, confirmed, problem } = error;
    const values = fieldsOf(reply.request);
    if (!fitsInPage(values)) throw problem ?? new Invalid("This form is too large.");
    // The page gets a stamp of its own, and its picker sends its fields afresh.
    const isKept = (name: string): boolean =>
      !name.startsWith("_") && !(question.choose && /^to(_name)?$/.test(name));
    return reply.code(problem ? 422 : 200).page("partials/confirmation", {
      question,
      values,
      error: problem,
      pairs: pairsOf({ ...values, confirmed }).filter(([name]) => isKept(name)),
      listUrl,
    });
  }
}
