import { decodeHTML, escapeUTF8 } from "entities";
import { codeHtml, figureHtml, READY, tag } from "../../../markdown/from-html/dom.ts";
import { videoPage } from "../../../markdown/write.ts";
import { readArguments } from "../../input/fields.ts";
import type { Note } from "../../warnings.ts";
import type { Attachment, Library } from "./library.ts";

export interface Post {
  id: string;
  library: Library;
  note: Note;
}

type Values = Record<string, string | undefined>;
type Handler = (values: Values, content: string, post: Post) => string | undefined;

const OPENING = /<(pre|code)[\s>]|\[(\[?)(\/?)([a-z][\w-]*)((?:[\s=][^[\]]*)?)\](\]?)/gi;
const PAGE_BUILDER = /^(vc_|et_pb_|fusion_|av_|su_(row|column))/;
const LANGUAGES = "bash c cpp csharp css html java javascript js perl php python ruby shell sql xml".split(
  " ",
);

const HANDLERS = new Map<string, Handler>([
  ...each(["caption", "wp_caption"], caption),
  ...each(["gallery", "playlist", "slideshow"], gallery),
  ...each(["embed", "youtube", "vimeo", "soundcloud", "tweet", "gist", "spotify", "instagram"], embed),
  ...each(["code", "sourcecode", "source"], (values, content) =>
    code(content, values.language ?? values.lang),
  ),
  ...LANGUAGES.map((name): [string, Handler] => [name, (_, content) => code(content, name)]),
  ["audio", (values, content) => player("audio", values, content)],
  ["video", (values, content) => player("video", values, content)],
  ["latex", (_, content) => (content ? tag(READY, {}, `$${content.trim()}$`) : undefined)],
]);

function each(names: string[], handler: Handler): [string, Handler][] {
  return names.map((name) => [name, handler]);
}

/** Turns the shortcodes of WordPress and WordPress.com into HTML. Those shown as code stay. */
export function expandShortcodes(html: string, post: Post): string {
  const unclosed = new Set<string>();
  const find = (closing: string, from: number) => {
    const at = unclosed.has(closing) ? -1 : html.indexOf(closing, from);
    if (at < 0) unclosed.add(closing);
    return at;
  };
  let expanded = "";
  let done = 0;
  let skipTo = 0;
  for (const {
    0: all,
    1: element,
    2: left,
    3: slash,
    4: name = "",
    5: written = "",
    6: right = "",
    index,
  } of html.matchAll(OPENING)) {
    if (index < skipTo) continue;
    if (element) {
      skipTo = find(`</${element}>`, index);
      continue;
    }
    let end = index + all.length;
    let result = left && right ? all.slice(1, -1) : PAGE_BUILDER.test(name) ? "\n\n" : undefined;
    const handler = slash || left ? undefined : HANDLERS.get(name.toLowerCase());
    if (handler) {
      const close = find(`[/${name}]`, end);
      const reopen = close < 0 ? -1 : find(`[${name}`, end);
      const encloses = close >= 0 && (reopen < 0 || reopen > close || /code|source/.test(name));
      const values = readArguments(decodeHTML(written.replace(/^=|\s\/$/g, "")));
      result = handler(values, encloses ? html.slice(end, close) : "", post);
      end = encloses ? close + name.length + 3 : end - right.length;
    }
    if (PAGE_BUILDER.test(name))
      post.note("It was made with a page builder. Its text came along, but not its layout.");
    else if (
      result === undefined &&
      (slash || /\w=|^(wpvideo|gallery)/.test(name + written) || name.includes("_"))
    ) {
      post.note(`The shortcode [${name}] has no counterpart, and stays as text.`);
    }
    if (result === undefined) continue;
    expanded += html.slice(done, index) + result;
    done = skipTo = end;
  }
  return expanded + html.slice(done);
}

/** Before WordPress 3.4 the caption was an attribute. Since then it follows the image. */
function caption(values: Values, content: string): string | undefined {
  const [, picture, text = ""] =
    /^\s*((?:<a\s[^>]*>\s*)?<img\s[^>]*>(?:\s*<\/a>)?)(.*)$/is.exec(content) ?? [];
  return content ? figureHtml(picture ?? content, `${values.caption ?? ""}${text}`) : undefined;
}

function gallery(values: Values, _content: string, { id, library, note }: Post): string | undefined {
  const byId = (ids = "") => (ids.match(/\d+/g) ?? []).map((each) => library.attachments.get(each));
  const listed = byId(values.ids ?? values.include);
  const excluded = byId(values.exclude);
  const attached = (library.attachmentsByParent.get(values.id ?? id) ?? []).toSorted(
    (a, b) => a.order - b.order,
  );
  const found = (listed.length > 0 ? listed : attached).filter((each) => each !== undefined);
  if (found.length === 0 || found.length < listed.length)
    note("Some files of its gallery are not in the export.");
  return (
    found
      .filter((each) => !excluded.includes(each))
      .map(attachmentHtml)
      .join("") || undefined
  );
}

function attachmentHtml({ url, alt, caption }: Attachment): string {
  const name = /\.(mp3|m4a|ogg|wav)$/i.test(url)
    ? "audio"
    : /\.(mp4|m4v|webm|mov)$/i.test(url)
      ? "video"
      : "img";
  return figureHtml(tag(name, { src: url, alt }, name === "img" ? undefined : ""), caption);
}

function embed(values: Values, content: string): string | undefined {
  const written = decodeHTML(content).trim() || (values.url ?? values.id ?? values[0] ?? "");
  const url = /^\d+$/.test(written) ? `https://vimeo.com/${written}` : written;
  return /^https?:\/\/\S+$/.test(url) ? tag("p", {}, escapeUTF8(videoPage(url) ?? url)) : undefined;
}

function player(name: string, values: Values, content: string): string | undefined {
  const { poster, ...others } = values;
  const src = [...Object.values(others), content.trim()].find((value) =>
    /^(https?:)?\/\S+$/.test(value ?? ""),
  );
  return src && tag(name, { src: src.replace(/\|.*/, ""), poster }, "");
}

/** The editor escapes code as it is saved, but not always. */
function code(content: string, language = ""): string | undefined {
  return content ? codeHtml(content.includes("<") ? content : decodeHTML(content), language) : undefined;
}
