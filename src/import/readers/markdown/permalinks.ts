import { hash } from "node:crypto";
import { DateTime, Info } from "luxon";
import { fieldsOf, firstText, flagOf, plainKey, textOf, textsOf, withPlainKeys } from "../../input/fields.ts";
import type { Address } from "../../items.ts";
import { addressesOf } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import { filledIn, slugified } from "./expressions.ts";
import { languagePrefix, mainLanguage } from "./languages.ts";
import { type Head, languageOf } from "./pages.ts";
import { pelicanPattern, pelicanSlug } from "./pelican.ts";
import { foldersOf } from "./relations.ts";
import { zoneOf } from "./site/facts.ts";

export interface Placed extends Head {
  isPost: boolean;
  title: string;
  /** As the front matter, or else the file name, spells it. */
  writtenDate: string;
  date?: Date;
  categories: string[];
}

const MONTHS = Info.months("long", { locale: "en" });
const JEKYLL_STYLES: Record<string, string> = {
  date: "/:categories/:year/:month/:day/:title.html",
  pretty: "/:categories/:year/:month/:day/:title/",
  ordinal: "/:categories/:year/:y_day/:title.html",
  none: "/:categories/:title.html",
};

/** Where the generator published an entry, then the aliases that led there. */
export function oldAddresses(entry: Placed, note: Note): Address[] {
  const { site, fields, file } = entry;
  const permalinks = permalinksOf(entry, note);
  // In a vault, an alias is another name for a note.
  const written = site.generator === "obsidian" ? [] : [fields.aliases, fields.alias, fields.redirectfrom];
  const aliases = written.flatMap(textsOf).flatMap((alias) => {
    if (site.generator === "quartz") return `/${quartzPath(alias)}`.replace("//", "/");
    // Hugo reads a relative alias from the entry's folder, and Zola from the root.
    const isRelative = !/^(\/|https?:)/.test(alias) && entry.site.generator === "hugo" && !fields.path;
    return isRelative ? `/${file.folders.join("/")}/${alias}`.replace("//", "/") : alias;
  });
  const withSlash = (address: string) => address.replace(/(?<!\/|\.(html?|php|xml|aspx?)|\?.*)$/i, "/");
  return addressesOf([...permalinks, ...aliases]).map(withSlash);
}

