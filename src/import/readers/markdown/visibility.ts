import { type Fields, fieldsOf, firstText, flagOf, textOf } from "../../input/fields.ts";
import type { Entry } from "../../items.ts";
import type { Note } from "../../warnings.ts";
import { readDate } from "../dates.ts";
import { hiddenNote } from "../reader.ts";

/** Every way that the generators and their usual plugins keep a file off the site. */
export function statusOf(fields: Fields, path: string, timezone: string, note: Note): Entry["status"] {
  const status = firstText(fields.status, fields.visibility).toLowerCase();
  if (status === "trash" || /(^|\/)_(trash|discarded)\//i.test(path)) return "trash";
  // A mistyped `draft` still shows what the author meant.
  const isDraft = [fields.draft, fields.isdraft].some((value) => textOf(value) && flagOf(value) !== false);
  const isUnpublished = [fields.published, fields.publish].some((value) => flagOf(value) === false);
  if (isDraft || isUnpublished || status === "draft" || /(^|\/)_?drafts\//i.test(path)) return "draft";

  const why = whyHidden(fields, status, timezone, note);
  if (why) note(hiddenNote(why));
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
  if (expiry) note("Its expiry date was not carried over.");
  return undefined;
}
