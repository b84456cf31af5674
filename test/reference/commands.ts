// Writes docs/reference/commands.md from what `--help` prints.
import { program } from "../../src/cli/program.ts";

/** `<slug>` is shown as `SLUG`, which reads better beside Markdown. */
const inCapitals = (usage) =>
  usage.replace(/<(.+?)>|\[(.+?)\]/g, (whole, required) => (required ?? whole).toUpperCase());

const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

function optionLine(command, option) {
  const description = command.createHelp().optionDescription(option);
  return `  - \`${inCapitals(option.flags)}\`${option.mandatory ? " (required)" : ""}: ${description}`;
}

function linesOf(command, path) {
  if (command.commands.length > 0)
    return command.commands.flatMap((child) => linesOf(child, [...path, child.name()]));
  const usage = [...path, inCapitals(command.usage().replace("[options]", "").trim())].join(" ").trim();
  return [
    `- \`${usage}\`: ${sentence(command.description())}`,
    ...command.options.filter(({ hidden }) => !hidden).map((option) => optionLine(command, option)),
  ];
}

export function commandsPage() {
  return `# Commands

Put \`pressrun\` before each, or \`npx pressrun\` in a checkout. All take \`--help\` and [\`--json\`](scripting.md#commands).
\`pressrun --version\` prints the release.

${linesOf(program, []).join("\n")}
`;
}
