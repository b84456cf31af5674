// The addresses that each generator makes beside those of its entries: feeds, lists and archives.
import { type Fields, fieldsOf, firstText, listOf, textOf, textsOf } from "../../../input/fields.ts";
import type { Address, SiteFacts } from "../../../items.ts";
import { slugified } from "../expressions.ts";
import { pelicanPattern, pelicanSlug } from "../pelican.ts";
import type { Site } from "./layout.ts";

type Lists = Pick<SiteFacts, "feeds" | "spellings">;

const folder = (...names: unknown[]) => `/${firstText(...names)}/`.replace(/\/+/g, "/");
const file = (name: string) => `/${name}`.replace(/^\/+/, "/");

/** `main` is the list of the main blog, if that is not at `/`. */
export function listsOf(site: Site, main: Address | undefined, others: Address[]): Lists {
  const { feeds, spellings = {} } = generated(site, main);
  const lists = new Set([
    ...(main && site.generator && site.generator !== "obsidian" ? [main] : []),
    ...(spellings.lists ?? []),
    ...others,
  ]);
  return { feeds, spellings: { ...spellings, lists: [...lists] } };
}

function generated(site: Site, main: Address | undefined): Lists {
  const { config } = site;
  switch (site.generator) {
    case "hugo": {
      const pages = firstText(fieldsOf(config.pagination).path, config.paginatepath, "page");
      const formats = fieldsOf(config.outputformats);
      const feed = `${firstText(fieldsOf(formats.RSS ?? formats.rss).baseName, "index")}.xml`;
      return {
        feeds: [file(feed), ...(main ? [main + feed] : [])],
        spellings: { listPages: [`${pages}/:n/`], listFeeds: [feed], authors: ["/authors/:slug/"] },
      };
    }
    case "zola": {
      const names = textsOf(
        config.feedfilenames ?? config.feedfilename ?? ["atom.xml", "rss.xml", "feed.xml"],
      );
      return {
        feeds: names.flatMap((name) => [file(name), ...(main ? [main + name] : [])]),
        spellings: { listPages: ["page/:n/"], listFeeds: names, authors: ["/authors/:slug/"] },
      };
    }
    case "jekyll":
      return jekyllLists(site);
    case "hexo": {
      const archives = folder(config.archivedir, "archives");
      const feeds = textsOf(fieldsOf(config.feed).path ?? ["atom.xml", "rss2.xml"]).map(file);
      const index = folder(fieldsOf(config.indexgenerator).path);
      return {
        feeds,
        spellings: {
          lists: index === "/" ? [archives] : [archives, index],
          dates: [`${archives}:year/`, `${archives}:year/:month/`],
          listPages: [`${firstText(config.paginationdir, "page")}/:n/`],
        },
      };
    }
    case "eleventy":
      return {
        feeds: ["/feed/feed.xml", "/feed.xml", "/feed/feed.json"],
        spellings: { listPages: ["page/:n/"] },
      };
    case "astro":
      return { feeds: ["/rss.xml"], spellings: { listPages: [":n/", "page/:n/"] } };
    case "starlight": {
      const blog = folder(fieldsOf(config.blog).prefix, "blog");
      return {
        feeds: [`${blog}rss.xml`],
        spellings: { listPages: [":n/"], authors: [`${blog}authors/:slug/`] },
      };
    }
    case "quartz":
      return { feeds: ["/index.xml"] };
    case "pelican":
      return pelicanLists(site);
    default:
      return {};
  }
}

function jekyllLists({ config }: Site): Lists {
  // Of jekyll-paginate, whose default is `/page:num/`.
  const [, list = "/", page] = /^(.*?\/)((?:page\/?)?:num)\/?$/.exec(file(textOf(config.paginatepath))) ?? [];
  const archives = fieldsOf(config.jekyllarchives);
  const permalinks = {
    year: "/:year/",
    month: "/:year/:month/",
    day: "/:year/:month/:day/",
    ...fieldsOf(archives.permalinks),
  };
  const isOn = (name: string) => textsOf(archives.enabled).some((each) => each === "all" || each === name);
  return {
    feeds: [file(firstText(fieldsOf(config.feed).path, "feed.xml"))],
    spellings: {
      lists: list === "/" ? [] : [list],
      listPages: [`${page?.replace(":num", ":n") ?? "page:n"}/`],
      dates: Object.entries(permalinks).flatMap(([name, pattern]) =>
        /^(year|month|day)$/.test(name) && isOn(name) ? textOf(pattern) : [],
      ),
    },
  };
}

