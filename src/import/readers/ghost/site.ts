import { type Fields, fieldsOf, firstText, listOf, parsedJson, textOf } from "../../input/fields.ts";
import type { Author, MenuLink, SiteFacts } from "../../items.ts";
import { addressesOf } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import { withoutPlaceholder } from "./body.ts";
import type { Routes } from "./routes.ts";

/** Ghost stores a handle for most of these, and a URL for some. */
const PROFILES = Object.entries({
  website: "https://",
  twitter: "https://x.com/",
  facebook: "https://www.facebook.com/",
  instagram: "https://www.instagram.com/",
  bluesky: "https://bsky.app/profile/",
  mastodon: "https://",
});

export function factsOf(settings: Fields, routes: Routes, warn: Note): SiteFacts {
  return {
    type: "site",
    title: textOf(settings.title) || undefined,
    description: textOf(settings.description) || undefined,
    // Versions have other names for these two.
    language:
      firstText(settings.locale, settings.lang, settings.default_locale).replace("_", "-") || undefined,
    timezone: firstText(settings.timezone, settings.active_timezone).replace("Etc/UTC", "UTC") || undefined,
    menus: { main: menuOf(settings.navigation, warn), footer: menuOf(settings.secondary_navigation, warn) },
    feeds: ["/feed/"],
    spellings: { lists: routes.lists, listPages: ["page/:n/"], listFeeds: ["rss/"], postParts: ["amp/"] },
  };
}

function menuOf(setting: unknown, warn: Note): MenuLink[] | undefined {
  const links = listOf(Array.isArray(setting) ? setting : parsedJson(textOf(setting))).flatMap((item) => {
    const [label, url] = [textOf(fieldsOf(item).label), withoutPlaceholder(fieldsOf(item).url)];
    if (!url.includes("#/portal")) return { label, url };
    warn(`“${label}” was left out of the menu, since it opened Ghost’s window for members.`, "site");
    return [];
  });
  return links.length > 0 ? links : undefined;
}

export function profileOf(user: Fields, routes: Routes): Author {
  const links = PROFILES.flatMap(([field, prefix]) => {
    const value = textOf(user[field]).replace(/^@(.+)@(.+)/, "$2/@$1");
    return value ? (/^https?:/.test(value) ? value : prefix + value.replace(/^@/, "")) : [];
  });
  return {
    type: "author",
    name: textOf(user.name),
    slug: textOf(user.slug) || undefined,
    biography: textOf(user.bio) || undefined,
    picture: withoutPlaceholder(user.profile_image ?? user.image) || undefined,
    links,
    addresses: addressesOf(routes.listsOf("author", textOf(user.slug))),
  };
}
