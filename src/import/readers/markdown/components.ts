// The MDX components of Astro, Starlight, Docusaurus and their like, as Markdown.
import { escapeUTF8 } from "entities";
import { codeFence, escapeText, fold, image, link, player } from "../../../markdown/write.ts";
import type { Note } from "../../warnings.ts";
import { titledCallout } from "./blocks.ts";
import { byName } from "./known-tags.ts";

/** A value that only running the code would tell is undefined. */
export type Props = Record<string, string | undefined>;

interface Component {
  name: string;
  props: Props;
  /** Markdown. */
  inner: string;
  /** Its text starts on a line of its own. */
  isBlock: boolean;
}

const KNOWN = byName<(component: Component) => string | undefined>({
  "Image Picture Figure Img img": ({ props: { src, alt, caption }, inner }) =>
    src && [image(src, alt, caption), inner].filter(Boolean).join("\n\n"),
  "Tabs Steps CardGrid Cards FileTree Fragment CodeGroup": ({ inner }) => inner,
  "TabItem Tab Card Step": headed,
  "Aside Callout Admonition Alert Note Tip Info Warning Caution Danger": ({ name, props, inner }) =>
    titledCallout(props.type ?? props.variant ?? name, escapeText(props.title ?? ""), inner),
  "Details Accordion Spoiler": ({ props, inner }) => fold(props.summary ?? props.title ?? "Details", inner),
  "LinkCard LinkButton Link Button": ({ props: { to, href = to, title = "", description }, inner }) => {
    const made = href && link(inner.replace(/\s+/g, " ") || escapeText(title || href), href);
    return made && title ? `${made}${description ? `: ${escapeText(description)}` : ""}\n` : made;
  },
  Badge: ({ props, inner }) => escapeText(props.text ?? "") + inner,
  Icon: ({ props }) => escapeText(props.label ?? ""),
  "Code CodeBlock": ({ props: { code, lang, language } }) =>
    code && !code.endsWith("?raw") ? codeFence(code, lang ?? language) : undefined,
  "YouTube Youtube LiteYouTube": ({ props }) => video("https://youtu.be/", props),
  Vimeo: ({ props }) => video("https://vimeo.com/", props),
  "Video Audio": ({ props }) => video("", props),
  "Tweet LinkPreview": ({ props: { id } }) =>
    id && `<${/^\d+$/.test(id) ? "https://x.com/i/status/" : ""}${id}>`,
});

export function readComponent(component: Component, note: Note): string {
  const { name, inner } = component;
  const known = name ? KNOWN.get(name)?.(component) : inner;
  if (known !== undefined) return known;
  if (/^[a-z][a-z\d-]*$/.test(name) && name !== "img") return html(component);
  note(`Its <${name}> component was left out, except for any text inside it.`, "text");
  return headed(component);
}

function headed({ props, inner }: Component): string {
  const label = (props.label ?? props.title ?? "").trim();
  return label ? `**${escapeText(label)}**\n\n${inner}` : inner;
}

function video(prefix: string, { id, videoId, src, url, title }: Props): string | undefined {
  const given = id ?? videoId ?? src ?? url ?? "";
  return player(given.includes("/") ? given : prefix + given, title);
}

function html({ name, props, inner, isBlock }: Component): string {
  const attributes = Object.entries(props).map(([key, value]) =>
    value === undefined ? "" : ` ${key === "className" ? "class" : key}="${escapeUTF8(value)}"`,
  );
  const opening = `<${name}${attributes.join("")}>`;
  if (/^(br|hr|input|source|track|wbr|col|embed|meta|link)$/.test(name)) return opening;
  return [opening, inner, `</${name}>`].join(isBlock ? "\n\n" : "");
}
