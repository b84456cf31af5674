// What was chosen in a paged list: the ticked rows, or all that match its filters.
import { hash } from "node:crypto";
import { z } from "zod";
import { counted } from "../amounts.ts";
import { Conflict, Invalid, UserError } from "../errors.ts";
import { id, line, many, parse, wholeNumber } from "../fields.ts";
import type { ChoiceKind } from "./catalogue/choices.ts";

const MAX_TICKED = 100;

export interface Selection {
  ids: number[];
  /** It is all that match, so it may hold records that were never in view. */
  isAll: boolean;
  /** Such as `12 posts`. */
  counted: string;
  /** Throws `Unconfirmed`, unless the form comes from the page that asked about these very records. */
  confirm(question: Question): void;
  /** To throw where the question must be asked in any case, with what was wrong with the last answer. */
  asking(question: Question, problem?: Invalid): Unconfirmed;
}

export interface Question {
  /** Such as `Delete 12 posts for good?` */
  title: string;
  text?: string;
  button: string;
  danger?: boolean;
  /** Adds a picker, whose field is `to`. */
  choose?: ChoiceKind;
}

/** Nothing was done yet. The same form is taken once it also sends `confirmed`. */
export class Unconfirmed extends UserError {
  readonly question: Question;
  readonly confirmed: string;
  readonly problem: Invalid | undefined;

  constructor(question: Question, confirmed: string, problem?: Invalid) {
    super(question.title);
    this.question = question;
    this.confirmed = confirmed;
    this.problem = problem;
  }
}

/** The list has changed, so it is shown again with nothing selected. */
export class StaleSelection extends Conflict {}

interface List {
  /** The name of the rows' checkboxes. */
  field: string;
  noun: [one: string, many?: string];
  /** The ids of all that the list's filters match now. */
  matching(): Promise<number[]>;
}

const Answers = z.object({
  /** How many matched when the list was drawn. */
  all: wholeNumber("The number selected", 1, 2 ** 31 - 1).optional(),
  confirmed: line("The confirmation", 100).optional(),
});

/** Call it inside the edit, so that nothing changes between the count and the act. Ticked ids may be anyone's. */
export async function readSelection(input: unknown, { field, noun, matching }: List): Promise<Selection> {
  const [one, several = `${one}s`] = noun;
  const { all, confirmed } = parse(Answers, input);
  const ticked = parse(z.object({ [field]: many(id(`The ${one}’s id`), MAX_TICKED).default([]) }), input);
  const ids = all ? await matching() : [...new Set(ticked[field])];
  const digest = hash("sha256", ids.toSorted((a, b) => a - b).join(), "base64url");
  const amount = counted(ids.length, one, several);

  if (all && all !== ids.length) {
    throw new StaleSelection(
      `Nothing was changed, because the list now has ${amount} and you selected ${all.toLocaleString("en")}. Look it over and select again.`,
    );
  }
  if (confirmed && confirmed !== digest) {
    throw new StaleSelection(
      `Nothing was changed, because the list now has other ${several} than you selected. Look it over and select again.`,
    );
  }
  if (ids.length === 0) throw new Invalid(`Tick the ${several} first.`);
  return {
    ids,
    isAll: all !== undefined,
    counted: amount,
    confirm(question) {
      if (!confirmed) throw new Unconfirmed(question, digest);
    },
    asking: (question, problem) => new Unconfirmed(question, digest, problem),
  };
}
