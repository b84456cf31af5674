import { messageOf } from "../../../errors.ts";
import { readText } from "../../input/text.ts";
import type { Reading } from "../reader.ts";

const MAX_BYTES = 2 ** 20;

/** What is in one of the files that are downloaded apart from the export, if it was put beside it. */
export async function settingsFile(name: "routes" | "redirects", reading: Reading): Promise<unknown> {
  const pattern = new RegExp(`(^|/)${name}[^/]*\\.(ya?ml|json)$`, "i");
  // A theme may bring one as an example, and Ghost keeps earlier ones under longer names.
  const [file] = [...reading.files.values()]
    .filter(({ path }) => pattern.test(path) && !/(^|\/)themes\//.test(path))
    .sort((a, b) => a.path.length - b.path.length);
  if (!file) return undefined;
  try {
    const options = { schema: "failsafe", uniqueKeys: false, logLevel: "error" } as const;
    return (await import("yaml")).parse(await readText(file, reading, MAX_BYTES), options);
  } catch (error) {
    const cause = messageOf(error).split("\n")[0]?.replace(/[:.]$/, "");
    reading.warn(`${file.path} could not be read (${cause}), so its addresses were not kept.`, "address");
    return undefined;
  }
}
