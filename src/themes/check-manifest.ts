import { findNodeAtLocation, type JSONPath, type ParseError, parseTree, visit } from "jsonc-parser";
import { z } from "zod";
import { Invalid } from "../errors.ts";
import { PAIR_NAMES } from "./fonts.ts";
import { templateNames } from "./formats.ts";
import { LAYOUT_NAME } from "./manifest.ts";
import { ENTRY_KINDS, OFFERS } from "./offers.ts";
import type { Theme } from "./theme.ts";

export const COLOR = /^#[0-9a-f]{6}$/i;
const FILE_NAME = /^\w[\w.-]{0,80}\.[a-z][a-z0-9]{0,15}$/i;
const KINDS = [
  "home",
  "section",
  "term",
  "taxonomy",
  "author",
  "single",
  "archive",
  "search",
  "404",
] as const;
const MAX_DEPTH = 10;

const text = (max: number): z.ZodString =>
  z.string("must be text in quotes").max(max, `may have ${max} characters at most`);
const name = text(50).regex(/^[a-z]\w*$/i, "must be letters, digits and _, starting with a letter");
const fileName = text(100).regex(
  FILE_NAME,
  "must be a plain file name with an extension, such as index.json",
);
const rem = z.number("must be a width in rem, such as 60").positive("must be more than 0");
const described = { label: text(200).optional(), help: text(500).optional() };

const Option = z.discriminatedUnion(
  "type",
  [
    z.strictObject({ ...described, type: z.enum(["text", "textarea"]), default: text(500).optional() }),
    z.strictObject({
      ...described,
      type: z.literal("color"),
      default: text(50).regex(COLOR, "must be a colour written as #rrggbb").optional(),
    }),
    z.strictObject({
      ...described,
      type: z.literal("boolean"),
      default: z.boolean("must be true or false").optional(),
    }),
    z.strictObject({
      ...described,
      type: z.literal("image"),
      default: z.literal("", "must be left out: an image comes from the site’s library").optional(),
    }),
    z
      .strictObject({
        ...described,
        type: z.literal("choice"),
        choices: z.array(text(200), "must be a list of texts").min(1, "cannot be empty").max(100),
        default: text(200).optional(),
      })
      .refine((option) => option.default === undefined || option.choices.includes(option.default), {
        path: ["default"],
        error: "must be one of the choices",
      }),
  ],
  "must be text, textarea, color, choice, boolean or image",
);

const Format = z.strictObject({
  name: text(50).min(1, "cannot be empty"),
  file: fileName.refine((file) => file.toLowerCase() !== "index.html", "would replace the page itself"),
  mediaType: text(100).regex(/^[a-z0-9][\w.+-]*\/[a-z0-9][\w.+-]*$/, "must be a type such as text/calendar"),
  for: z
    .array(z.enum(KINDS, `must be one of ${KINDS.join(", ")}`), "must be a list of page kinds")
    .min(1, "cannot be empty"),
  template: fileName.optional(),
});

const ManifestSchema = z.object({
  title: text(200).optional(),
  description: text(500).optional(),
  options: z
    .record(name, Option)
    .refine((options) => Object.keys(options).length <= 100, "may be 100 at most")
    .optional(),
  fonts: z.enum(PAIR_NAMES, `must be one of ${PAIR_NAMES.join(", ")}`).optional(),
  home_layouts: z
    .record(
      text(50).regex(LAYOUT_NAME, "must be small letters, digits, - and _, starting with a letter"),
      text(200).min(1, "cannot be empty"),
    )
    .refine((layouts) => Object.keys(layouts).length <= 20, "may be 20 at most")
    .optional(),
  ...OFFERS,
  picture_widths: z.strictObject({ usual: rem, wide: rem }).optional(),
  formats: z.array(Format).max(20, "may be 20 at most").optional(),
  words: z.record(text(50), z.record(text(100), text(1000))).optional(),
});

/** Checks `theme.json` by itself. Errors name the line. */
export function checkManifest(source: string): void {
  checkSyntax(source);
  const issue = ManifestSchema.safeParse(JSON.parse(source), { error: inPlainWords }).error?.issues[0];
  if (issue) throw faultIn(source, issue.path as JSONPath, issue.message);
}

/** Checks the declared formats against each other and the theme's templates. */
export function checkFormats(theme: Theme, source: string): void {
  const formats = theme.manifest.formats ?? [];
  for (const [index, format] of formats.entries()) {
    if (formats.findIndex(({ file }) => file === format.file) < index) {
      throw faultIn(source, ["formats", index, "file"], "is already the file of another format");
    }
    for (const kind of format.for) {
      const names = templateNames(kind, { ...format, escaping: "text" });
      if (theme.find("", names)) continue;
      throw faultIn(source, ["formats", index], `needs the template _default/${names[0]}`);
    }
  }
}

/** Checks that the theme has each template that it offers to entries. */
export function checkOffered(theme: Theme, source: string): void {
  for (const kind of ENTRY_KINDS) {
    for (const name of Object.keys(theme.manifest.templates?.[kind] ?? {})) {
      if (theme.find("", [`${name}.html`])) continue;
      throw faultIn(source, ["templates", kind, name], `needs the template _default/${name}.html`);
    }
  }
}

function checkSyntax(source: string): void {
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > MAX_DEPTH) throw faultAt(source, offset, `this is nested more than ${MAX_DEPTH} deep`);
  };
  const leave = (): void => void depth--;
  const visitor = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    // The schema would pass over this key, and the builder would not.
    onObjectProperty(key: string, offset: number): void {
      if (key === "__proto__") throw faultAt(source, offset, "__proto__ cannot be a name");
    },
    onError(_: ParseError["error"], offset: number): void {
      throw faultAt(
        source,
        offset,
        "this is not valid JSON. Look for a missing or extra comma, quote or bracket",
      );
    },
  };
  visit(source, visitor, { disallowComments: true });
}

function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_key") return issue.issues[0]?.message;
  if (issue.code === "unrecognized_keys") return `cannot have “${issue.keys[0]?.slice(0, 50)}”`;
  if (issue.code === "invalid_type") return `must be ${issue.expected === "array" ? "a list" : "an object"}`;
  return issue.code === "too_big" ? `may be ${issue.maximum} at most` : undefined;
}

/** For a value that is missing, the line is that of the nearest thing around it. */
function faultIn(source: string, path: JSONPath, problem: string): Invalid {
  const root = parseTree(source);
  const nodes = path.map((_, index) => root && findNodeAtLocation(root, path.slice(0, index + 1)));
  const subject = path.join(".").slice(0, 150) || "the file";
  return faultAt(source, nodes.findLast(Boolean)?.offset ?? 0, `${subject} ${problem}`);
}

function faultAt(source: string, offset: number, problem: string): Invalid {
  return new Invalid(`theme.json, line ${source.slice(0, offset).split("\n").length}: ${problem}.`);
}
