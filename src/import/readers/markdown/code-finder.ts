/**
 * For texts that a Markdown parser would misread until something is taken out of them. Gives the end of
 * the fence or code span that a run of backticks or tildes opens, or nothing if it is never closed.
 */
export function codeFinder(text: string): (index: number, run: string) => number | undefined {
  // Where each failed search ended, so that many unclosed openers take linear time.
  const searched = new Map<string, number>();
  return (index, run) => {
    const before = /(?:^|\n)([ \t>]*(?:(?:[-*+]|\d+[.)]) +)?)$/.exec(
      text.slice(Math.max(0, index - 60), index),
    );
    const rest = text.slice(index + run.length, index + run.length + 200);
    const margin = run.length >= 3 && !/^.*`/.test(rest) ? before?.[1] : undefined;
    if ((margin === undefined && run.startsWith("~")) || run.length > 20) return undefined;
    // A fence ends with the quote or list that it is in.
    const outside = margin?.includes(">")
      ? "|\\n(?![ \\t]*>)"
      : (margin?.length ?? 0) > 1
        ? "|\\n(?=[^\\s`~])"
        : "";
    const pattern =
      margin === undefined
        ? `(?<end>(?<!\`)${run}(?!\`))|\\n`
        : `(?<end>\\n[ \\t>]*${run}+[ \\t]*(?=\\n|$))${outside}`;
    if (index < (searched.get(pattern) ?? 0)) return undefined;
    const closer = new RegExp(pattern, "g");
    closer.lastIndex = index + run.length;
    const found = closer.exec(text);
    if (found?.groups?.end) return closer.lastIndex;
    searched.set(pattern, found?.index ?? text.length);
    return undefined;
  };
}
