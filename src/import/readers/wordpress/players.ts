// The shortcodes that play or show files, as HTML.
import { decodeHTML, escapeUTF8 } from "entities";
import { figureHtml, tag } from "../../../markdown/from-html/dom.ts";
import { videoPage } from "../../../markdown/write.ts";
import type { Note } from "../../warnings.ts";
import type { Attachment, Library } from "./library.ts";

export interface Post {
  id: string;
  library: Library;
  note: Note;
}

export type Values = Record<string, string | undefined>;
export type Handler = (values: Values, content: string, post: Post) => string | undefined;

/** Where each service has what a shortcode names by its id alone. */
export const PAGES: Record<string, string> = {
  youtube: "https://youtu.be/",
  vimeo: "https://vimeo.com/",
  dailymotion: "https://www.dailymotion.com/video/",
  wpvideo: "https://videopress.com/v/",
  videopress: "https://videopress.com/v/",
  gist: "https://gist.github.com/",
  tweet: "https://twitter.com/i/status/",
};

function elementFor(url: string): string {
  if (/\.(mp3|m4a|ogg|wav|flac)$/i.test(url)) return "audio";
  return /\.(mp4|m4v|webm|ogv|mov)$/i.test(url) ? "video" : "img";
}

function attachedTo(id: string, { library }: Post): Attachment[] {
  return (library.attachmentsByParent.get(id) ?? []).toSorted((a, b) => a.order - b.order);
}

export function gallery(name: string): Handler {
  return (values, _content, post) => {
    const byId = (ids = "") => (ids.match(/\d+/g) ?? []).map((each) => post.library.attachments.get(each));
    const listed = byId(values.ids ?? values.include);
    const excluded = new Set(byId(values.exclude));
    const attached = attachedTo(values.id ?? post.id, post).filter(
      ({ url }) => (elementFor(url) === "img") !== (name === "playlist") && !/\.(pdf|zip|docx?)$/i.test(url),
    );
    const found = (listed.length > 0 ? listed : attached).filter((each) => each !== undefined);
    if (found.length === 0)
      post.note(`Its [${name}] was left out: the export has no files for it.`, "missing");
    else if (found.length < listed.length)
      post.note(`Some files of its ${name} are not in the export.`, "missing");
    const figures = found
      .filter((each) => !excluded.has(each))
      .map(({ url, alt, caption }) => {
        const element = elementFor(url);
        return figureHtml(tag(element, { src: url, alt }, element === "img" ? undefined : ""), caption);
      });
    return tag("div", { class: "gallery" }, figures.join(""));
  };
}

export function embed(service: string): Handler {
  return (values, content) => {
    const written =
      decodeHTML(content).trim() ||
      (values.url ?? values.src ?? values.id ?? values.video ?? values[0] ?? "");
    const url = /^[\w-]+(\/\w+)?$/.test(written) ? `${PAGES[service] ?? ""}${written}` : written;
    const page = videoPage(url.replace(/^(www\.)?youtu/, "//$&"));
    return page || /^https?:\/\/\S+$/.test(url) ? tag("p", {}, escapeUTF8(page ?? url)) : undefined;
  };
}

/** WordPress's own, and the Audio Player plug-in's `[audio:a.mp3,b.mp3|titles=A,B]`. */
export function player(name: string): Handler {
  return ({ poster, ...values }, content, post) => {
    const given = [values.src, ...Object.values(values), content.trim()];
    const written = given.find((value) =>
      /^(https?:)?\/\S|^[^\s<]+\.[a-z]\w{2,3}($|[|?])/i.test(value ?? ""),
    );
    if (!written && (content || values[0])) return undefined;
    // With no address, it plays the first such file that is attached to the post.
    const sources = written
      ? written.replace(/\|.*/s, "").split(/(?<=\.mp3),/)
      : attachedTo(post.id, post)
          .flatMap(({ url }) => (elementFor(url) === name ? url : []))
          .slice(0, 1);
    if (sources.length === 0)
      post.note(`Its [${name}] was left out: the export has no file for it.`, "missing");
    return sources.map((src) => tag(name, { src, poster }, "")).join("");
  };
}
