// How a site's files belong together: posts in sections, and translations with their originals.
import { firstText, textOf } from "../../input/fields.ts";
import type { Address, Section } from "../../items.ts";
import { POST_FOLDER } from "./file-names.ts";
import { mainLanguage } from "./languages.ts";
import { type Head, languageOf } from "./pages.ts";

/** The folders that an entry's address starts with. */
export function foldersOf({ site, local }: Head): string[] {
  const path = local.folders.join("/");
  if (site.generator === "starlight") return path.replace(/^(content\/docs|content|pages)\/?/, "").split("/");
  return (site.generator === "astro" ? path.replace(/^(content|pages|data)\/?/, "") : path).split("/");
}

function sectionFolder(head: Head): string {
  const { generator } = head.site;
  const [folder = ""] = foldersOf(head);
  // There a folder is a category, or nothing at all.
  if (generator === "hexo" || generator === "pelican" || /(^|\/)_(posts|drafts)\//.test(head.path)) return "";
  return /^(\d+|_?drafts)$/.test(folder) ? "" : folder;
}

/** Each folder of posts is a section, except the main one. */
export class Sections {
  /** The list of the main blog, if that was in a folder. */
  readonly mainList: Address | undefined;
  /** Absent in a vault with no folder that is plainly its blog. */
  readonly #main: string | undefined;
  readonly #titles = new Map<string, string>();

  constructor(heads: Head[], posts: Head[]) {
    const counts = new Map<string, number>();
    for (const folder of posts.map(sectionFolder)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
    const folders = [...counts].sort((a, b) => b[1] - a[1]).map(([folder]) => folder);
    const isVault = heads[0]?.site.generator === "obsidian";
    this.#main =
      folders.find((folder) => POST_FOLDER.test(`${folder}/`)) ??
      (counts.has("") ? "" : isVault ? undefined : folders[0]);
    this.mainList = this.#main ? `/${this.#main}/` : undefined;
    for (const { local, fields, language, site } of heads) {
      const isMainLanguage = !language || language === (mainLanguage(site) || "en");
      if (local.isIndex && local.folders.length === 0 && isMainLanguage)
        this.#titles.set(local.stem, textOf(fields.title));
    }
  }

  of(post: Head): Section | undefined {
    const folder = sectionFolder(post);
    if (!folder || folder === (this.#main ?? folder)) return undefined;
    const slug = folder.replace(/^_/, "");
    const words = slug.replace(/[-_]+/g, " ").replace(/^./, (first) => first.toUpperCase());
    const address = post.site.generator === "obsidian" ? undefined : `/${slug.replaceAll(" ", "-")}/`;
    return {
      slug,
      title: this.#titles.get(folder) || words,
      address: post.site.generator === "hugo" ? address?.toLowerCase() : address,
    };
  }
}

/** The key of each translation's original: the one in the site's language, or else the first. */
export function originalsOf(heads: Head[]): Map<Head, string> {
  const groups = new Map<string, Head[]>();
  for (const head of heads) {
    const { site, fields, local } = head;
    const shared = firstText(
      fields.translationkey,
      fields.langref,
      site.generator === "jekyll" ? fields.ref : "",
    );
    const name =
      site.generator === "pelican"
        ? `${fields.kind} ${fields.oldslug}`
        : shared || [...local.folders, local.stem].join("/");
    if (!groups.get(name)?.push(head)) groups.set(name, [head]);
  }
  const originals = new Map<Head, string>();
  for (const group of groups.values()) {
    const isMain = (head: Head) => [mainLanguage(head.site) || "en", ""].includes(languageOf(head));
    const original = group.find((head) => !languageOf(head)) ?? group.find(isMain) ?? group[0];
    for (const head of group)
      if (original && languageOf(head) && languageOf(head) !== languageOf(original))
        originals.set(head, original.key);
  }
  return originals;
}
