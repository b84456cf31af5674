// What the server tells its script in the browser.

export interface Mistake {
  message: string;
  /** The line that the message names, and those around it. */
  lines: { number: number; text: string; isIt: boolean }[];
}

export interface Report {
  /** A page of another version loads itself again. */
  version: string;
  mistake: Mistake | undefined;
  warnings: string[];
}

/** No theme has a file here, since no name in one starts with a dot. */
export const SCRIPT = "/.pressrun/script.js";
export const REPORTS = "/.pressrun/reports";

export function mistakeIn(message: string, sourceOf: (path: string) => string | undefined): Mistake {
  const [, path = "", line] = /^(.+?), line (\d+):/.exec(message) ?? [];
  const lines = (sourceOf(path)?.trimEnd().split(/\r?\n/) ?? [])
    .map((text, index) => ({ number: index + 1, text: text.slice(0, 300), isIt: index + 1 === Number(line) }))
    .filter(({ number }) => Math.abs(number - Number(line)) <= 2);
  return { message, lines };
}
