// Which of a theme's files a site can reach, and why it reaches no other.
import { posix } from "node:path";
import type { ThemeFiles } from "../built-in.ts";
import { formatsOf, HTML_TEMPLATES, templateNames } from "../formats.ts";
import { isTemplate, type Theme } from "../theme.ts";
import { type Call, type Outline, outlineOf } from "./outline.ts";

const SITE_FILES = ["sitemap.xml", "sitemapindex.xml", "robots.txt", "friends.opml"];

export interface UsingSite {
  /** Their slugs. */
  sections: string[];
  /** The owner's own HTML and CSS, which may load a file of the theme. */
  ownCode: string;
}

/** The templates that a page may start from, and all that those lead to. */
export function usedTemplates(theme: Theme, { sections }: UsingSite): Map<string, Outline> {
  const sources = theme.templates();
  const names = layoutNames(theme);
  const paths = new Set([
    ...["_default", ...sections].flatMap((folder) => names.map((name) => `${folder}/${name}`)),
    ...SITE_FILES.map((name) => `_default/${name}`),
  ]);
  const used = new Map<string, Outline>();
  for (const path of paths) {
    const source = sources[path];
    if (source === undefined) continue;
    const outline = outlineOf(path, source);
    used.set(path, outline);
    for (const call of outline.calls) for (const target of targetsOf(call, theme.files)) paths.add(target);
  }
  return used;
}

/** A name that is worked out while rendering may be that of any partial. */
export function targetsOf({ path, isExact }: Call, files: ReadonlyMap<string, unknown>): string[] {
  if (isExact) return [path];
  return [...files.keys()].filter((file) => file.startsWith(path || "partials/"));
}

function layoutNames({ manifest }: Theme): string[] {
  const offered = Object.values(manifest.templates ?? {}).flatMap((labels) => Object.keys(labels ?? {}));
  const names = [
    "baseof.html",
    ...Object.values(HTML_TEMPLATES).flat(),
    ...offered.map((name) => `${name}.html`),
    ...formatsOf(manifest).flatMap((format) => format.for.flatMap((kind) => templateNames(kind, format))),
  ];
  return [...new Set(names)];
}

export function unusedFiles(
  theme: Theme,
  own: ThemeFiles,
  used: Map<string, Outline>,
  site: UsingSite,
): string[] {
  const layouts = layoutNames(theme);
  const texts = [...theme.files].filter(
    ([path]) => used.has(path) || /^static\/.*\.(css|m?js|html)$|^theme\.json$/.test(path),
  );

  function reasonFor(path: string): string | undefined {
    const { dir, base } = posix.parse(path);
    // Pictures and downloads are left alone, since a post may link to them.
    if (/^static\/.*\.(css|m?js)$/.test(path)) {
      const isNamed = texts.some(([other, text]) => other !== path && text.includes(base));
      return isNamed || site.ownCode.includes(base) ? undefined : "no template links to it";
    }
    if (!dir && base.endsWith(".css")) return "a style sheet belongs in static/";
    if (!dir && /\.(html|xml|liquid)$/.test(base)) return "a template belongs in _default/ or partials/";
    if (!isTemplate(path) || used.has(path)) return undefined;
    if (dir.split("/")[0] === "partials") return "no template renders it";
    if (dir === "_default" || site.sections.includes(dir))
      return `no page looks for that name. The usual ones are ${layouts.filter((one) => one.endsWith(".html")).join(", ")}`;
    return layouts.includes(base)
      ? `this site has no section “${dir}”, and templates for all sections belong in _default/`
      : "no template renders it, and only what is in static/ is published";
  }

  return [...own.keys()].sort().flatMap((path) => {
    const reason = reasonFor(path);
    return reason ? `${path} is not used: ${reason}.` : [];
  });
}
