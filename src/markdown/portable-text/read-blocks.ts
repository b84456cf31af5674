import type { Token } from "markdown-it";
import { languageOf, readFields } from "../blocks/fence-text.ts";
import { galleryLines } from "../blocks/gallery.ts";
import { readMark } from "../blocks/heading-mark.ts";
import { lonePicture, type Picture } from "../blocks/picture.ts";
import { type FenceName, fenceNamed, fieldsOf } from "../fences.ts";
import { type Branch, isDefinition } from "../outline.ts";
import { type Allowance, DEEPEST, filled, type Part, Unsupported } from "./parts.ts";
import { PART_SIZE, readSpans } from "./read-spans.ts";
import { isHtmlBlock } from "./write-blocks.ts";

/** One block of Markdown, with its lists and quotes still nested. */
export function readBlock({ token, children }: Branch, allowance: Allowance, depth = 0): Part {
  const { type, content, info, meta } = token;
  const spans = (branch: Branch | undefined, style = "normal") =>
    readSpans(branch?.children[0]?.token.children ?? [], style, allowance);
  const inner = (branches: Branch[]) =>
    branches.filter(isShown).map((branch) => readBlock(branch, allowance, depth + 1));
  const titled = (title: unknown) => ({
    ...(title ? { heading: [spans(children[0])] } : {}),
    content: inner(children.slice(1)),
  });
  allowance.spend(PART_SIZE);
  if (depth > DEEPEST) throw new Unsupported();

  switch (type) {
    case "paragraph_open": {
      const tokens = children[0]?.token.children ?? [];
      const block = spans({ token, children });
      const picture = lonePicture(tokens);
      // An image's own link is only an address.
      const [link] = block.markDefs ?? [];
      if (picture && (!link || (link.href && !link.title))) return imageOf(picture);
      if (tokens.some((child) => child.meta?.width)) throw new Unsupported();
      return block;
    }
    case "heading_open": {
      const { id: anchor, classes } = readMark(info);
      return {
        ...spans({ token, children }, token.tag),
        ...filled({ anchor }),
        ...(classes[0] && { classes }),
      };
    }
    case "blockquote_open":
      return { _type: "blockquote", content: inner(children) };
    case "callout_open":
      return { _type: "callout", tone: info, ...titled(meta?.title) };
    case "solution_open":
      return { _type: "solution", ...titled(info) };
    case "footnote_reference_open":
      return { _type: "footnote", label: String(meta?.label), content: inner(children) };
    case "bullet_list_open":
    case "ordered_list_open": {
      const items = children.map(({ children: blocks }): Part => {
        const box = blocks[0]?.children[0]?.token.children?.[0];
        const task = box?.type === "checkbox" && { checked: box.markup !== " " };
        allowance.spend(PART_SIZE);
        return { _type: "list-item", ...task, content: inner(blocks) };
      });
      const isTasks = items.every((item) => "checked" in item);
      const kind = type === "ordered_list_open" ? "number" : isTasks ? "task" : "bullet";
      const start = token.attrGet("start");
      const loose = children.some((item) =>
        item.children.some((block) => block.token.type === "paragraph_open" && !block.token.hidden),
      );
      return {
        _type: "list",
        kind,
        ...(start !== null && { start: Number(start) }),
        ...filled({ loose }),
        items,
      };
    }
    case "table_open":
      // Written again, it would lose the cells that the parser dropped.
      if (meta?.warning) throw new Unsupported();
      return tableOf(
        children.flatMap((section) => section.children),
        spans,
      );
    case "fence":
    case "code_block":
      return fenceOf(token, allowance);
    case "math_block":
      return { _type: "math", source: content };
    case "hr":
      return { _type: "horizontal-rule" };
    case "html_block": {
      const html = content.trim();
      if (/^<!--\s*more\s*-->$/.test(html)) return { _type: "more" };
      if (!isHtmlBlock(html)) throw new Unsupported();
      return { _type: "html", html };
    }
    default:
      throw new Unsupported();
  }
}

/** Links come with their addresses, so definitions are left out. So is the paragraph that held a callout's marker. */
function isShown(branch: Branch): boolean {
  return (
    !isDefinition(branch) &&
    !(branch.token.type === "paragraph_open" && !branch.children[0]?.token.children?.length)
  );
}

function imageOf({ src, alt, ...rest }: Picture): Part {
  return { _type: "image", src, alt, ...filled(rest) };
}

function tableOf(lines: Branch[], spans: (cell: Branch) => Part): Part {
  const head = lines[0]?.children ?? [];
  const alignment = head.map(({ token }) => String(token.attrGet("style")).split(":")[1] ?? null);
  // Markdown has no table without a heading, so an empty one stands for none.
  const headerRows = lines.length === 1 || head.some((cell) => cell.children[0]?.token.content) ? 1 : 0;
  const rows = lines.slice(1 - headerRows).map(({ children }) => ({
    _type: "row",
    cells: children.map((cell) => ({ _type: "cell", value: [spans(cell)] })),
  }));
  return { _type: "table", headerRows, ...(alignment.some(Boolean) && { alignment }), rows };
}

/** A fenced block with a fault stays code, which is written back as it was. */
function fenceOf(token: Token, allowance: Allowance): Part {
  const info = token.info.trim();
  const language = languageOf(info);
  const code = token.content.replace(/\n$/, "");
  const fence = fenceNamed(language);
  if (fence?.source) return { _type: language, source: code };
  if (fence?.pictures) {
    allowance.spend(PART_SIZE * code.split("\n").length);
    const pictures = galleryLines(code);
    if (pictures.every((picture) => picture !== undefined))
      return { _type: language, images: pictures.map(imageOf) };
  }
  const values = fence?.fields && valuesOf(language, code);
  if (values) return { _type: language, ...values };
  return { _type: "code", ...filled({ language, info: info === language ? "" : info }), code };
}

function valuesOf(name: string, source: string): Record<string, string> | undefined {
  try {
    const values = readFields(name as FenceName, source);
    const given = fieldsOf(name).filter(({ key, required }) => required || values[key]);
    return Object.fromEntries(given.map(({ key }) => [key, values[key] ?? ""]));
  } catch {
    return undefined;
  }
}
