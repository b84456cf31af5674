export type Outcome =
  | "added"
  | "pending"
  | "left"
  | "refused"
  | "known"
  | "leftHere"
  | "refusedHere"
  | "repeated"
  | "unconfirmed"
  | "unclear"
  | "shifted"
  | "invalid";

/** Where in the upload something was. */
export interface Place {
  file: string;
  row: number;
  written: string;
}

const EXAMPLES = 20;

/** What became of each row: all are counted, and the first of each outcome are named. */
export class Report {
  readonly outcomes: Partial<Record<Outcome, { count: number; examples: Place[] }>> = {};
  readonly files: string[] = [];
  readonly notes = new Set<string>();

  tell(outcome: Outcome, { file, row, written }: Place): void {
    this.outcomes[outcome] ??= { count: 0, examples: [] };
    const told = this.outcomes[outcome];
    if (told.count++ < EXAMPLES) told.examples.push({ file, row, written: written.slice(0, 100) });
  }
}
