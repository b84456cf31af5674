import { callout, escapeText, fold, image, link, playerFence, quote } from "../../../markdown/write.ts";
import type { Page } from "./pages.ts";

export interface Tag {
  name: string;
  /** Everything after the name. */
  written: string;
  values: Record<string, string | undefined>;
}

/** The Markdown for a tag that stands alone, or nothing if it cannot be made. */
export const SINGLE = byName<(tag: Tag, page: Page) => string | undefined>({
  "figure img image asset_img": figure,
  include: (tag) =>
    /^(figure|image)\b/.test(tag.written)
      ? figure({ ...tag, values: { ...tag.values, 0: undefined } })
      : undefined,
  youtube: ({ values }) => video("https://www.youtube.com/watch?v=", values.id ?? values[0]),
  vimeo: ({ values }) => video("https://vimeo.com/", values.id ?? values[0]),
  video: ({ values }) => video("", values.src ?? values[0]),
  audio: ({ values: { 0: first, src = first, title } }) => src && playerFence("audio", src, title),
  gist: ({ values }) =>
    `<https://gist.github.com/${[values[0], values[1]?.replace(/.*\..*/, "")].filter(Boolean).join("/")}>`,
  "tweet x twitter": ({ values: { user = "i", id, 0: first } }) =>
    `<https://x.com/${user}/status/${id ?? first}>`,
  instagram: ({ values }) => `<https://www.instagram.com/p/${values.id ?? values[0]}/>`,
  "ref relref": ({ values }) => values.path ?? values[0],
  param: ({ values }, { fields }) =>
    typeof fields[values[0] ?? ""] === "string" ? String(fields[values[0] ?? ""]) : undefined,
  post_url: ({ values }) => values[0] && `/_posts/${values[0].replace(/^\//, "")}`,
  post_path: ({ values }) => values[0] && `/_posts/${values[0]}`,
  asset_path: ({ values }) => values[0],
  post_link: (tag) => labelled(tag, `/_posts/${tag.values[0]}`),
  asset_link: (tag) => labelled(tag, tag.values[0] ?? ""),
  link: hexoOrJekyllLink,
});

/** The Markdown for a tag with a closing one. `inner` is Markdown already. */
export const ENCLOSING = byName<(tag: Tag, inner: string) => string>({
  comment: () => "",
  "blockquote quote pullquote cq centerquote": ({ values, written }, inner) => {
    const credit = values.author ?? values.source ?? (written.includes("=") ? "" : written);
    return quote(`${inner.trim()}${credit && `\n\n— ${credit}`}`);
  },
  "note notice alert admonition callout hint tip warning": ({ name, values }, inner) =>
    callout(
      values.type ?? values[0] ?? name,
      `${values.title ? `**${escapeText(values.title)}**\n\n` : ""}${inner.trim()}`,
    ),
  "details collapse spoiler fold": ({ values }, inner) =>
    fold(values.summary ?? values.title ?? (words(values, 0) || "Details"), inner),
  "rawhtml html unsafe": (_, inner) => inner.trim(),
  mermaid: (_, inner) => `\`\`\`mermaid\n${inner.trim()}\n\`\`\``,
  "math katex mathjax": (_, inner) => (inner.includes("$") ? inner.trim() : `$$${inner}$$`),
});

export function byName<Handler>(handlers: Record<string, Handler>): Map<string, Handler> {
  return new Map(
    Object.entries(handlers).flatMap(([names, handler]) => names.split(" ").map((name) => [name, handler])),
  );
}

/** The unnamed values from a position on. */
function words(values: Tag["values"], from: number): string {
  return Object.entries(values)
    .flatMap(([key, value]) => (Number(key) >= from && value ? value : []))
    .join(" ");
}

function figure({ values }: Tag): string | undefined {
  // Hexo and Octopress take classes, the file, a size and then the words, all unnamed.
  const position = [0, 1, 2].find((index) => /[./]/.test(values[index] ?? "")) ?? 0;
  const src = values.src ?? values.path ?? values.image_path ?? values.url ?? values[position];
  const alt = values.alt ?? words(values, position + 1).replace(/^(\d+ ?){1,2}/, "");
  const caption = [values.title, values.caption, values.attr].filter(Boolean).join(". ");
  if (!src || src.includes("{")) return undefined;
  if (!values.link && !/\]\(|[*`<]/.test(caption)) return image(src, alt, caption);
  const picture = values.link ? link(image(src, alt), values.link) : image(src, alt);
  return caption
    ? `<figure>\n\n${picture}\n\n<figcaption>\n\n${caption}\n\n</figcaption>\n</figure>`
    : picture;
}

function video(prefix: string, id: string | undefined): string | undefined {
  return id && playerFence("video", id.includes("/") ? id : prefix + id);
}

function labelled({ values }: Tag, destination: string): string {
  return link(escapeText(words(values, 1).replace(/ ?(true|false)$/, "") || (values[0] ?? "")), destination);
}

function hexoOrJekyllLink({ values, written }: Tag, { site }: Page): string | undefined {
  const [, label, url] = /^(.*?)\s*(https?:\/\/\S+)/.exec(written) ?? [];
  if (url) return link(escapeText(label?.replace(/^"|"$/g, "") || url), url);
  return values[0] && `/${site.content}${values[0].replace(/^\//, "")}`;
}
