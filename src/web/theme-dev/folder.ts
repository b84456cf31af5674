import { basename, resolve } from "node:path";
import type { ThemeRequest } from "../../build/messages.ts";
import { listRootFiles } from "../../content/root-files/files.ts";
import { sectionsOf } from "../../content/sections/sections.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import { optionsCarriedTo } from "../../content/themes/options.ts";
import { themeNameFor } from "../../content/themes/themes.ts";
import type { Db } from "../../db/tables.ts";
import type { OpenedTheme } from "../../import/theme.ts";
import { checkTheme } from "../../themes/check.ts";
import { isTemplate, Theme } from "../../themes/theme.ts";
import { warningsAbout } from "../../themes/warnings/index.ts";
import { outlineOf } from "../../themes/warnings/outline.ts";
import type { VariableNames } from "../../themes/warnings/shapes.ts";

/** A site may make a file of its own in place of one of these. */
const MAY_BE_GENERATED = /\.(html|xml|txt|json)$/;

/** A site as it would be once a folder's theme was installed. */
export interface Dressed {
  site: Site;
  request: ThemeRequest;
  /** The static files that need no builder, by address. */
  files: Map<string, Buffer>;
  warnings: string[];
}

/** Checks the files as an install does, and throws the first mistake. It stores nothing. */
export async function dress(
  db: Db,
  siteId: number,
  folder: string,
  opened: OpenedTheme,
  variables: VariableNames,
): Promise<Dressed> {
  const name = await themeNameFor(basename(resolve(folder)));
  const own = checkTheme(name, opened.files);
  // The syntax of those that nothing uses counts too.
  for (const [path, content] of own) if (isTemplate(path)) outlineOf(path, String(content));
  const theme = new Theme(name, own);

  const site = await siteById(db, siteId);
  const atRoot = new Set((await listRootFiles(db, site)).map(({ path }) => path));
  const direct = theme.staticFiles().filter(([path]) => !MAY_BE_GENERATED.test(path) && !atRoot.has(path));
  // A theme's pictures and fonts would otherwise be copied to the builder for every page.
  const themeFiles = new Map(own);
  for (const [path] of direct) themeFiles.delete(`static/${path}`);

  const sections = (await sectionsOf(db, site)).map(({ slug }) => slug);
  const ownCode = site.head_html + site.foot_html + site.custom_css;
  const settings = { theme_options: await optionsCarriedTo(db, site, theme.manifest) };
  return {
    site,
    request: { siteId, theme: name, themeFiles, settings, withoutDrafts: true },
    files: new Map(direct.map(([path, content]) => [`/${path}`, content])),
    warnings: [...opened.warnings, ...warningsAbout(theme, own, { sections, ownCode }, variables)],
  };
}
