import { seal, Variables } from "./variables.ts";

/** A date without a time. It reads, sorts and compares as `2024-05-31`, and `date` shows that day in every zone. */
export class Day extends Variables {
  readonly #text: string;

  constructor(text: string) {
    super();
    this.#text = text;
  }

  override valueOf(): string {
    return this.#text;
  }

  override toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}
seal(Day);
