// What a generator's settings say of the blog as a whole.
import { IANAZone } from "luxon";
import {
  type Fields,
  fieldsOf,
  firstText,
  listOf,
  textOf,
  textsOf,
  withPlainKeys,
} from "../../../input/fields.ts";
import type { Author, SiteFacts } from "../../../items.ts";
import { baseUrlOf, webUrl } from "../../../links/addresses.ts";
import { mainLanguage } from "../languages.ts";
import type { Head } from "../pages.ts";
import type { Site } from "./layout.ts";

/** The places where generators and their themes keep such things, the surest first. */
export function settingsOf({ config, data }: Site): Fields[] {
  return [config, config.params, config.extra, data.metadata, data.site, data.meta].map(withPlainKeys);
}

function setting(site: Site, ...keys: string[]): string | undefined {
  return firstText(...settingsOf(site).flatMap((settings) => keys.map((key) => settings[key]))) || undefined;
}

export function baseUrlIn(site: Site): string | undefined {
  const { config, generator } = site;
  if (generator === "quartz") return baseUrlOf(`https://${textOf(config.baseurl)}`);
  if (generator === "astro" || generator === "starlight")
    return baseUrlOf(
      `${firstText(config.site, config.website).replace(/\/$/, "")}/${textOf(config.base).replace(/^\//, "")}`,
    );
  return baseUrlOf(
    config.url
      ? textOf(config.url) + textOf(config.baseurl)
      : (setting(site, "baseurl", "siteurl", "url") ?? ""),
  );
}

export function zoneOf(site: Site): string | undefined {
  const zone = setting(site, "timezone");
  return zone && IANAZone.isValidZone(zone) ? zone : undefined;
}

/** `home` is the old home page, whose front matter may name the site. */
export function factsOf(site: Site, home: Head | undefined): SiteFacts {
  const front = home?.file.isSection ? home.fields : {};
  const main = mainLanguage(site);
  const code = setting(site, "languagecode", "locale");
  const language =
    (code?.startsWith(main.slice(0, 2)) ? code : main) || setting(site, "language", "lang") || "";
  return {
    type: "site",
    software: site.generator?.replace(/^./, (first) => first.toUpperCase()),
    title:
      setting(site, "title", "sitename", "sitetitle", "pagetitle") ??
      (textOf(front.title).replace(/^home$/i, "") || undefined),
    description:
      setting(site, "description", "sitedescription", "sitesubtitle", "subtitle", "tagline", "desc") ??
      (textOf(front.description) || undefined),
    baseUrl: baseUrlIn(site),
    language: /^[a-z]{2,3}(-[a-z\d]{2,8})*(?=$|\.)/i.exec(language.replaceAll("_", "-"))?.[0],
    timezone: zoneOf(site),
  };
}

/** The people whom the settings describe, by the name or id that front matter uses. */
export class Authors {
  /** Whose the posts are that name nobody. */
  readonly main: string | undefined;
  readonly #byId = new Map<string, Author>();

  constructor(site: Site) {
    const tables = [
      ...settingsOf(site).map(({ authors }) => authors),
      site.data.authors,
      fieldsOf(site.config.blog).authors,
    ];
    for (const table of tables) {
      const isOne = typeof fieldsOf(table).name === "string";
      const people =
        Array.isArray(table) || isOne ? listOf(table).entries() : Object.entries(fieldsOf(table));
      for (const [id, person] of people) this.#add(person, typeof id === "string" ? id : "");
    }
    const owner = settingsOf(site).find(({ author }) => author)?.author;
    // Hexo's settings come with this name in them.
    const name = textOf(owner) ? this.nameOf(textOf(owner)) : this.#add(owner, "");
    this.main = name === "John Doe" ? undefined : name;
  }

  nameOf(written: string): string {
    return this.#byId.get(written)?.name ?? written;
  }

  /** Of those who have a post. */
  described(names: Set<string | undefined>): Author[] {
    return [...new Set(this.#byId.values())].filter(({ name }) => names.has(name));
  }

  #add(person: unknown, key: string): string | undefined {
    const fields = withPlainKeys(person);
    const name = firstText(fields.name, fields.displayname, fields.fullname, person);
    if (!name) return undefined;
    const id = firstText(key, fields.id, fields.key, fields.slug, fields.username);
    const links = [fields.url, fields.website, fields.web, fields.uri, fields.links, fields.social]
      .flatMap((value) => [...listOf(value), ...Object.values(fieldsOf(value))])
      .flatMap((link) => [...textsOf(link), ...Object.values(fieldsOf(link)).map(textOf)]);
    const author: Author = {
      type: "author",
      name,
      slug: id || undefined,
      biography: firstText(fields.bio, fields.biography, fields.description, fields.about) || undefined,
      picture: firstText(fields.avatar, fields.picture, fields.image, fields.photo) || undefined,
      links: [...new Set(links.filter((link) => webUrl(link)))],
      addresses: [],
    };
    if (!this.#byId.has(id || name)) this.#byId.set(id || name, author);
    return name;
  }
}
