// What Blogger tells of a blog beside its posts, and the videos that it keeps for itself.
import { tag } from "../../markdown/from-html/dom.ts";
import { fieldsOf, parsedJson, textOf } from "../input/fields.ts";
import type { MenuLink, SiteFacts } from "../items.ts";
import { baseUrlOf } from "../links/addresses.ts";
import type { Note } from "../warnings.ts";

/** Blogger's own settings by plain name, such as `blogname`. */
export type Settings = Record<string, string | undefined>;

export function factsOf(settings: Settings, menu: MenuLink[] | undefined): SiteFacts {
  const { url, blogsubdomain } = settings;
  return {
    type: "site",
    title: settings.blogname,
    description: settings.blogdescription || settings.blogmetadescription || undefined,
    baseUrl: baseUrlOf(url ?? (blogsubdomain ? `https://${blogsubdomain}.blogspot.com` : "")),
    language: settings.bloglocale?.replace("_", "-") || undefined,
    timezone: settings.blogtimezone || undefined,
    menus: menu && { main: menu },
    feeds: ["/feeds/posts/summary", "/feeds/comments/default", "/rss.xml"],
    spellings: {
      dates: ["/:year/", "/:year/:month/", "/:year_:month_01_archive.html"],
      categories: ["/search/label/:name"],
    },
  };
}

/** The links of the theme's Pages gadget. */
export function menuIn(theme: string): MenuLink[] | undefined {
  const json = /name=['"]pageListJson['"]>(?:<!\[CDATA\[)?(\{[^<]*\})/.exec(theme)?.[1] ?? "";
  const links = Object.values(fieldsOf(parsedJson(json)))
    .map(fieldsOf)
    .sort((a, b) => Number(a.position) - Number(b.position))
    .map(({ title, href }) => ({ label: textOf(title), url: textOf(href) }));
  return links.length > 0 ? links : undefined;
}

/** An export has an uploaded video's id, in an `<object>` that only Blogger can fill. Its `<iframe>` still plays. */
export function withVideoLinks(html: string, note: Note): string {
  const linked = html.replace(/<object\b(?:(?!<object\b).){0,20000}?<\/object>/gis, (object) => {
    const id = /\bid=["']?BLOG(?:GER)?[_-]video-([\da-f]+)|\bcontentid=["']?([\da-f]+)/i.exec(object);
    if (!id) return object;
    const href = `https://www.blogger.com/video-play.mp4?contentId=${id[1] ?? id[2]}`;
    return tag("p", {}, tag("a", { href }, "Watch the video"));
  });
  if (linked !== html || /blogger\.com\/video\.g\?/.test(html))
    note("Its video is still at Blogger, and may not play. Download it there, and upload it here.", "remote");
  return linked;
}
