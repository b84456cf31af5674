import { codeOf, messageOf, UserError } from "../errors.ts";

/** What follows `--` is no option. */
const wantsJson = process.argv.find((word) => word === "--json" || word === "--") === "--json";

/** A command's one result: `json` for `--json`, else `text`. */
export function print(json: object, text: string): void {
  console.log(wantsJson ? JSON.stringify(json) : text);
}

/** A writer's text must not reach the terminal as a command. */
export function plain(line: string): string {
  return line.replace(/\p{Cc}/gu, "\ufffd");
}

export function reportFailure(error: unknown, { printed = false } = {}): void {
  if (wantsJson) console.log(JSON.stringify({ error: messageOf(error) }));
  if (printed) return;
  // A stack helps only with a fault of our own.
  console.error(error instanceof UserError || codeOf(error) ? messageOf(error) : error);
}

let shownAt = 0;

/** On a terminal the line is redrawn; in a log, one is added every few seconds. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`${text}\x1b[K\r`);
  else if (Date.now() - shownAt > 2000) {
    shownAt = Date.now();
    console.error(text);
  }
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write("\x1b[K");
}
