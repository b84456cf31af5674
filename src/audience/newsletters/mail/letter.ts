// A post as a mail. It is composed once, and addressed to each reader.
import { convert } from "html-to-text";
import type { EntryRow } from "../../../content/entries/entry.ts";
import { shownTitle } from "../../../content/entries/entry.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { escapeHtml } from "../../../markdown/escape.ts";
import { entryOptions } from "../../../markdown/options.ts";

/** Plain strings, so it can be stored. */
export interface Letter {
  subject: string;
  html: string;
  text: string;
}

/** Only its last occurrence counts. Nothing that a writer typed comes after the footer's, so none can forge it. */
const UNSUBSCRIBE = "about:unsubscribe";

export async function composeLetter(_db: Db, site: Site, entry: EntryRow): Promise<Letter> {
  const { renderMarkdown } = await import("../../../markdown/render.ts");
  const body = await renderMarkdown(entry.body, { ...entryOptions(site)(entry), cleanHtml: true });
  const html = `${body.html}<p><a href="${UNSUBSCRIBE}">Unsubscribe</a></p>`;
  return { subject: shownTitle(site, entry) || site.title, html, text: convert(html) };
}

/** One reader's copy. */
export function addressLetter({ subject, html, text }: Letter, unsubscribeUrl: string): Letter {
  return { subject, html: fillIn(html, escapeHtml(unsubscribeUrl)), text: fillIn(text, unsubscribeUrl) };
}

function fillIn(part: string, url: string): string {
  const at = part.lastIndexOf(UNSUBSCRIBE);
  return part.slice(0, at) + url + part.slice(at + UNSUBSCRIBE.length);
}
