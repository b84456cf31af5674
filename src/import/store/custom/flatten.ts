// Front matter of any shape, as named lines of text.
import { crc32 } from "node:zlib";
import { FIELD_LIMITS } from "../../../themes/custom-fields.ts";
import { isFields, textOf } from "../../input/fields.ts";
import { withoutControls } from "../../input/text.ts";
import { fitted } from "../../report.ts";

export interface Line {
  name: string;
  label: string;
  /** None for what cannot be a line, such as a list of tables. */
  text: string | undefined;
}

const MAX_DEPTH = 3;
/** Hugo and Zola keep a site's own keys under these. */
const WRAPPER = /^(params|extra)$/i;

/** A list is joined by commas, and `social: {web: x}` gives `social_web`. Empty values are passed over. */
export function* linesOf(values: [string, unknown][], above: string[] = [], depth = 1): Generator<Line> {
  for (const [key, value] of values) {
    const path = [...above, key];
    if (isFields(value) && depth < MAX_DEPTH) {
      yield* linesOf(Object.entries(value), depth === 1 && WRAPPER.test(key) ? [] : path, depth + 1);
      continue;
    }
    const items = [value].flat(2);
    const isFlat = !items.some((item) => isFields(item) || Array.isArray(item));
    const text = isFlat ? items.map(oneLine).filter(Boolean).join(", ") : undefined;
    if (text !== "") yield { name: nameOf(path.join("_")), label: labelOf(path.join(" ")), text };
  }
}

function oneLine(value: unknown): string {
  const text = withoutControls(textOf(value)).replace(/[\s\p{Cc}]+/gu, " ");
  return /^(null|~)$/.test(text) ? "" : text.trim();
}

/** A key that cannot be a name gets one that is the same in every import. Its label keeps its letters. */
function nameOf(key: string): string {
  const name = key
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .trim()
    .replace(/[\s.:]+/g, "_")
    .replace(/^_+/, "");
  return /^[a-z][\w-]*$/i.test(name) && name.length <= FIELD_LIMITS.name
    ? name
    : `field_${crc32(key).toString(36)}`;
}

function labelOf(key: string): string {
  const words = key
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/[\s\p{Cc}_-]+/gu, " ")
    .trim()
    .replace(/^./u, (first) => first.toUpperCase());
  return fitted(words || "Field", FIELD_LIMITS.label, () => {});
}