function pelicanLists(site: Site): Lists {
  const patterns = (...settings: string[]) =>
    settings.map((each) => pelicanPattern(site, each)).filter(Boolean);
  return {
    feeds: patterns("feedallatom", "feedallrss", "feedatom", "feedrss"),
    spellings: {
      lists: [pelicanPattern(site, "archivessaveas") || "/archives.html", ...patterns("indexsaveas")],
      dates: patterns("yeararchivesaveas", "montharchivesaveas", "dayarchivesaveas"),
      authors: patterns("authorurl"),
      listPages: ["index:n.html", "page/:n/"],
    },
  };
}

/** Where the generator listed a tag or category, by its own spelling of the name. */
export function termAddresses(site: Site, name: string): Address[] {
  const { generator, config } = site;
  const spelled = name
    .replace(/[^\p{L}\p{N}\p{M}\s._+-]/gu, "")
    .trim()
    .replace(/\s+/g, "-");
  const slug = spelled.toLowerCase();
  const under = (folders: string[], ...slugs: string[]) =>
    [...new Set(slugs)]
      .filter((each) => /[\p{L}\p{N}]/u.test(each))
      .flatMap((each) => folders.map((path) => `${folder(path)}${each}/`));
  const filled = (patterns: string[], each: string) =>
    each ? patterns.filter(Boolean).map((pattern) => pattern.replace(/:name|:slug/, each)) : [];
  switch (generator) {
    case "hugo":
      return under(taxonomiesOf(site), slug);
    case "zola":
      return under(taxonomiesOf(site), slugified(name), slug);
    case "hexo":
      return under(
        [firstText(config.tagdir, "tags"), firstText(config.categorydir, "categories")],
        hexoSlug(site, name),
      );
    case "jekyll": {
      const { tag = "/tag/:name/", category = "/category/:name/" } = fieldsOf(
        fieldsOf(config.jekyllarchives).permalinks,
      );
      return config.jekyllarchives ? filled([textOf(tag), textOf(category)], dashed(name).toLowerCase()) : [];
    }
    case "eleventy":
      return under(["tags"], slugified(name));
    case "astro":
      return under(["tags"], slug);
    case "starlight":
      return under([`${firstText(fieldsOf(config.blog).prefix, "blog")}/tags`], slug);
    case "quartz":
      return under(["tags"], name.replace(/\s/g, "-"));
    case "pelican":
      return filled(
        ["categoryurl", "tagurl"].map((each) => pelicanPattern(site, each)),
        pelicanSlug(name),
      );
    default:
      return [];
  }
}

function dashed(name: string): string {
  return name.replace(/[^\p{L}\p{N}\p{M}]+/gu, "-").replace(/^-|-$/g, "");
}

function hexoSlug({ config }: Site, name: string): string {
  const mapped = firstText(fieldsOf(config.tagmap)[name], fieldsOf(config.categorymap)[name], dashed(name));
  return textOf(config.filenamecase) === "1" ? mapped.toLowerCase() : mapped;
}

/** In Hexo each category of a list is inside the one before it. A list of lists is several such lines. */
export function nestedCategories(site: Site, fields: Fields): [name: string, address: Address][] {
  const written = site.generator === "hexo" ? listOf(fields.categories ?? fields.category) : [];
  return (written.some(Array.isArray) ? written : [written]).flatMap((line) => {
    let address = folder(site.config.categorydir, "categories");
    return textsOf(line)
      .slice(0, 10)
      .map((name): [string, Address] => {
        address += `${hexoSlug(site, name)}/`;
        return [name, address];
      });
  });
}

/** The front matter keys that Hugo or Zola makes lists of. */
export function taxonomiesOf({ config }: Site): string[] {
  const { taxonomies } = config;
  const names = Array.isArray(taxonomies)
    ? taxonomies.map((each) => fieldsOf(each).name)
    : Object.values(fieldsOf(taxonomies));
  return [...new Set(["tags", "categories", ...textsOf(names)])].filter((name) => name !== "authors");
}
