// Files that are published as they are.
import { readFileSync } from "node:fs";
import { filePath, MEDIA } from "../../content/addresses.ts";
import { SVG_TYPE, sharingCopyOf, variantsOf } from "../../db/tables/media.ts";
import { withoutScripts } from "../../media/svg.ts";
import { packagePath } from "../../package.ts";
import { HOST_FILE } from "../../storage/site-folder.ts";
import type { Escaping } from "../../themes/escaping.ts";
import { FONTS, fontFiles, readFontFile, subsetOf } from "../../themes/fonts.ts";
import type { Theme } from "../../themes/theme.ts";
import type { Context } from "../context.ts";
import type { Made } from "../graph/jobs.ts";
import { pairOf } from "../variables/design.ts";
import { SITEMAP_SIZE } from "../variables/keys.ts";
import type { Page } from "../variables/page.ts";
import { NO_ROBOTS } from "./no-index.ts";
import { pagingOf } from "./pages.ts";

const ROBOTS = "robots.txt";

export function themeFiles({ model }: Context): Made {
  const files = model.theme.staticFiles();
  return { files: model.site.visibility === "public" ? files : files.filter(([path]) => path !== ROBOTS) };
}

export function rootFiles({ model, facts }: Context): Made {
  facts.read("rootFiles");
  // The built-in host cannot serve a site without its own.
  const files = model.snapshot.rootFiles.filter(({ path }) => path.split("/")[0] !== HOST_FILE);
  if (files.some(({ path }) => path === ROBOTS)) facts.read("site");
  const kept = model.site.visibility === "public" ? files : files.filter(({ path }) => path !== ROBOTS);
  return { files: kept.map(({ path, content }) => [path, content]) };
}

/** One of Pressrun's own scripts, for the few pages that need one. */
export function script(_: Context, name: string): Made {
  return { files: [[`scripts/${name}`, readFileSync(packagePath(`dist/site/${name}`))]] };
}

export function fonts({ model }: Context): Made {
  const pair = pairOf(model);
  const names = pair ? fontFiles(pair, subsetOf(model.site.language)) : [];
  return { files: names.map((name) => [filePath(FONTS + name), readFontFile(name) ?? ""]) };
}

export function media({ model, facts }: Context, name: string): Made {
  facts.read(`media:${name}`);
  const file = model.media.get(name);
  if (!file) return {};
  if (file.content_type === SVG_TYPE && !file.lost) {
    facts.read("site");
    // Here, and not at the upload, so that it holds for every file however and whenever it came.
    if (model.site.clean_html) {
      const drawing = readFileSync(`${model.snapshot.mediaFolder}/${file.hash}`);
      const clean = withoutScripts(drawing);
      if (clean !== drawing) return { files: [[filePath(MEDIA + name), clean]] };
    }
  }
  const sizes = [...(file.lost === "file" ? [] : [file]), ...variantsOf(file)];
  return { files: sizes.map((size) => [filePath(MEDIA + size.name), { media: size.hash }]) };
}

/** Apart from the image, since few images are ever shared. */
export function sharingCopy({ model, facts }: Context, name: string): Made {
  facts.read(`media:${name}`);
  const file = model.media.get(name);
  const copy = file && sharingCopyOf(file);
  return copy ? { files: [[filePath(MEDIA + copy.name), { media: copy.hash }]] } : {};
}

// Files of which a site has one, each from a template of its own name.

export function robots(context: Context): Made {
  if (context.model.site.visibility !== "public") return { files: [[ROBOTS, NO_ROBOTS]] };
  return { files: [[ROBOTS, renderNamed(context, ROBOTS, "text", context.page("home"))]] };
}

export function friends(context: Context): Made {
  if (context.variables.Friends.length === 0) return {};
  return { files: [["friends.opml", renderNamed(context, "friends.opml", "xml", context.page("home"))]] };
}

/** With no subject: the sitemap, or an index of its parts. With a number: that part. */
export function sitemap(context: Context, part: string): Made {
  const renderPart = (number: number | string): string =>
    renderNamed(context, "sitemap.xml", "xml", context.page(`sitemap:${number}`));
  if (part) {
    const text = renderPart(part);
    // Search engines may have been given the second address.
    const paths = [filePath(context.page(`sitemap:${part}`).Address), `sitemaps/${part}.xml`];
    return { files: paths.map((path) => [path, text]) };
  }

  const { lists, model } = context;
  const rest = lists.count(mapsOnlyEntries(model.theme) ? "sitemap-pages" : "sitemap:0");
  const count = Math.ceil((lists.count("sitemap-posts") + rest) / SITEMAP_SIZE);
  return count > 1 ? sitemapIndex(context, count) : { files: [["sitemap.xml", renderPart(1)]] };
}

/** As SuCoS's template does. A part that had only lists would then be empty, which no sitemap may be. */
function mapsOnlyEntries({ files }: Theme): boolean {
  const own = String(files.get("_default/sitemap.xml"));
  const partials = own.match(/partials\/[^"'\s]+/g) ?? [];
  const source = own + partials.map((path) => files.get(path)).join();
  return /site\.(Posts|(All)?RegularPages)/.test(source) && !/page\.(Regular)?Pages/.test(source);
}

export function sitemapIndex(context: Context, count: number): Made {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const index = { Pages: numbers.map((number) => context.page(`sitemap:${number}`)) };
  return {
    files: [["sitemap.xml", renderNamed(context, "sitemapindex.xml", "xml", index)]],
    children: numbers.map((number) => `sitemap ${number}`),
  };
}

function renderNamed(
  context: Context,
  name: string,
  escaping: Escaping,
  page: Page | { Pages: Page[] },
): string {
  const paging = pagingOf(context, context.page("404"), undefined, 1, []);
  return context.engine.render(`_default/${name}`, { page, escaping, paging });
}
