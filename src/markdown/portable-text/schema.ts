// The Portable Text that Pressrun reads and writes. The names are those of @portabletext/markdown, where it has one.
import { z } from "zod";
import { isSafeLink, isSafeMedia } from "../escape.ts";
import { FENCE_NAMES, fenceNamed, fieldsOf } from "../fences.ts";
import { DECORATORS, DEEPEST } from "./parts.ts";

/** The schemas that have a name in the OpenAPI document. */
export const named = z.registry<{ id: string }>();

const Text = z.string().overwrite((text) => text.replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD"));
const Line = Text.overwrite((text) => text.replaceAll("\n", " "));
const UNSAFE = "must be a path, or an address such as https://example.org/";
const Link = Line.refine(isSafeLink, UNSAFE);
const Media = Line.refine(isSafeMedia, UNSAFE);
const Label = z.string().regex(/^[^\s\]]+$/, "must be one word, without a ]");
const Marks = z
  .array(z.string())
  .max(20)
  .describe(`Keys from the block's markDefs, and any of: ${[...DECORATORS.keys()].join(", ")}.`);
const Stray = z.null("is not a field that this type has");

const MOST_COLUMNS = 100;

type Shape = Record<string, z.ZodType>;

function typed(name: string, required: Shape = {}, optional: Shape = {}) {
  const rest = Object.entries({ _key: z.string(), ...optional }).map(([key, type]) => [key, type.optional()]);
  return z.object({ _type: z.literal(name), ...Object.fromEntries(rest), ...required }).catchall(Stray);
}

function oneOf(...types: ReturnType<typeof typed>[]): z.ZodType {
  const names = types.map(({ shape }) => shape._type.value).join(", ");
  return z.discriminatedUnion("_type", types as [ReturnType<typeof typed>], {
    error: ({ code, input }) => {
      if (code !== "invalid_union") return undefined;
      const { _type } = Object(input);
      const given = typeof _type === "string" ? `is “${_type.slice(0, 60)}”, but ` : "";
      return `${given}must be one of: ${names}`;
    },
  });
}

const words = { alt: Line, title: Line.describe("The caption of a picture that stands alone.") };
const linked = { ...words, href: Link };

const Inline = oneOf(
  typed("span", { text: Text.describe("Plain text. A newline is a line break.") }, { marks: Marks }),
  typed("image", { src: Media }, { ...words, marks: Marks }),
  typed("math", { source: Text }, { display: z.boolean(), marks: Marks }),
  typed("footnote-reference", { label: Label }, { marks: Marks }),
  typed("html", { html: Text }, { marks: Marks }),
).register(named, { id: "PortableTextInline" });

const children = z.array(Inline);
const markDefs = z.array(oneOf(typed("link", { _key: z.string(), href: Link }, { title: Line })));
const content = z.array(z.lazy(() => Block));
const start = z.int().min(0).max(999_000_000).describe("The number of a list's first item.");
const loose = z.boolean().describe("The list's items are spaced as paragraphs.");
const kind = z.enum(["bullet", "number", "task"]);
const checked = z.boolean();

/** What a table's cell or a title holds. */
const Phrase = z
  .array(
    oneOf(
      typed("block", { children }, { markDefs, style: z.literal("normal") }),
      typed("image", { src: Media }, linked),
    ),
  )
  .register(named, { id: "PortableTextPhrase" });

const cells = z.array(typed("cell", { value: Phrase })).max(MOST_COLUMNS);

function fence(name: string): ReturnType<typeof typed> {
  const { source, pictures } = fenceNamed(name) ?? {};
  if (source) return typed(name, { source: Text });
  if (pictures) return typed(name, { images: z.array(typed("image", { src: Media }, linked)) });
  const [required, optional]: [Shape, Shape] = [{}, {}];
  for (const field of fieldsOf(name)) {
    const type = field.kind === "text" ? Line : field.kind === "link" ? Link : Media;
    (field.required ? required : optional)[field.key] = type;
  }
  return typed(name, required, optional);
}

export const Block: z.ZodType = oneOf(
  typed(
    "block",
    { children },
    {
      markDefs,
      style: z.enum(["normal", "h1", "h2", "h3", "h4", "h5", "h6", "blockquote"]),
      listItem: kind,
      level: z.int().min(1).max(DEEPEST),
      checked,
      start,
      loose,
      anchor: Line.describe("A heading's own id."),
      classes: z.array(Line),
    },
  ),
  typed("image", { src: Media }, { ...linked, width: z.enum(["wide", "full"]) }),
  typed("code", { code: Text }, { language: Line, info: Line.describe("The language with its options.") }),
  typed(
    "table",
    { rows: z.array(typed("row", { cells })) },
    { headerRows: z.int().min(0).max(1), alignment: z.array(z.enum(["left", "center", "right"]).nullable()) },
  ),
  typed("list", { kind, items: z.array(typed("list-item", { content }, { checked })) }, { start, loose }),
  typed("blockquote", { content }),
  typed(
    "callout",
    { tone: z.enum(["note", "tip", "important", "warning", "caution"]), content },
    { heading: Phrase },
  ),
  typed("solution", { content }, { heading: Phrase }),
  typed("footnote", { label: Label, content }),
  typed("horizontal-rule"),
  typed("more"),
  ...FENCE_NAMES.map(fence),
  typed("html", { html: Text }),
  typed("markdown", { markdown: Text }),
).register(named, { id: "PortableTextBlock" });
