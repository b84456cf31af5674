import { Fragment, type Mark, type Node, type Schema } from "@tiptap/pm/model";
import type { Token } from "markdown-it";
import { galleryLines } from "../../../src/markdown/blocks/gallery.ts";
import { altText, lonePicture } from "../../../src/markdown/blocks/picture.ts";
import { hasFields } from "../../../src/markdown/fences.ts";
import { type Branch, nest } from "../../../src/markdown/outline.ts";

/** Markdown that the document has no faithful form for. Its block stays raw. */
export class Unsupported extends Error {}

/** What is nested deeper stays source. The parser has a limit not far beyond, and reading recurses. */
const DEEPEST = 40;
const TASK = /^\[([ xX])\](?:[ \t]+|$)/;

export function readBlocks(schema: Schema, branches: Branch[]): Node[] {
  function build(name: string, attrs: Record<string, unknown> = {}, content: readonly Node[] = []): Node {
    const node = schema.nodes[name]?.createAndFill(attrs, content);
    if (!node) throw new Unsupported();
    return node;
  }

  const code = (attrs: Record<string, unknown>, text: string) =>
    build("codeBlock", attrs, text.replace(/\n$/, "") ? [schema.text(text.replace(/\n$/, ""))] : []);

  /** A block whose lines are not all `key: value` stays code, where the writer can mend it. */
  function card(name: string, lines: string): Node | null {
    const fields = lines
      .split("\n")
      .filter(Boolean)
      .map((line) => /^(\w+):(.*)$/.exec(line) ?? []);
    if (!fields.every(([, key = ""]) => Object.hasOwn(schema.nodes[name]?.spec.attrs ?? {}, key)))
      return null;
    return build(name, Object.fromEntries(fields.map(([, key, value]) => [key, value?.trim()])));
  }

  function listItem({ children }: Branch): Node {
    const [first, ...rest] = children;
    const opening = first?.token.type === "paragraph_open" ? first.children[0]?.token : undefined;
    if (!opening) return build("listItem", {}, children.flatMap(read));
    const [marker = "", tick] = TASK.exec(opening.content) ?? [];
    const text = Fragment.from(readInline(schema, opening));
    if (marker && !text.firstChild?.text?.startsWith(marker)) throw new Unsupported();
    const paragraph = schema.node("paragraph", {}, text.cut(marker.length));
    return build("listItem", { checked: tick ? tick !== " " : null }, [paragraph, ...rest.flatMap(read)]);
  }

  function read({ token, children }: Branch): Node[] {
    const { type, content, markup, info, meta } = token;
    const inner = () => children.flatMap(read);
    const inline = () => readInline(schema, children[0]?.token);
    if (token.level > DEEPEST) throw new Unsupported();
    switch (type) {
      case "paragraph_open": {
        const nodes = inline();
        const picture = lonePicture(children[0]?.token.children ?? []);
        // A figure's link is only an address, with no title and no label.
        const link = nodes[0]?.marks[0]?.attrs;
        if (picture && (!link || (link.href && !link.title && !link.label)))
          return [build("figure", { ...picture })];
        return nodes.length > 0 ? [build("paragraph", {}, nodes)] : [];
      }
      case "heading_open":
        return [build("heading", { level: Number(token.tag[1]), mark: info }, inline())];
      case "blockquote_open":
        return [build("blockquote", {}, inner())];
      case "callout_open":
        return [build("callout", { kind: info, title: meta?.title }, inner())];
      case "solution_open":
        return [build("solution", { title: info }, inner())];
      case "callout_title_open":
      case "solution_title_open":
        return [];
      case "footnote_reference_open":
        return [build("footnote", { label: meta?.label }, inner())];
      case "bullet_list_open":
      case "ordered_list_open": {
        const isLoose = ({ token: child }: Branch) => child.type === "paragraph_open" && !child.hidden;
        const attrs = {
          marker: markup,
          start: token.attrGet("start") ?? 1,
          tight: !children.some((item) => item.children.some(isLoose)),
        };
        return [
          build(type === "bullet_list_open" ? "bulletList" : "orderedList", attrs, children.map(listItem)),
        ];
      }
      case "table_open":
        // Written again, it would lose the cells that the parser dropped.
        if (meta?.warning) throw new Unsupported();
        return [
          build(
            "table",
            {},
            children.flatMap((section) => section.children.flatMap(read)),
          ),
        ];
      case "tr_open":
        return [build("tableRow", {}, inner())];
      case "th_open":
      case "td_open": {
        const align = String(token.attrGet("style")).split(":")[1] ?? null;
        return [
          build(type === "th_open" ? "tableHeader" : "tableCell", { align }, [
            build("paragraph", {}, inline()),
          ]),
        ];
      }
      case "fence":
      case "code_block": {
        const language = info.trim();
        if (language === "gallery" && galleryLines(content).every(Boolean))
          return [build("gallery", { lines: content.trim() })];
        return [
          (hasFields(language) && card(language, content)) || code({ language: language || null }, content),
        ];
      }
      case "math_block":
        return [code({ kind: "math" }, content)];
      case "hr":
        return [build("horizontalRule")];
      case "html_block":
        return [/^\s*<!--\s*more\s*-->\s*$/.test(content) ? build("more") : code({ kind: "raw" }, content)];
      default:
        throw new Unsupported();
    }
  }

  return branches.flatMap(read);
}

