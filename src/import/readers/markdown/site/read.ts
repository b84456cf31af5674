import { posix } from "node:path";
import { type Fields, fieldsOf, firstText, isFields, textOf, withPlainKeys } from "../../../input/fields.ts";
import { readText } from "../../../input/text.ts";
import type { SourceFile } from "../../../items.ts";
import { LIMITS } from "../../../limits.ts";
import type { Reading } from "../../reader.ts";
import { parseFields } from "../front-matter.ts";
import { readLayout, type Site, sharedFolder } from "./layout.ts";
import { readData, readSettings } from "./settings.ts";
import { readSigns } from "./signs.ts";

export async function readSite(reading: Reading): Promise<Site> {
  const layout = await readLayout(reading);
  const site: Site = { ...layout, keyFolder: layout.content, within: "", isVault: false, data: {} };
  const paths = reading.documents.map(({ path }) => path);
  Object.assign(
    site,
    (await scripted(site, reading)) ?? (site.hasConfig ? {} : hinted(site, paths, reading)),
  );
  const { root, generator } = site;
  const settings = async (pattern: RegExp): Promise<Fields> => {
    const file = shallowest(reading, pattern, root);
    return file ? readSettings(file, reading) : {};
  };

  if (generator === "hugo") await completeHugo(site, reading);
  if (generator === "hexo") site.config = { ...site.config, ...(await hexoExtras(site, reading)) };
  if (generator === "astro") {
    const script = await settings(/^astro\.config\.\w+$/);
    const constants = await settings(/^src\/(consts|config|site\.config|constants)\.[jt]s$/);
    site.config = { ...constants, ...withPlainKeys(constants.site ?? constants.siteconfig) };
    Object.assign(site.config, withPlainKeys(script.default), withPlainKeys(script.starlight));
    site.config.blog = script.starlightblog;
    const has = (folder: string) => shallowest(reading, new RegExp(`^src/${folder}/docs/`), root);
    if (has("content") && (script.starlight || !has("pages"))) site.generator = "starlight";
  }
  if (generator === "eleventy") {
    const script = await settings(/^(\.eleventy|eleventy\.config)\.\w+$/);
    const dirs = [script.return, script.config, script.default].map((each) => fieldsOf(fieldsOf(each).dir));
    const input = folderIn(root, firstText(...dirs.map((dir) => dir.input)));
    if (dirs.some((dir) => dir.input) && paths.some((path) => path.startsWith(input))) site.content = input;
  }

  const signs = await readSigns(site, reading);
  if (signs.isPelican && !site.hasConfig && site.generator !== "hexo") site.generator = "pelican";
  if (signs.isZola && !site.hasConfig && site.generator === "hugo") site.generator = "zola";
  site.isVault = signs.isVault || site.generator === "quartz";
  if (site.isVault && !site.generator) site.generator = "obsidian";
  if (site.isVault) {
    site.config.templates = [
      (await settings(/(^|\/)\.obsidian\/templates\.json$/)).folder,
      (await settings(/(^|\/)\.obsidian\/plugins\/templater-obsidian\/data\.json$/)).templatesfolder,
    ];
    site.config.strictlinebreaks = (await settings(/(^|\/)\.obsidian\/app\.json$/)).strictlinebreaks;
  }
  const dataFolders = generator === "hugo" ? [`${root}data/`] : [`${root}_data/`, `${site.content}_data/`];
  site.data = site.generator ? await readData(dataFolders, reading) : {};
  return site;
}

/** The file nearest the top whose path from `root` fits. */
function shallowest({ files }: Reading, pattern: RegExp, root = ""): SourceFile | undefined {
  return [...files.values()]
    .filter(({ path }) => path.startsWith(root) && pattern.test(path.slice(root.length)))
    .sort((a, b) => a.path.split("/").length - b.path.split("/").length || (a.path < b.path ? -1 : 1))[0];
}

