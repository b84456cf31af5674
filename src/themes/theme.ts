import { hash } from "node:crypto";
import { builtInFiles, builtInThemes, DEFAULT_THEME, SHARED, type ThemeFiles } from "./built-in.ts";
import type { Manifest } from "./manifest.ts";
import { readManifest } from "./offers.ts";

export interface Layout {
  template: string;
  /** The `baseof.html` that goes around the template, if one does. */
  frame: string | undefined;
}

/** A site's files over its chosen theme, over what is built in. */
export class Theme {
  readonly manifest: Manifest;
  /** Every file, whichever layer it comes from. */
  readonly files: ThemeFiles;
  readonly #name: string;
  readonly #siteFiles: ThemeFiles;
  #digest: string | undefined;
  readonly #own: ThemeFiles;
  readonly #layouts = new Map<string, Layout | undefined>();

  constructor(name: string, siteFiles: ThemeFiles) {
    this.#own = new Map([...builtInFiles(name), ...siteFiles]);
    const fallback = builtInThemes().includes(name) ? [] : builtInFiles(DEFAULT_THEME);
    this.files = new Map([...builtInFiles(SHARED), ...fallback, ...this.#own]);
    this.manifest = readManifest(decode(this.#own.get("theme.json")) || "{}");
    this.#name = name;
    this.#siteFiles = siteFiles;
  }

  /** Changes when any of the site's own files does. */
  get digest(): string {
    const parts = (): string[] =>
      [...this.#siteFiles].map(([path, content]) => `${path} ${hash("sha1", content)}`);
    this.#digest ??= hash("sha1", [this.#name, ...parts().sort()].join("\n"));
    return this.#digest;
  }

  /** The first of `names` that the theme has, for the section or by default; else the first built in. */
  find(section: string, names: string[]): Layout | undefined {
    const key = `${section} ${names}`;
    if (!this.#layouts.has(key)) this.#layouts.set(key, this.#find(section, names));
    return this.#layouts.get(key);
  }

  #find(section: string, names: string[]): Layout | undefined {
    const template = lookUp(this.#own, section, names) ?? lookUp(this.files, section, names);
    if (!template) return undefined;
    // A built-in frame never goes around a theme's own template, so a theme of one file is whole.
    const frames = this.#own.has(template) ? this.#own : this.files;
    return {
      template,
      frame: template.endsWith(".html") ? lookUp(frames, section, ["baseof.html"]) : undefined,
    };
  }

  templates(): Record<string, string> {
    const templates: Record<string, string> = Object.create(null);
    for (const [path, content] of this.files) if (isTemplate(path)) templates[path] = decode(content);
    return templates;
  }

  /** What is published as it is, by its path in the site. */
  staticFiles(): [string, Buffer][] {
    return [...this.files]
      .filter(([path]) => path.startsWith("static/"))
      .map(([path, content]) => [path.slice(7), content]);
  }
}

/** Templates live in folders. The top level holds a theme's manifest, picture and notes. */
export function isTemplate(path: string): boolean {
  return path.includes("/") && !path.startsWith("static/");
}

function lookUp(files: ThemeFiles, section: string, names: string[]): string | undefined {
  const folders = section ? [section, "_default"] : ["_default"];
  return names
    .flatMap((name) => folders.map((folder) => `${folder}/${name}`))
    .find((path) => files.has(path));
}

function decode(content: Buffer | undefined): string {
  return new TextDecoder().decode(content);
}
