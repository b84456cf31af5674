// What a fence says, before anything is drawn.
import { isSafeLink, isSafeMedia } from "../escape.ts";
import { type FenceName, fieldsOf } from "../fences.ts";

/** Other generators put options after the language: `js{1,3}`, `rust,no_run`, `{r}`. */
export function languageOf(info: string): string {
  return /[\w#+-][\w#+.-]*/.exec(info)?.[0].toLowerCase() ?? "";
}

/** Reads `key: value` lines. A field that has no line is empty. */
export function readFields(name: FenceName, source: string): Record<string, string> {
  const fields = fieldsOf(name);
  const keys = fields.map(({ key }) => key);
  const values = Object.fromEntries(keys.map((key) => [key, ""]));
  const given = new Set<string>();
  for (const line of source.split("\n").filter((line) => line.trim())) {
    const [written = "", ...rest] = line.split(":");
    const key = written.trim().toLowerCase();
    if (rest.length === 0 || !keys.includes(key)) {
      throw new Error(
        `Each line must be “key: value”, with one of the keys ${keys.join(", ")}; “${written.trim()}” is not.`,
      );
    }
    values[key] = rest.join(":").trim();
    given.add(key);
  }
  for (const { key, kind, required } of fields) {
    const value = values[key] ?? "";
    const isFile = kind !== "text" && kind !== "link";
    if (required && !given.has(key))
      throw new Error(`It needs a line “${key}: ” with ${isFile ? "the file's address" : "an address"}.`);
    if (kind !== "text" && !(isFile ? isSafeMedia : isSafeLink)(value))
      throw new Error(`Its ${key} must be a path, or start with https:// or http://.`);
  }
  return values;
}
