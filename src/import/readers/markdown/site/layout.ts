import { posix } from "node:path";
import { type Fields, firstText } from "../../../input/fields.ts";
import type { Reading } from "../../reader.ts";
import { isProjectDocument } from "../file-names.ts";
import { readSettings } from "./settings.ts";

export type Generator =
  | "hugo"
  | "zola"
  | "jekyll"
  | "hexo"
  | "eleventy"
  | "astro"
  | "starlight"
  | "pelican"
  | "quartz"
  | "obsidian";

/** How the folder is laid out. Paths are empty or end in a slash. */
export interface Layout {
  generator?: Generator;
  root: string;
  /** Where the generator looks for entries. */
  content: string;
  /** With plain keys. */
  config: Fields;
  hasConfig: boolean;
}

export interface Site extends Layout {
  /** The folder that entries' keys start from. */
  keyFolder: string;
  /** `_posts/` if that folder was given alone, since the paths in it then lack its name. */
  within: string;
  /** Its texts have Obsidian's links, embeds and private notes. */
  isVault: boolean;
  /** The generator's data files, by name. */
  data: Fields;
}

const CONFIG =
  /(?:^|\/)(_config\.(?:ya?ml|toml)|(?:config\/_default\/)?(?:hugo|config|zola)\.(?:toml|ya?ml|json)|\.eleventy\.c?js|(?:eleventy|astro)\.config\.\w+)$/i;
const HEXO_KEYS = ["newpostname", "indexgenerator", "postassetfolder", "skiprender", "publicdir"];
const DATED_POST = /_posts\/(.*\/)?\d{4}-\d\d?-\d\d?-[^/]*$/;

/** Entries' keys start at the `content` that this finds, so it must not change. `readSite` refines it. */
export async function readLayout(reading: Reading): Promise<Layout> {
  const paths = reading.documents.map(({ path }) => path);
  const configs = [...reading.files.values()]
    .filter(({ path }) => CONFIG.test(path))
    .sort((a, b) => a.path.split("/").length - b.path.split("/").length || (a.path < b.path ? -1 : 1));
  for (const file of configs) {
    const name = CONFIG.exec(file.path)?.[1] ?? "";
    const root = file.path.slice(0, -name.length);
    if (/(^|\/)themes\//.test(root)) continue;
    const config = /\.(toml|ya?ml|json)$/i.test(name) ? await readSettings(file, reading) : {};
    const has = (folder: string) => paths.some((path) => path.startsWith(root + folder));
    const isFlatHexo =
      name.startsWith("_config") && has("_posts/") && !has("source/_posts/") && isHexos(config, paths);
    const [generator, folder] = isFlatHexo
      ? (["hexo", ""] as const)
      : configured(name.toLowerCase(), config, has);
    if (has(folder)) return { generator, root, content: root + folder, config, hasConfig: true };
  }
  return { ...guessed(paths, reading.name ?? ""), config: {}, hasConfig: false };
}

/** Jekyll too takes a permalink without its first slash, but no post without a date in its name. */
function isHexos(config: Fields, paths: string[]): boolean {
  const permalink = firstText(config.permalink);
  return (
    HEXO_KEYS.some((key) => key in config) ||
    /:(abbrlink|post_title|hash)\b/.test(permalink) ||
    (/^[^/].*:|^:/.test(permalink) && !paths.some((path) => DATED_POST.test(path)))
  );
}

function configured(name: string, config: Fields, has: (folder: string) => boolean): [Generator, string] {
  const folder = (...names: unknown[]) => posix.join(firstText(...names), "/").replace(/^\.?\//, "");
  if (name.includes("astro")) return ["astro", "src/"];
  if (name.includes("eleventy")) return ["eleventy", ["src/", "content/"].find(has) ?? ""];
  if (name.startsWith("_config")) {
    const isHexo = config.sourcedir || (has("source/_posts/") && !config.source);
    return isHexo ? ["hexo", folder(config.sourcedir, "source")] : ["jekyll", folder(config.source, ".")];
  }
  const isZola =
    name.startsWith("zola") || ["compilesass", "buildsearchindex", "extra"].some((key) => key in config);
  return [isZola ? "zola" : "hugo", folder(config.contentdir, "content")];
}

/** Without a configuration file, the names of the folders are all there is to go by. */
function guessed(paths: string[], name: string): Pick<Layout, "generator" | "root" | "content"> {
  const own = paths.filter((path) => !/(^|\/)themes\//.test(path));
  const before = (pattern: RegExp) => {
    const path = own.find((each) => pattern.test(each));
    return path?.slice(0, path.search(pattern));
  };
  const posts = before(/(?<=^|\/)_posts\//);
  if (posts !== undefined) {
    const isDated = own.some((path) => DATED_POST.test(path));
    const isHexo = /(^|\/)source\/$/.test(posts) || !isDated;
    const content = isHexo ? posts : sharedFolder(own).replace(/_(posts|drafts)\/.*/, "");
    return { generator: isHexo ? "hexo" : "jekyll", root: content.replace(/source\/$/, ""), content };
  }
  const astro = before(/(?<=^|\/)src\/(content|pages)\//);
  if (astro !== undefined) return { generator: "astro", root: astro, content: `${astro}src/` };
  const hugo = before(/(?<=^|\/)content\//);
  const inContent = own.filter((path) => path.startsWith(`${hugo}content/`) || isProjectDocument(path));
  if (hugo !== undefined && inContent.length > own.length / 2)
    return { generator: "hugo", root: hugo, content: `${hugo}content/` };
  const shared =
    own.length > 1 ? sharedFolder(own).replace(/(?<=^|\/)(posts?|blog|pages|_?drafts|\d{4})\/.*/i, "") : "";
  const isHugo = name === "content" || own.some((path) => /(^|\/)_index\./.test(path));
  const generator = name === "_posts" ? "jekyll" : isHugo ? "hugo" : undefined;
  return { generator, root: shared, content: shared };
}

/** The folder that a zip wraps everything in. */
export function sharedFolder(paths: string[]): string {
  let shared = paths[0]?.replace(/[^/]*$/, "") ?? "";
  for (const path of paths) while (!path.startsWith(shared)) shared = shared.replace(/[^/]*\/$/, "");
  return shared;
}
