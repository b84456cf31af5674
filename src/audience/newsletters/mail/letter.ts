// A post as a mail. It is composed once, and addressed to each reader.
import { siteUrl, Urls } from "../../../content/addresses.ts";
import { addressOfEntry, type EntryRow, shownTitle } from "../../../content/entries/entry.ts";
import { languageOf } from "../../../content/entries/linked.ts";
import { readInstallation } from "../../../content/installation.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { directionOf } from "../../../markdown/direction.ts";
import { escapeHtml } from "../../../markdown/escape.ts";
import { entryOptions } from "../../../markdown/options.ts";
import { shorten } from "../../../markdown/summary.ts";
import { formatDate } from "../../../themes/dates.ts";
import { wordsFor } from "../../../themes/words.ts";
import { now } from "../../../time.ts";
import { type Contents, htmlPart, UNSUBSCRIBE } from "./frame.ts";
import { libraryOf, type Source } from "./source.ts";
import { accentOf } from "./styles.ts";
import words from "./words.json" with { type: "json" };

/** Plain strings, so it can be stored. */
export interface Letter {
  subject: string;
  html: string;
  text: string;
}

export async function composeLetter(db: Db, site: Site, entry: EntryRow): Promise<Letter> {
  // Loaded late, since most servers never send a post.
  const [{ renderMarkdown }, { bodyOf }, { textPart }] = await Promise.all([
    import("../../../markdown/render.ts"),
    import("./body.ts"),
    import("./text.ts"),
  ]);
  const sections = await sectionsOf(db, site);
  const language = languageOf(site, sections, entry);
  const rendered = await renderMarkdown(
    entry.body,
    entryOptions(site)({ guid: entry.guid, language: language === site.language ? "" : language }),
  );
  const urls = new Urls(siteUrl(await readInstallation(db), site));
  const source: Source = {
    urls,
    sections: sections.map(({ slug }) => slug),
    url: urls.absolute(await addressOfEntry(db, site, entry)),
    isPrivate: site.visibility === "private",
    library: await libraryOf(db, site, rendered.html, [site.logo, entry.cover]),
    words: wordsFor(site.language, { words }),
    accent: accentOf(site.accent_color),
    direction: directionOf(language),
  };
  const contents: Contents = {
    site,
    language,
    title: shownTitle(site, { title: entry.title, language }),
    summary: entry.summary || rendered.summary,
    author: await authorOf(db, site, entry),
    date: formatDate(Date.parse(entry.published_at ?? now()), "long", site),
    cover: entry.cover,
    ...bodyOf(rendered.html, source),
  };
  return {
    subject: (contents.title || shorten(contents.summary, 70) || site.title).replace(/\s+/g, " "),
    html: htmlPart(contents, source),
    text: textPart(contents, source),
  };
}

async function authorOf(db: Db, site: Site, { byline_id }: EntryRow): Promise<string> {
  const bylines = db.selectFrom("bylines").select("name").where("site_id", "=", site.id);
  return (await bylines.where("id", "=", byline_id ?? 0).executeTakeFirst())?.name ?? "";
}

/** One reader's copy. */
export function addressLetter({ subject, html, text }: Letter, unsubscribeUrl: string): Letter {
  return { subject, html: fillIn(html, escapeHtml(unsubscribeUrl)), text: fillIn(text, unsubscribeUrl) };
}

function fillIn(part: string, url: string): string {
  const at = part.lastIndexOf(UNSUBSCRIBE);
  return part.slice(0, at) + url + part.slice(at + UNSUBSCRIBE.length);
}
