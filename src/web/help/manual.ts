// The pages of docs/, as HTML. They are written to be read in the repository too, so their links name files.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import markdownIt, { type Token } from "markdown-it";
import { filesIn } from "../../files.ts";
import { packagePath } from "../../package.ts";

export interface ManualPage {
  url: string;
  title: string;
  html: string;
  sections: { id: string; title: string }[];
}

const markdown = markdownIt({ html: true });
// What is too wide for a phone scrolls by itself, and a keyboard must be able to scroll it.
markdown.renderer.rules.table_open = () => '<div class="manual-table" tabindex="0"><table class="table">\n';
markdown.renderer.rules.table_close = () => "</table></div>\n";

let files: string[] | undefined;
const pages = new Map<string, ManualPage>();

/** Paths under docs/. Nothing else is ever served. */
export function manualFiles(): string[] {
  files ??= filesIn(packagePath("docs"))
    .filter((file) => /\.(md|webp)$/.test(file))
    .sort();
  return files;
}

export function helpUrl(file: string): string {
  return `/help/${file.replace(/\.md(?=#|$)/, "")}`;
}

export function manualPage(file: string): ManualPage {
  const page = pages.get(file) ?? readPage(file);
  pages.set(file, page);
  return page;
}

function readPage(file: string): ManualPage {
  const tokens = markdown.parse(readFileSync(packagePath(`docs/${file}`), "utf8"), {});
  const headings = nameHeadings(tokens);
  for (const token of tokens) {
    if (token.children) pointLinks(token.children, file);
    // The admin allows no inline style.
    if (token.attrGet("style"))
      token.attrs = token.attrGet("style") === "text-align:right" ? [["class", "text-end"]] : null;
  }
  return {
    url: helpUrl(file),
    title: headings[0]?.title ?? file,
    html: markdown.renderer.render(tokens, markdown.options, {}).replaceAll("<pre>", '<pre tabindex="0">'),
    sections: headings.filter(({ tag }) => tag === "h2"),
  };
}

/** Gives each heading the id that GitHub would, so that one link works in both places. */
function nameHeadings(tokens: Token[]): { tag: string; id: string; title: string }[] {
  const seen = new Map<string, number>();
  return tokens.flatMap((token, at) => {
    if (token.type !== "heading_open") return [];
    const title = (tokens[at + 1]?.children ?? []).map(({ content }) => content).join("");
    const name = title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const earlier = seen.get(name) ?? 0;
    seen.set(name, earlier + 1);
    const id = earlier > 0 ? `${name}-${earlier}` : name;
    token.attrSet("id", id);
    return { tag: token.tag, id, title };
  });
}

/** A link to a file outside the manual, such as the Dockerfile, keeps only its words. */
function pointLinks(inline: Token[], file: string): void {
  for (const token of inline) {
    const attribute = token.type === "image" ? "src" : "href";
    const target = String(token.attrGet(attribute) ?? "");
    if (!target || /^(#|[a-z]+:)/.test(target)) continue;
    const path = posix.join(posix.dirname(file), target);
    if (path.startsWith("../")) token.attrs = null;
    else token.attrSet(attribute, helpUrl(path));
  }
}
