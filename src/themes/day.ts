import { Safe } from "./escaping.ts";
import { seal } from "./variables.ts";

/** A date without a time. It reads, sorts and compares as `2024-05-31`, and `date` shows that day in every zone. */
export class Day extends Safe {
  constructor(text: string) {
    super(text, "text");
  }
}
seal(Day);