function folderIn(root: string, written: string): string {
  return posix.join(root, written, "./").replace(/^\.?\//, "");
}

/** Pelican and Quartz, unless their settings lie deeper than another generator's. */
async function scripted(site: Site, reading: Reading): Promise<Partial<Site> | undefined> {
  const file = shallowest(reading, /(^|\/)(pelicanconf\.py|quartz\.config\.(ts|ya?ml))$/);
  const root = file?.path.replace(/[^/]*$/, "") ?? "";
  if (!file || (site.hasConfig && root.length > site.root.length)) return undefined;
  const script = await readSettings(file, reading);
  const holdsTexts = (folder: string) => reading.documents.some(({ path }) => path.startsWith(folder));
  const named = folderIn(root, firstText(script.path, "content"));
  const content = script.path || holdsTexts(named) ? named : root;
  if (file.path.endsWith(".py")) {
    const published = reading.files.get(`${root}publishconf.py`);
    const overrides = published ? Object.entries(await readSettings(published, reading)) : [];
    const config = { ...script, ...Object.fromEntries(overrides.filter(([, value]) => value !== undefined)) };
    return { generator: "pelican", root, content, config, hasConfig: true };
  }
  const code = (await readText(file, reading, LIMITS.markdownBytes)).replace(/^[ \t]*(\/\/|#).*/gm, "");
  const config = {
    ...withPlainKeys(script.configuration ?? fieldsOf(script.config ?? script.default).configuration),
    explicitpublish: /ExplicitPublish|explicit-publish\s+enabled: true/.test(code),
    breaks: /HardLineBreaks|hard-line-breaks\s+enabled: true/.test(code),
  };
  return { generator: "quartz", root, content, config, hasConfig: true };
}

/** What the names of the files tell, where there is no configuration. */
function hinted(site: Site, paths: string[], reading: Reading): Partial<Site> {
  if (/^_posts(\.zip)?$/.test(reading.name ?? "") && !paths.some((path) => path.includes("_posts/"))) {
    const isJekyll = paths.some((path) => /(^|\/)\d{4}-\d\d?-\d\d?-[^/]*$/.test(path));
    return { generator: isJekyll ? "jekyll" : "hexo", root: "", content: "", within: "_posts/" };
  }
  const data = shallowest(reading, /\.11tydata\.\w+$|(^|\/)([^/]+)\/\2\.json$/);
  const isGuessed =
    !site.generator || (site.generator === "hugo" && !paths.some((path) => path.includes("_index.")));
  if (!isGuessed || !data) return {};
  // The folder that the data file names is part of the addresses.
  const above = data.path.replace(/([^/]*\/)?[^/]*$/, "");
  return { generator: "eleventy", ...(site.content.startsWith(above) && { root: above, content: above }) };
}

/** Hugo's settings may be spread over a folder, and each language may have its own content. */
async function completeHugo(site: Site, reading: Reading): Promise<void> {
  const { config, root } = site;
  const language = firstText(config.defaultcontentlanguage, "en");
  for (const file of reading.files.values()) {
    const [, key, code = language] =
      /^config\/_default\/(menus?|params|languages|permalinks|taxonomies)(?:\.([\w-]+))?\.\w+$/.exec(
        file.path.slice(root.length),
      ) ?? [];
    if (!key || !file.path.startsWith(root)) continue;
    const text = await readText(file, reading, LIMITS.markdownBytes);
    const fields = await parseFields(text, /\.toml$/.test(file.path) ? "toml" : "yaml", () => {});
    const isOneLanguage = key === "languages" && /languages\.[\w-]+\.\w+$/.test(file.path);
    if (isOneLanguage) config.languages = { ...fieldsOf(config.languages), [code]: fields };
    else if (code === language) config[key] = { ...fieldsOf(config[key]), ...fields };
  }
  const own = withPlainKeys(fieldsOf(config.languages)[language]);
  const params = { ...withPlainKeys(config.params), ...withPlainKeys(own.params) };
  Object.assign(config, own, { params });
  const folders = Object.values(fieldsOf(config.languages))
    .map((each) => textOf(withPlainKeys(each).contentdir))
    .map((folder) => (folder ? folderIn(root, folder) : site.content));
  const shared = sharedFolder(folders);
  if (shared.length > root.length && site.content.startsWith(shared)) site.content = shared;
}

/** The menu is the theme's setting, and a line break the renderer's. */
async function hexoExtras({ root, config }: Site, reading: Reading): Promise<Fields> {
  const theme = firstText(config.theme, "landscape");
  const menus = [fieldsOf(config.themeconfig).menu];
  for (const path of [`_config.${theme}.yml`, `themes/${theme}/_config.yml`]) {
    const file = reading.files.get(root + path);
    if (file) menus.push((await readSettings(file, { ...reading, warn: () => {} })).menu);
  }
  const manifest = reading.files.get(`${root}package.json`);
  const packages = manifest ? await readText(manifest, reading, LIMITS.markdownBytes) : "";
  const breaks = fieldsOf(config.marked).breaks ?? fieldsOf(fieldsOf(config.markdown).render).breaks;
  return { menu: menus.find(isFields), breaks: breaks ?? !packages.includes("hexo-renderer-pandoc") };
}
