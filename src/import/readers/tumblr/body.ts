import { posix } from "node:path";
import { tag } from "../../../markdown/from-html/dom.ts";
import { htmlOf } from "../../../markdown/from-html/raw.ts";
import { firstText, textOf } from "../../input/fields.ts";
import { percentDecoded } from "../../links/addresses.ts";
import type { Note } from "../../warnings.ts";
import {
  bookmarkHtml,
  cleanUp,
  dataOf,
  galleryHtml,
  playerHtml,
  type Rule,
  type Rules,
  remove,
} from "../clean-up.ts";
import { firstFew } from "../pages.ts";

const PICTURE = /\.(jpe?g|png|gif|webp)$/i;
const ON_TUMBLR = /^https?:\/\/[\w.]*media\.tumblr\.com\//;

const RULES: Rules = {
  ".tmblr-alt-text-helper": remove,
  ".tmblr-truncated": remove,
  ".npf_link": (element) => {
    const { url, title, description } = dataOf(element, "data-npf");
    return bookmarkHtml(direct(textOf(url)), textOf(title), textOf(description));
  },
  ".npf_row": ({ children }) => galleryHtml(htmlOf(children)),
  ".npf_quote": ({ children }) => tag("blockquote", {}, htmlOf(children)),
  ".poll-post": (_, note) => void note("Its poll cannot be answered here, and stays as text.", "text"),
  // An empty figure is a player that Tumblr drew from its data.
  figure: (element) => {
    const url = firstText(dataOf(element, "data-npf").url, percentDecoded(element.attribs["data-url"] ?? ""));
    return url && element.children.length === 0 ? playerHtml(url) : undefined;
  },
  a: ({ attribs }) => {
    if (attribs.href) attribs.href = direct(attribs.href);
    return undefined;
  },
  embed: ({ attribs: { src = "" } }) => (/\.(mp[34]|m4[av]|mov)$/i.test(src) ? playerHtml(src) : undefined),
  // Flickr's only decorates the picture before it.
  script: ({ attribs }) => (attribs.src?.includes("embedr.flickr.com") ? "" : undefined),
};

/** Tumblr leads outward links through a counter. */
function direct(url: string): string {
  const counted = /^https?:\/\/t\.umblr\.com\/redirect\?z=([^&]+)/.exec(url)?.[1];
  return counted ? percentDecoded(counted) : url.replace(/^https?:\/\/href\.li\/\?/, "");
}

export function tumblrHtml(html: string, note: Note): string {
  return cleanUp(html.replace(/(<p>\s*)?\[\[MORE\]\](\s*<\/p>)?/, "<!--more-->"), RULES, note);
}

/** The export's `media` folder, whose files are named after a post: `123.jpg`, `123_0.png`. */
export class MediaFolder {
  readonly #byName = new Map<string, string>();
  readonly #byPost = new Map<string, string[]>();

  constructor(paths: string[]) {
    for (const path of paths.sort(new Intl.Collator("en", { numeric: true }).compare)) {
      const [, name, post] = /(?:^|\/)media\/((\d+)(?:_\d+)?|[^/]+)\.\w+$/.exec(path) ?? [];
      if (name) this.#byName.set(name, `/${path}`);
      if (post && !this.#byPost.get(post)?.push(`/${path}`)) this.#byPost.set(post, [`/${path}`]);
    }
  }

  /** Leads a post's pictures to their files, which the text often misnames or leaves on Tumblr's host. */
  linked(html: string, post: string, note: Note): string {
    const spare = new Set(this.#byPost.get(post));
    const remote: string[] = [];
    const local: Rule = ({ name, attribs }) => {
      const { src = "" } = attribs;
      if (name === "img" && ON_TUMBLR.test(src)) remote.push(src);
      if (!/^(\.\.\/)+media\//.test(src)) return undefined;
      const path = this.#byName.get(posix.parse(src).name);
      if (!path) {
        note(`The export has no media/${posix.basename(src)}, so that was left out of it.`, "missing");
        return "";
      }
      attribs.src = path;
      spare.delete(path);
      return undefined;
    };
    const text = cleanUp(html, { img: local, embed: local, source: local, video: local, audio: local }, note);
    const files = [...spare];
    if (files.length === 0) return text;
    if (remote.length === 0 && !/<(video|audio)\b/.test(text)) {
      const shown = (src: string) =>
        PICTURE.test(src) ? tag("p", {}, tag("img", { src })) : playerHtml(src);
      return text + files.map(shown).join("");
    }
    if (remote.length !== files.length || !files.every((path) => PICTURE.test(path))) {
      note(`It is not clear where in it ${firstFew(files)} belonged. Upload any that it lacks.`, "missing");
      return text;
    }
    const next: Rule = ({ attribs: { src = "", alt } }) =>
      ON_TUMBLR.test(src) ? tag("img", { src: files.shift(), alt }) : undefined;
    return cleanUp(text, { img: next }, note);
  }
}
