import { image } from "../../../markdown/write.ts";
import { readArguments } from "../../input/fields.ts";
import { editProse } from "../../links/regions.ts";
import type { Note } from "../../warnings.ts";

const IMPORT = /^import\s+(?:([\w$]+|\{[^{}]*\}|\* as \w+)\s+from\s+)?["']([^"'\n]+)["'];?[ \t]*$\n?/gm;
const EXPORT = /^export\s+(?:const|let|function|default)\b.*(?:\n.+)*/gm;
const COMPONENT = /<\/?([A-Z][\w.]*)((?:\s(?:[^<>"{}]|"[^"]*"|\{(?:[^{}]|\{[^{}]*\})*\})*)?)\/?>/g;

/** Keeps the Markdown of an MDX file, with the text inside its components. */
export function withoutJsx(body: string, note: Note): string {
  const imported = new Map<string, string>();
  return editProse(body, (prose) =>
    prose
      .replace(IMPORT, (_, name: string, path: string) => {
        imported.set(`{${name}}`, path);
        return "";
      })
      .replace(EXPORT, () => {
        note("Its MDX exports were left out.");
        return "";
      })
      .replace(/\{\/\*((?:[^*]|\*(?!\/)){0,2000})\*\/\}/g, "<!--$1-->")
      .replace(COMPONENT, (_, name: string, written: string) => {
        const { src = "", alt, caption } = readArguments(written.replace(/\/$/, ""));
        const url = imported.get(src) ?? src;
        if (/^(Image|Picture|Figure)$/.test(name) && /^[^{]/.test(url)) return image(url, alt, caption);
        note(`Its <${name}> component was left out, except for any text inside it.`);
        return "";
      }),
  );
}
