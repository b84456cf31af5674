import pMap from "p-map";
import type { z } from "zod";
import { MEDIA } from "../../../content/addresses.ts";
import { AuthorFields } from "../../../content/catalogue/authors.ts";
import { ROOT_FILE_LIMITS, type RootFile, rootFilePath } from "../../../content/root-files/files.ts";
import { Invalid } from "../../../errors.ts";
import * as format from "../../../export/format.ts";
import { parse } from "../../../fields.ts";
import { builtInThemes, namesakeOf, type ThemeFiles } from "../../../themes/built-in.ts";
import { textIn } from "../../../themes/check.ts";
import { checkSizes, THEME_LIMITS } from "../../../themes/check-limits.ts";
import { OFFERS } from "../../../themes/offers.ts";
import { fieldsOf, parsedJson } from "../../input/fields.ts";
import type { Belongings } from "../../items.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import type { Found, Reading } from "../reader.ts";
import { readEntry } from "./entry.ts";
import { type Files, fileAt, filesUnder, naming, readJson } from "./files.ts";

type Redirects = z.output<typeof format.Redirects>;
type Theme = Belongings["theme"];

/** Those that a site may upload, and room for the built-in ones. */
const MAX_THEMES = 30;

/** Reads Pressrun's own export. Nothing is guessed or tidied: a file that breaks a rule stops the import. */
export async function* readExport(reading: Reading): AsyncGenerator<Found> {
  const files = filesBeside(reading);
  const { categories, theme, built_in_themes, authors, home_page, root_files, ...site } = await readJson(
    files,
    format.MANIFEST,
    format.Manifest,
    checkVersion,
  );
  const redirects = await readJson(files, format.FILES.redirects, format.Redirects);
  const installed = await readThemes(filesUnder(files, "themes/"));
  const oldAddresses = byEntry(redirects);
  const look = apartFromBuiltIn({ ...theme, installed }, built_in_themes);
  const belongings: Belongings = {
    type: "belongings",
    ...site,
    authors: await naming("The export’s authors", async () =>
      authors.map((author) => ({ ...author, ...parse(AuthorFields, author) })),
    ),
    rootFiles: await naming("The export’s root files", () => readRootFiles(files, root_files)),
    home: home_page ? { guid: home_page, oldAddresses: oldAddresses.get(home_page) ?? [] } : undefined,
    theme: look,
    themeFields: fieldsOfTheme(look),
    redirects: redirects.filter(({ entry }) => !entry),
    library: (await readJson(files, format.FILES.media, format.Library)).map(({ name, alt, variants }) => ({
      name,
      alt,
      file: fileAt(files, `static${MEDIA}${name}`),
      variants: variants?.map((one) => fileAt(files, `static${MEDIA}${one}`)),
    })),
  };
  yield belongings;
  for (const category of categories)
    yield { type: "category", key: category.slug, ...category, addresses: [] };

  const sections = new Set(site.sections.map(({ slug }) => slug));
  const guids = new Set<string>();
  for (const path of await entryPaths(files)) {
    const entry = await readEntry(files, path, oldAddresses);
    await naming(path, async () => {
      const section = entry.exact?.section;
      if (section && !sections.has(section)) throw new Invalid(`The export has no section “${section}”.`);
      if (entry.key === home_page && entry.kind !== "page")
        throw new Invalid("A post cannot be the home page.");
      for (const guid of [`entry ${entry.key}`, ...entry.comments.map(({ key }) => `comment ${key}`)]) {
        if (guids.has(guid)) throw new Invalid(`The ${guid} is in the export twice.`);
        guids.add(guid);
      }
    });
    yield { ...entry, notes: new Map() };
  }
}

function filesBeside({ documents: [manifest], files }: Reading): Files {
  return filesUnder(files, manifest?.path.replace(/[^/]*$/, "") ?? "");
}

async function readRootFiles(files: Files, listed: { path: string; file: string }[]): Promise<RootFile[]> {
  checkCount("root files", listed.length, ROOT_FILE_LIMITS.files);
  return pMap(listed, async ({ path, file }) => {
    return { path: rootFilePath(path), content: await fileAt(files, file).read(ROOT_FILE_LIMITS.bytes) };
  });
}

async function readThemes(files: Files): Promise<Map<string, ThemeFiles>> {
  const names = new Set([...files.keys()].map((path) => path.replace(/\/.*/s, "")));
  checkCount("themes", names.size, MAX_THEMES);
  const themes = new Map<string, ThemeFiles>();
  for (const name of names) {
    const own = [...filesUnder(files, `${name}/`)];
    checkSizes(own.map(([path, file]) => [path, file.size()]));
    const contents = new Map<string, Buffer>();
    for (const [path, file] of own) contents.set(path, await file.read(THEME_LIMITS.fileBytes));
    themes.set(name, contents);
  }
  return themes;
}

/** Renames an uploaded theme whose name has since become that of a built-in one, as an upgrade does. */
function apartFromBuiltIn(theme: Theme, builtInThen: string[]): Theme {
  const nameNow = (name: string): string =>
    builtInThemes().includes(name) && !builtInThen.includes(name) && theme.installed.has(name)
      ? namesakeOf(name)
      : name;
  const installed = new Map([...theme.installed].map(([name, files]) => [nameNow(name), files]));
  return { ...theme, name: nameNow(theme.name), installed };
}

/** A broken theme is refused later, and only by a site that would take it. */
function fieldsOfTheme({ name, installed }: Theme): Belongings["themeFields"] {
  const manifest = parsedJson(textIn(installed.get(name)?.get("theme.json") ?? Buffer.of()) ?? "");
  return OFFERS.fields.safeParse(fieldsOf(manifest).fields).data;
}

function checkVersion(manifest: unknown): void {
  const version = Number(Object(manifest).version);
  if (Number.isInteger(version) && version >= 1 && version <= format.VERSION) return;
  throw new Invalid(
    version > format.VERSION
      ? `It is version ${version} of the export format, and this Pressrun reads up to version ${format.VERSION}. Upgrade Pressrun to import it.`
      : "It states no known version of the export format.",
  );
}

/** Files that were added by hand follow those that are listed; those that were removed are not missed. */
async function entryPaths(files: Files): Promise<Set<string>> {
  const listed = await readJson(files, format.FILES.entries, format.Entries);
  const present = [...files.keys()].filter((path) => /^content\/.*(?<!\/_index)\.md$/.test(path)).sort();
  checkCount("entries", present.length, LIMITS.entries);
  return new Set([...listed.filter((path) => files.has(path)), ...present]);
}

function byEntry(redirects: Redirects): Map<string, string[]> {
  const sources = new Map<string, string[]>();
  for (const { entry, source } of redirects) {
    if (entry && !sources.get(entry)?.push(source)) sources.set(entry, [source]);
  }
  return sources;
}
