// An item's custom fields, and what WordPress, Squarespace and the usual plug-ins keep in them.
import { escapeText, link, player, playerFence } from "../../../markdown/write.ts";
import type { XmlElement } from "../../input/xml-builder.ts";
import type { Entry } from "../../items.ts";
import { webUrl } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";

/** Those that WordPress itself writes, or that are read here. */
const KNOWN =
  /^(_|geo_|wpcom_|rank_math_|(footnotes|enclosure|passthrough_url|linked_list_url|original_post_id|firehose_sent|sharing_disabled|switch_like_status)$)/;

export function metaOf(item: XmlElement, key: string): string[] {
  return item
    .all("wp:postmeta")
    .flatMap((meta) => (meta.child("wp:meta_key")?.content.trim() === key ? meta.text("wp:meta_value") : []));
}

function firstOf(item: XmlElement, ...keys: string[]): string {
  return keys.flatMap((key) => metaOf(item, key)).find(Boolean) ?? "";
}

export function fieldsFrom(item: XmlElement): Entry["fields"] {
  const title = firstOf(item, "_yoast_wpseo_title", "rank_math_title", "_aioseo_title");
  return {
    pinned: item.text("wp:is_sticky") === "1",
    // With a placeholder it is the plug-in's pattern, and no title.
    meta_title: /%\w+%|#\w+_\w+/.test(title) ? "" : title,
    canonical_url: firstOf(item, "_yoast_wpseo_canonical", "rank_math_canonical_url"),
  };
}

/** Adds what the old theme showed beside the text: the link of a link post, and an episode's player. */
export function withLinkAndPlayers(body: string, item: XmlElement): string {
  const url = firstOf(item, "passthrough_url", "linked_list_url", "_format_link_url", "_links_to");
  const isNew = (webUrl(url) || url.startsWith("/")) && !body.includes(url);
  const lead = isNew ? link(escapeText(url.replace(/^https?:\/\/(www\.)?|\/$/g, "")), url) : "";
  return metaOf(item, "enclosure").reduce(withEnclosure, lead ? `${lead}\n\n${body}` : body);
}

/** The field's lines are the file's URL, its size and its type. */
function withEnclosure(body: string, field: string): string {
  const [url = "", bytes = "", type = ""] = field.split(/\s*\n\s*/);
  if (!webUrl(url)) return body;
  // A feed must state an episode's size, which is not known of a file on another host.
  const src = /^[1-9]\d*$/.test(bytes) && !url.includes("#") ? `${url}#bytes=${bytes}` : url;
  const isAudio = type.startsWith("audio/") || player(url)?.startsWith("```music");
  const file = (address: string) => address.replace(/^src: |https?:|[?#].*/g, "");
  const playing = body.match(/^src: .*/gm)?.find((line) => file(line) === file(url));
  if (playing) return isAudio ? body.replace(`${playing}\n`, () => `src: ${src}\n`) : body;
  const added = isAudio ? playerFence("audio", src) : player(url);
  return `${body}\n\n${added ?? (body.includes(url) ? "" : link(escapeText(url), url))}`;
}

export function noteOtherFields(item: XmlElement, note: Note): void {
  const fields = item.all("wp:postmeta").filter((meta) => meta.child("wp:meta_value")?.content.trim());
  const names = fields.map((meta) => meta.text("wp:meta_key")).filter((key) => !KNOWN.test(key));
  if (names.length > 0) note(`Its custom fields were left out: ${[...new Set(names)].join(", ")}.`, "detail");
  if (metaOf(item, "_elementor_edit_mode").length > 0)
    note("It was built with Elementor. Its text came along, but not its layout.", "text");
}
