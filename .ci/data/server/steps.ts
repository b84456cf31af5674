import MarkdownIt from "markdown-it";

/** One line, lines joined by `&&`, or all the lines of a here-document. */
const COMMAND = /^.*<<'?EOF'?\n[\s\S]*?\nEOF$|^(?:.+&&\n)*.+$/gm;

/** A page's commands, by the heading above them. It refuses code that could be a command and is not in a block of `sh`. */
export function readSteps(page) {
  const steps = new Map();
  const tokens = new MarkdownIt().parse(page, {});
  let heading;
  for (const [at, { type, info, content, children }] of tokens.entries()) {
    if (type === "heading_open") heading = tokens[at + 1].content.replace(/^\d+\. /, "");
    if (type === "fence" && info === "sh")
      steps.set(heading, [...(steps.get(heading) ?? []), ...content.match(COMMAND)]);
    else if (type === "fence" || type === "code_block")
      throw new Error(`Nothing runs this block:\n${content}`);
    const inline = children?.find((child) => child.type === "code_inline" && child.content.includes(" "));
    if (inline) throw new Error(`Nothing runs “${inline.content}”. Put it in a block of sh.`);
  }
  return steps;
}
