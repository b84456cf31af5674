import { decodeHTML, escapeUTF8 } from "entities";
import { codeHtml, figureHtml, READY, tag } from "../../../markdown/from-html/dom.ts";
import { readArguments } from "../../input/fields.ts";
import { embed, gallery, type Handler, PAGES, type Post, player, type Values } from "./players.ts";

/** The pairs by which the usual membership plugins mark text that not everyone may read. */
export const MEMBERS_ONLY =
  /\[\/(private|restrict(ed)?|members?(hip|[_-]only)?|access|mepr-\w+|s2if|wcm_restrict|swpm_protected|is_paid|hid(e|den)|(is[_-]|if[_-])?logged[_-]?in|(password_?)?protect(ed)?|passster|content_control|um_loggedin|groups_member)\]/i;

const OPENING = /<(pre|code)[\s>]|\[(\[?)(\/?)([a-z][\w-]*)((?:[\s=:][^[\]]*)?)\](\]?)/gi;
const PAGE_BUILDER = /^(vc_|et_pb_|fusion_|av_|su_(row|column))/;
const LANGUAGES = "bash c cpp csharp css html java javascript js perl php python ruby shell sql xml".split(
  " ",
);

const HANDLERS = new Map<string, Handler>([
  ...each(["caption", "wp_caption"], () => caption),
  ...each(["gallery", "playlist", "slideshow"], gallery),
  ...each([...Object.keys(PAGES), "embed", "embedyt", "soundcloud", "spotify", "instagram"], embed),
  ...each(["audio", "video"], player),
  ...each(["button", "su_button"], () => button),
  ...each(
    ["ref", "footnote", "efn_note", "mfn"],
    () => (_, content) => (content ? ` (${content})` : undefined),
  ),
  ...each(
    ["code", "sourcecode", "source"],
    () => (values, content) => code(content, values.language ?? values.lang),
  ),
  ...each(LANGUAGES, (name) => (_, content) => code(content, name)),
  ["latex", (_, content) => (content ? tag(READY, {}, `$${content.trim()}$`) : undefined)],
  // Its player is made from the `enclosure` field.
  ["powerpress", (values, content, post) => (values.url ? player("audio")(values, content, post) : "")],
]);

function each(names: string[], handlerFor: (name: string) => Handler): [string, Handler][] {
  return names.map((name) => [name, handlerFor(name)]);
}

/** Turns the shortcodes of WordPress and WordPress.com into HTML. Those shown as code stay. */
export function expandShortcodes(html: string, post: Post): string {
  const find = finderIn(html);
  const unwrapped = new Set<string>();
  let expanded = "";
  let done = 0;
  let skipTo = 0;
  for (const match of html.matchAll(OPENING)) {
    const {
      0: all,
      1: element,
      2: left,
      3: slash,
      4: name = "",
      5: written = "",
      6: right = "",
      index,
    } = match;
    if (index < skipTo) continue;
    if (element) {
      skipTo = find(`</${element}>`, index);
      continue;
    }
    let end = index + all.length;
    let result = left && right ? all.slice(1, -1) : PAGE_BUILDER.test(name) ? "\n\n" : undefined;
    const values = () => readArguments(decodeHTML(written.replace(/^[=:]|\s\/$/g, "")));
    const close = slash || left ? -1 : find(`[/${name}]`, end);
    const handler = slash || left ? undefined : HANDLERS.get(name.toLowerCase());
    if (handler) {
      const reopen = close < 0 ? -1 : find(`[${name}`, end);
      const encloses = close >= 0 && (reopen < 0 || reopen > close || /code|source/.test(name));
      result = handler(values(), encloses ? html.slice(end, close) : "", post);
      if (result !== undefined) end = encloses ? close + name.length + 3 : end - right.length;
    }
    // The tags of members' text stay, to show the owner which part that is.
    const isPair = slash ? unwrapped.has(name) : close >= 0 && !MEMBERS_ONLY.test(`[/${name}]`);
    if (result === undefined && isPair) {
      unwrapped.add(name);
      post.note(
        `The shortcode [${name}] has no counterpart. Its words were kept, without the tags.`,
        "detail",
      );
      end -= right.length;
      result = titleOf(values()) + (slash && html[end] === "[" ? "\n\n" : "");
    }
    const isShortcode = slash || /\w=/.test(written) || name.includes("_");
    if (PAGE_BUILDER.test(name))
      post.note("It was made with a page builder. Its text came along, but not its layout.", "text");
    else if (result === undefined && isShortcode)
      post.note(`The shortcode [${name}] has no counterpart, and stays as text.`, "text");
    if (result === undefined) continue;
    expanded += html.slice(done, index) + result;
    done = skipTo = end;
  }
  return expanded + html.slice(done);
}

/** An `indexOf` that remembers its answers, so that many openers take linear time. */
function finderIn(html: string): (text: string, from: number) => number {
  const closings = new Set(html.match(/\[\/[\w-]+\]/g));
  const found = new Map<string, number>();
  return (text, from) => {
    if (text.startsWith("[/") && !closings.has(text)) return -1;
    const known = found.get(text);
    const at = known !== undefined && (known < 0 || known >= from) ? known : html.indexOf(text, from);
    found.set(text, at);
    return at;
  };
}

/** That of a box, a tab or a toggle. */
function titleOf({ title, heading = title }: Values): string {
  return heading ? tag("p", {}, tag("strong", {}, escapeUTF8(heading))) : "";
}

/** Before WordPress 3.4 the caption was an attribute. Since then it follows the image. */
function caption(values: Values, content: string): string | undefined {
  const [, picture, text = ""] =
    /^\s*((?:<a\s[^>]*>\s*)?<img\s[^>]*>(?:\s*<\/a>)?)(.*)$/is.exec(content) ?? [];
  return content ? figureHtml(picture ?? content, `${values.caption ?? ""}${text}`) : undefined;
}

function button({ url, link = url, href = link, text = "" }: Values, content: string): string | undefined {
  return (
    href && tag("div", { class: "wp-block-button" }, tag("a", { href }, content || escapeUTF8(text || href)))
  );
}

/** The editor escapes code as it is saved, but not always. */
function code(content: string, language = ""): string | undefined {
  return content ? codeHtml(content.includes("<") ? content : decodeHTML(content), language) : undefined;
}
