import { type Fields, fieldsOf, firstText, flagOf, textOf, textsOf } from "../../input/fields.ts";
import type { Entry } from "../../items.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import { hiddenNote } from "../reader.ts";
import type { Head } from "./pages.ts";
import type { Site } from "./site/layout.ts";

export const PRIVATE_FOLDER = /(^|\/)_?private\//i;

export interface Visibility {
  timezone: string;
  /** Only what says `publish: true` was public. */
  needsMark: boolean;
}

function isMarked({ fields }: Head): boolean {
  return [fields.publish, fields.dgpublish, fields.share].some(flagOf);
}

/** Whoever marks some notes of a vault for publishing keeps the others private. */
export function needsMark(site: Site, heads: Head[]): boolean {
  return site.generator === "quartz"
    ? site.config.explicitpublish === true
    : site.isVault && !site.hasConfig && heads.some(isMarked);
}

/** Every way that the generators and their usual plugins keep a file off the site. */
export function statusOf(head: Head, { timezone, needsMark }: Visibility, note: Note): Entry["status"] {
  const { site, path, fields, local } = head;
  const status = (textsOf([fields.status, fields.visibility])[0] ?? "").toLowerCase();
  // Astro, Jekyll and Hexo pass over a file whose name starts with an underscore.
  const isAstro = site.generator === "astro" || site.generator === "starlight";
  if (site.generator !== "hugo" && (local.stem.startsWith("_") || (isAstro && /\/_/.test(path))))
    return "draft";
  if (status === "trash" || /(^|\/)_(trash|discarded)\//i.test(path)) return "trash";
  // A mistyped `draft` still shows what the author meant.
  const isDraft = [fields.draft, fields.isdraft].some((value) => textOf(value) && flagOf(value) !== false);
  const isUnpublished = [fields.published, fields.publish, fields.dgpublish].some(
    (value) => flagOf(value) === false,
  );
  if (isDraft || isUnpublished || status === "draft" || /(^|\/)_?drafts\//i.test(path)) return "draft";

  const isPrivate = site.isVault && PRIVATE_FOLDER.test(path) && "in a folder named private";
  const isUnmarked = needsMark && "not marked with “publish: true”";
  const why = whyHidden(fields, status, timezone, note) ?? (!isMarked(head) && (isPrivate || isUnmarked));
  if (why) note(hiddenNote(why), "hidden");
  return why ? "draft" : "published";
}

function whyHidden(fields: Fields, status: string, timezone: string, note: Note): string | undefined {
  if (textOf(fields.password)) return "protected by a password";
  if (flagOf(fields.private)) return "private";
  if (/^(private|pending|hidden|members|paid|unpublished)$/.test(status)) return `marked ${status}`;
  const render = fieldsOf(fields.build).render ?? fields.render;
  const isUnbuilt = [render, fields.permalink].some((value) => /^(false|never|link)$/.test(textOf(value)));
  if (isUnbuilt || flagOf(fields.headless)) return "not built as a page of the old site";
  const expiry = readDate(firstText(fields.expirydate, fields.unpublishdate), { timezone, note });
  if (expiry && expiry <= new Date()) return "past its expiry date";
  if (expiry) note("Its expiry date was not carried over.", "detail");
  return undefined;
}