const MARKS: Record<string, string> = {
  strong: "bold",
  em: "italic",
  s: "strike",
  sup: "superscript",
  sub: "subscript",
};

export function readInline(schema: Schema, inline: Token | undefined): Node[] {
  const text = (content: string, marks: readonly Mark[]) => (content ? [schema.text(content, marks)] : []);

  function read({ token, children }: Branch, marks: readonly Mark[]): Node[] {
    const { type, content, markup, meta } = token;
    const node = (name: string, attrs = {}) => [schema.node(name, attrs, undefined, marks)];
    const within = (mark: Mark) => readAll(children, mark.addToSet(marks));
    const emphasis = MARKS[token.tag];
    if (emphasis) return within(schema.mark(emphasis));
    switch (type) {
      case "text":
        return text(content, marks);
      // Where the author broke the line is spelling, and comes back when the block is written.
      case "softbreak":
        return text(" ", marks);
      case "hardbreak":
        return node("hardBreak");
      case "code_inline":
        return text(content, schema.mark("code").addToSet(marks));
      case "math_inline":
        return node("math", { source: content, marker: markup });
      case "footnote_ref":
        return node("footnoteMark", { label: meta?.label });
      case "html_inline":
        return /^<br ?\/?>$/.test(content) ? node("hardBreak") : node("rawInline", { source: content });
      case "image":
        return [
          ...node("image", {
            src: token.attrGet("src"),
            alt: altText(token),
            title: token.attrGet("title") ?? "",
          }),
          // Where it cannot be a figure, as at the start of a list's item, its width stays as typed.
          ...text(meta?.width ? `{.${meta.width}}` : "", marks),
        ];
      case "link_open": {
        const href = String(token.attrGet("href"));
        const bare = markup === "linkify";
        const link = schema.mark("link", {
          href,
          title: token.attrGet("title"),
          label: meta?.label ?? null,
          bare,
          outermost: marks.length === 0,
        });
        const linked = within(link);
        if (linked.length === 0) throw new Unsupported();
        // The parser shows `%20` in an address as a space, which would cut the address short.
        const decoded = (bare || markup === "autolink") && linked[0]?.text?.includes(" ");
        return decoded ? text(href, link.addToSet(marks)) : linked;
      }
      default:
        throw new Unsupported();
    }
  }

  /** A pair of tags such as `<em>` is emphasis too: it is how we write what markers cannot say. */
  function readAll(branches: Branch[], marks: readonly Mark[]): Node[] {
    const tags = branches.map(({ token }) => (token.type === "html_inline" ? token.content : ""));
    const result: Node[] = [];
    for (let at = 0; at < branches.length; at += 1) {
      const tag = /^<(strong|em|s|sup|sub)>$/.exec(tags[at] ?? "")?.[1];
      const close = tag ? tags.indexOf(`</${tag}>`, at) : -1;
      if (tag && close > at + 1) {
        result.push(...readAll(branches.slice(at + 1, close), schema.mark(MARKS[tag] ?? "").addToSet(marks)));
        at = close;
      } else result.push(...read(branches[at] as Branch, marks));
    }
    return result;
  }

  if (inline?.children?.some(({ level }) => level > DEEPEST)) throw new Unsupported();
  return readAll(nest(inline?.children ?? []), []);
}
