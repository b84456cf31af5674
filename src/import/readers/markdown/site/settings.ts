import { type Fields, fieldsOf, isFields, parsedJson, withPlainKeys } from "../../../input/fields.ts";
import { readText } from "../../../input/text.ts";
import type { SourceFile } from "../../../items.ts";
import { LIMITS } from "../../../limits.ts";
import type { Reading } from "../../reader.ts";
import { parseFields } from "../front-matter.ts";
import { readLiterals } from "./literals.ts";

const CODE = /\.([cm]?[jt]s|py)$/i;
const DATA = /\.(json|ya?ml|toml|[cm]?js)$/i;

/** A configuration file, with plain keys. */
export async function readSettings(file: SourceFile, reading: Reading): Promise<Fields> {
  const text = await readText(file, reading, LIMITS.markdownBytes);
  if (CODE.test(file.path)) return withPlainKeys(readLiterals(text.slice(0, LIMITS.frontMatter)));
  const broken = () =>
    reading.warn(`${file.path} is not valid, so old addresses may be incomplete.`, "address");
  return withPlainKeys(await parseFields(text, /\.toml$/i.test(file.path) ? "toml" : "yaml", broken));
}

/** What a script among Eleventy's data exports. */
export function exported(script: Fields): Fields {
  return script.default || script.return ? withPlainKeys(script.default ?? script.return) : script;
}

/** The small data files in these folders, by name. Those of a subfolder are under its name. */
export async function readData(folders: string[], reading: Reading): Promise<Fields> {
  const data: Fields = Object.create(null);
  for (const file of reading.files.values()) {
    const folder = folders.find((each) => file.path.startsWith(each));
    if (folder === undefined || !DATA.test(file.path) || file.size() > LIMITS.frontMatter) continue;
    const [name = "", inner, deeper] = file.path.slice(folder.length).replace(DATA, "").split("/");
    if (deeper) continue;
    const value = await dataIn(file, reading);
    if (!inner) data[name] = value;
    else
      data[name] = Object.assign(isFields(data[name]) ? data[name] : Object.create(null), { [inner]: value });
  }
  return data;
}

async function dataIn(file: SourceFile, reading: Reading): Promise<unknown> {
  const text = await readText(file, reading, LIMITS.frontMatter);
  if (/\.json$/i.test(file.path)) return parsedJson(text);
  if (CODE.test(file.path)) {
    const script = readLiterals(text);
    return Array.isArray(script.default)
      ? script.default
      : { ...script, ...fieldsOf(script.return ?? script.default) };
  }
  if (/\.toml$/i.test(file.path)) return parseFields(text, "toml", () => {});
  // Under a key, since the file may be a list.
  return (await parseFields(`all:\n${text.replace(/^---.*/, "").replace(/^/gm, " ")}`, "yaml", () => {})).all;
}