function permalinksOf(entry: Placed, note: Note): string[] {
  const own = ownAddress(entry);
  const isComputed = /\{[{%]/.test(own) || (entry.site.generator === "eleventy" && isScript(entry));
  const day = entry.date && dayOf(entry).toJSDate();
  const computed = isComputed ? filledIn(own, entry, day) : own;
  if (isComputed && !computed)
    note(
      "Its old address was worked out by code that cannot be run here, so links to it may break.",
      "address",
    );
  // Quartz's `permalink` only redirects.
  const wanted = !computed
    ? patterns(entry)
    : entry.site.generator === "quartz"
      ? [...patterns(entry), computed]
      : [computed];
  return wanted.flatMap((pattern) => filled(pattern, entry)?.replace(/\/index\.html$/, "/") ?? []);
}

/** A `permalink` that is a function has no value here. */
function isScript({ fields }: Head): boolean {
  return [fields, fieldsOf(fields.eleventycomputed)].some(
    (each) => "permalink" in each && each.permalink === undefined,
  );
}

export function ownAddress({ site: { generator }, fields }: Head): string {
  // Hexo ignores `url`, and in a vault it is the page that a note is about.
  const others = /^(hexo|obsidian|quartz)$/.test(generator ?? "") ? [] : [fields.url, fields.path];
  const saved = generator === "pelican" ? fields.saveas : "";
  const address = firstText(fieldsOf(fields.eleventycomputed).permalink, fields.permalink, ...others, saved);
  // So is a link post's.
  return /^(false|null)$/.test(address) || (!fields.permalink && address.includes("://")) ? "" : address;
}

function patterns(entry: Placed): string[] {
  const { site, file, fields, isPost } = entry;
  const { generator, config } = site;
  const folders = file.folders.join("/");
  switch (generator) {
    case "jekyll": {
      const collection = fieldsOf(
        fieldsOf(config.collections)[
          isPost && /_posts\//.test(entry.path) ? "posts" : (file.folders[0]?.slice(1) ?? "")
        ],
      );
      const style = firstText(collection.permalink, config.permalink, "date");
      const pattern = JEKYLL_STYLES[style] ?? style;
      if (isPost || collection.permalink) return [pattern];
      return [`/${folders.replace(/^_/, "")}/:stem${file.isIndex || pattern.endsWith("/") ? "/" : ".html"}`];
    }
    case "hexo": {
      if (!isPost) return [`/${folders}/:stem${file.isIndex ? "/" : ".html"}`];
      // Hexo takes the file's name even over a `slug`, which plug-ins put in its place.
      const pattern = textOf(config.permalink) || ":year/:month/:day/:title/";
      return fields.slug ? [pattern, pattern.replace(":title", ":slug")] : [pattern];
    }
    case "astro":
    case "starlight": {
      const path = folders.replace(
        generator === "astro" ? /^(content|pages|data)\/?/ : /^(content\/docs|content|pages)\/?/,
        "",
      );
      if (file.folders[0] === "pages") return [`/${path}/:stem/`];
      if (generator === "starlight" && `${folders}/${file.stem}` === "content/docs") return [];
      // A `slug` stands for the whole path inside its collection.
      if (fields.slug) return [generator === "astro" ? `/${foldersOf(entry)[0]}/:slug/` : "/:slug/"];
      return [
        `/${path}/${file.stem}/`
          .toLowerCase()
          .replace(/[^\p{L}\p{N}\p{M} /_-]/gu, "")
          .replaceAll(" ", "-"),
      ];
    }
    case "eleventy":
      // A file that is named for its folder stands for it.
      return file.folders.at(-1) === file.stem
        ? [`/${folders}/`]
        : [`/${folders}/:name/`, `/${folders}/:stem/`];
    case "pelican": {
      const isTranslation = !["", mainLanguage(site) || "en"].includes(languageOf(entry));
      return [pelicanPattern(site, `${isPost ? "article" : "page"}${isTranslation ? "lang" : ""}url`)].filter(
        Boolean,
      );
    }
    case "quartz":
      return [`/${quartzPath(`${folders}/${file.stem}`)}`];
    case "obsidian":
      return [];
    default:
      return !generator && !folders ? [] : sectionPatterns(entry);
  }
}

/** Hugo's and Zola's. */
function sectionPatterns({ site, file, local, language, fields }: Placed): string[] {
  const { generator, config } = site;
  const isFolder = file.folders.length > local.folders.length;
  const prefix = languagePrefix(site, language, isFolder);
  const isDeep = isFolder && !config.languages && file.folders[0] !== language;
  const folders = isDeep ? `/${file.folders.join("/")}` : `${prefix}/${local.folders.join("/")}`;
  if (generator === "zola") {
    const isSlugified = firstText(fieldsOf(config.slugify).paths, "on") === "on";
    return isSlugified && !fields.slug
      ? [`${folders}/${slugified(local.name)}/`, `${folders}/:slugorname/`]
      : [`${folders}/:slugorname/`];
  }
  const rules = { ...fieldsOf(config.permalinks), ...fieldsOf(fieldsOf(config.permalinks).page) };
  const rule = textOf(rules[local.folders[0] ?? "/"]);
  if (rule) return [`${prefix}/${rule}`];
  // Whether the date in a file's name was in its address is a setting, which may not be here.
  const isDateCut =
    textsOf(fieldsOf(config.frontmatter).date).includes(":filename") ||
    (!site.hasConfig && generator && !fields.date);
  const names = fields.slug
    ? [":slugorname"]
    : isDateCut
      ? [":slugorname", ":filename"]
      : [":filename", ":slugorname"];
  const end = flagOf(config.uglyurls) && !local.isSection ? ".html" : "/";
  return names.map((name) => `${folders.toLowerCase().replaceAll(" ", "-")}/${name}${end}`);
}

function quartzPath(path: string): string {
  return path.replace(/\s/g, "-").replaceAll("&", "-and-").replaceAll("%", "-percent").replace(/[?#]/g, "");
}

/** Nothing if the pattern needs something that is not known. */
function filled(pattern: string, entry: Placed): string | undefined {
  const values = pattern.includes(":") ? placeholders(entry) : {};
  const defaults = withPlainKeys(entry.site.config.permalinkdefaults);
  let isComplete = true;
  const address = pattern.replace(
    /:([a-z]+(?:_(?:month|day|year|ext|title|categories))?)/g,
    (_, name: string) => {
      const value =
        values[name] ?? (firstText(entry.fields[plainKey(name)], defaults[plainKey(name)]) || undefined);
      isComplete &&= value !== undefined;
      return value?.replace(/[?#%]/g, encodeURIComponent) ?? "";
    },
  );
  if (address.includes("://")) return address;
  return isComplete ? `/${address}`.replace(/\/+/g, "/") : undefined;
}

function placeholders(entry: Placed): Record<string, string | undefined> {
  const { site, fields, title, categories, date } = entry;
  const file = /^(jekyll|hexo|eleventy|astro|starlight)$/.test(site.generator ?? "")
    ? entry.file
    : entry.local;
  const slug = firstText(fields.oldslug, fields.slug);
  const [above = "", below = ""] = `/${file.folders.join("/")}/`.split(/\/_(?:posts|drafts)\//);
  const hexoName = /^:year-/.test(textOf(site.config.newpostname)) ? file.name : file.stem;
  const titles = { jekyll: (slug || file.name).replace(/\s+/g, "-"), hexo: below + hexoName };
  const isHugo = site.generator !== "jekyll" && site.generator !== "hexo";
  const slugOrFile = slug || urlized(file.stem);
  return {
    ...(date && dayParts(dayOf(entry))),
    hash: date && hash("sha1", titles.hexo + Math.floor(date.getTime() / 1000)).slice(0, 12),
    timestamp: date && String(Math.floor(date.getTime() / 1000)),
    lang: languageOf(entry) || mainLanguage(site) || undefined,
    collection: file.folders[0]?.replace(/^_/, ""),
    path: [...file.folders.slice(1), file.stem].join("/"),
    title: site.generator === "jekyll" ? titles.jekyll : isHugo ? urlized(title) : titles.hexo,
    slug: slug || urlized(isHugo && file.name === file.stem ? title : file.name),
    post_title: urlized(title),
    name: file.name,
    stem: file.stem,
    filename: urlized(file.stem),
    contentbasename: urlized(file.stem),
    slugorfilename: slugOrFile,
    slugorcontentbasename: slugOrFile,
    slugorname: slug || urlized(file.name),
    section: file.folders[0] ?? "",
    sections: file.folders.join("/"),
    categories: [below || above.endsWith("/") ? "" : above, ...categories].join("/").toLowerCase(),
    category:
      site.generator === "pelican"
        ? pelicanSlug(firstText(categories[0], site.config.defaultcategory, "misc"))
        : categories.join("/").replaceAll(" ", "-") ||
          firstText(site.config.defaultcategory, "uncategorized"),
    output_ext: ".html",
  };
}

/** The time as it was written, since that is the author's, unless the generator turned it to the site's zone. */
function dayOf({ site, writtenDate, date = new Date(0) }: Placed): DateTime {
  const zone = /^(jekyll|hexo)$/.test(site.generator ?? "") ? zoneOf(site) : undefined;
  if (zone && /:\d\d(\.\d+)? ?([+-]\d\d:?\d\d|Z)$/.test(writtenDate))
    return DateTime.fromJSDate(date, { zone }).setZone("utc", { keepLocalTime: true });
  const clock = writtenDate.replace(/(?<=:\d\d.*)([+-]\d\d?:?\d\d|Z|\b[A-Z]{3,4})$/, "");
  return DateTime.fromJSDate(readDate(clock, { timezone: "UTC", note: () => {} }) ?? date, { zone: "utc" });
}

function dayParts(time: DateTime): Record<string, string> {
  const month = MONTHS[time.month - 1] ?? "";
  const padded = (number: number, width = 2) => String(number).padStart(width, "0");
  return {
    year: padded(time.year),
    short_year: padded(time.year % 100),
    month: padded(time.month),
    i_month: String(time.month),
    day: padded(time.day),
    i_day: String(time.day),
    short_month: month.slice(0, 3),
    long_month: month,
    monthname: month.toLowerCase(),
    hour: padded(time.hour),
    minute: padded(time.minute),
    second: padded(time.second),
    y_day: padded(time.ordinal, 3),
  };
}

function urlized(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\s._@+-]/gu, "")
    .trim()
    .replace(/\s+/g, "-");
}
