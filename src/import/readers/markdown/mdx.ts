import { escapeText } from "../../../markdown/write.ts";
import { type Fields, fieldsOf, plainKey, textOf } from "../../input/fields.ts";
import { editProse } from "../../links/regions.ts";
import type { Note } from "../../warnings.ts";
import { dedented, marginAt } from "./blocks.ts";
import { codeFinder } from "./code-finder.ts";
import { type Props, readComponent } from "./components.ts";
import type { Page } from "./pages.ts";
import { readLiterals } from "./site/literals.ts";

const MARK =
  /\\.|`+|~{3,}|\$\$[^$]{1,5000}\$\$|\$[^\s$][^$\n`]{0,500}(?<!\s)\$(?!\d)|<!--|^(?:import|export)[ \t]+(?=[\w{*"'])|<\/?(?:[A-Za-z][\w.-]*(?=[\s/>])|(?=>))|\{/gm;
const IMPORT =
  /^import\s+(?:type\s+)?(?:([\w$]*)[\w$\s,*{}]*?\bfrom\s*)?["']([^"'\n]+)["'](?:\s*with\s*\{[^{}]*\})?;?/;
const PROP = /\s*(?:(\/?>)|([\w:.-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(?=(\{))))?|(?=(\{)))/y;
const IN_CODE =
  /\/\*[\s\S]*?\*\/|(?<![:\w])\/\/.*|"(?:[^"\\\n]|\\.)*"|(?<!\w)'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[\s\S])*`|[{}[\]()]|\n/g;
const VOID = /^(img|br|hr|input|source|track|wbr|col|embed|meta|link)$/;
const LONGEST = 20_000;

interface Element {
  name: string;
  props: Props;
  /** Markdown. */
  text: string;
  /** The indentation of the line that it starts on. */
  margin: string;
}

/** Keeps the Markdown of an MDX file, and says in Markdown what its components showed. */
export function withoutJsx(page: Page, note: Note): string {
  return new Mdx(page, note).read();
}

class Mdx {
  readonly #page: Page;
  readonly #body: string;
  readonly #note: Note;
  /** What its imports and exports name. */
  readonly #names: Fields = Object.create(null);
  readonly #root: Element = { name: "", props: {}, text: "", margin: "" };
  readonly #open: Element[] = [];
  /** Brackets that never close are searched for only so often, which keeps the time linear. */
  #failures = 0;

  constructor(page: Page, note: Note) {
    this.#page = page;
    this.#body = page.body;
    this.#note = note;
  }

  read(): string {
    const body = this.#body;
    const code = codeFinder(body);
    let done = 0;
    for (const { 0: mark, index } of body.matchAll(MARK)) {
      if (index < done || /^[\\$]/.test(mark)) continue;
      this.#add(body.slice(done, index));
      const literal = mark === "<!--" ? this.#after("-->", index) : /^[`~]/.test(mark) && code(index, mark);
      if (literal) this.#add(body.slice(index, literal));
      done = literal || (this.#take(mark, index) ?? index);
    }
    this.#add(body.slice(done));
    while (this.#open.length > 0) this.#close();
    return tidied(this.#root.text);
  }

  /** Reads the code that starts here, and gives its end. */
  #take(mark: string, index: number): number | undefined {
    if (mark === "{") return this.#expression(index);
    if (mark.startsWith("<") && mark !== "<!--") return this.#tag(mark, index);
    if (mark.startsWith("import")) return this.#import(index);
    return mark.startsWith("export") ? this.#export(index) : undefined;
  }

  #add(text: string): void {
    (this.#open.at(-1) ?? this.#root).text += text;
  }

  #after(closer: string, index: number): number | undefined {
    const at = this.#failures < 50 ? this.#body.indexOf(closer, index) : -1;
    if (at < 0) this.#failures++;
    return at < 0 ? undefined : at + closer.length;
  }

  /** The end of the braces that open here, or of the statement that starts here. */
  #endOfCode(index: number): number | undefined {
    const isStatement = this.#body[index] !== "{";
    const code = this.#failures < 50 ? this.#body.slice(index, index + LONGEST) : "";
    let depth = 0;
    for (const { 0: token, index: at } of `${code}\n\n`.matchAll(IN_CODE)) {
      if (/^[{[(]$/.test(token) && (isStatement || token === "{")) depth++;
      if (/^[}\])]$/.test(token) && (isStatement || token === "}")) depth--;
      const isOver = token === "\n" && /^\n([ \t]*(\n|$)|import |export )|^$/.test(code.slice(at, at + 20));
      if (code && depth <= 0 && (isStatement ? isOver : token === "}")) return index + at + 1;
    }
    this.#failures++;
    return undefined;
  }

  #import(index: number): number | undefined {
    const [all, name = "", path = ""] = IMPORT.exec(this.#body.slice(index, index + 2000)) ?? [];
    if (!all) return undefined;
    // `~/` and `@/` are the usual names for the `src` folder.
    this.#names[name] = path.replace(/^(~\/|@\/?|\/?src\/)/, `/${this.#page.site.root}src/`);
    return index + all.length + (this.#body[index + all.length] === "\n" ? 1 : 0);
  }

  #export(index: number): number | undefined {
    const isCode = /^export\s+(const|let|var|function|default|async|class|\{|\*)/.test(
      this.#body.slice(index, index + 30),
    );
    const end = isCode ? this.#endOfCode(index) : undefined;
    if (!end) return undefined;
    Object.assign(this.#names, readLiterals(this.#body.slice(index, end)));
    this.#note("Its MDX exports were left out.", "detail");
    return end;
  }

  #expression(index: number): number | undefined {
    const opening = this.#body.slice(index, index + 20);
    // A heading's anchor, or the settings of Starlight's aside.
    if (/^\{(#|\.\p{L}|icon=)/u.test(opening)) return undefined;
    const isComment = /^\{\s*\/\*/.test(opening);
    const end = isComment
      ? this.#after("}", this.#after("*/", index) ?? this.#body.length)
      : this.#endOfCode(index);
    if (!end) return undefined;
    const value = isComment ? "" : this.#value(this.#body.slice(index + 1, end - 1));
    if (isComment) this.#note("Its comments, which readers never saw, were left out.", "detail");
    if (value === undefined) {
      const code = this.#body.slice(index, Math.min(end, index + 60)).replace(/\s+/g, " ");
      this.#note(`The code ${code} cannot be run here, and was left out.`, "text");
    }
    this.#add(escapeText(value ?? ""));
    return end;
  }

  #value(written: string): string | undefined {
    const code = written.trim().replace(/^(?:require|import)\((.*)\)(?:\.default)?$/, "$1");
    if (/^["'`\d]/.test(code)) {
      const { value } = readLiterals(`value = ${code}`);
      return typeof value === "string" ? value : undefined;
    }
    const [name = "", ...path] = code.replace(/^props\./, "").split(".");
    const isFront = /^frontmatter$/i.test(name);
    const start = isFront ? this.#page.fields[plainKey(path.shift() ?? "")] : this.#names[name];
    // A picture's `.src` is the picture.
    const value = path.reduce(
      (outer, key) => (key === "src" && typeof outer === "string" ? outer : fieldsOf(outer)[key]),
      start,
    );
    return textOf(value) || undefined;
  }

  #tag(mark: string, index: number): number | undefined {
    const name = mark.replace(/^<\/?/, "");
    const props: Props = Object.create(null);
    let at = index + mark.length;
    for (let count = 0; count < 100; count++) {
      PROP.lastIndex = at;
      const [all, ending, key, double, single, braced, spread] = PROP.exec(this.#body) ?? [];
      if (all === undefined) return undefined;
      at = PROP.lastIndex;
      if (ending) {
        const { margin } = marginAt(this.#body, index);
        this.#element(mark.startsWith("</"), ending === "/>" || VOID.test(name), {
          name,
          props,
          text: "",
          margin,
        });
        return at;
      }
      const end = braced || spread ? this.#endOfCode(at) : at;
      if (!end) return undefined;
      if (key)
        props[key] = braced ? this.#value(this.#body.slice(at + 1, end - 1)) : (double ?? single ?? "");
      at = end;
    }
    return undefined;
  }

  #element(isClosing: boolean, isEmpty: boolean, element: Element): void {
    if (isClosing) {
      const at = this.#open.findLastIndex(({ name }) => name === element.name);
      while (at >= 0 && this.#open.length > at) this.#close();
    } else if (this.#open.push(element) > 50 || isEmpty) this.#close();
  }

  /** MDX has no indented code, so the indentation inside an element means nothing. */
  #close(): void {
    const { name, props, text, margin } = this.#open.pop() ?? this.#root;
    const isBlock = /^[ \t]*\n/.test(text);
    const [first = "", ...others] = text.split("\n");
    const joined = `${first.trimStart()}\n${dedented(others.join("\n"))}`;
    const made = readComponent(
      { name, props, inner: others.length > 0 ? joined.trim() : text, isBlock },
      this.#note,
    );
    const parent = this.#open.at(-1) ?? this.#root;
    if (!made.includes("\n") && !isBlock) {
      parent.text += made;
      return;
    }
    parent.text += `\n\n${margin}${made.replace(/\n(?=.)/g, `\n${margin}`)}\n\n`;
  }
}

/** Without the blank lines that are left where tags were. */
function tidied(markdown: string): string {
  return editProse(markdown, (prose) => prose.replace(/\n(?:[ \t]*\n)+/g, "\n\n"));
}
