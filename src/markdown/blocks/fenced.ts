import type { Draw } from "../context.ts";
import { attribute, escapeHtml } from "../escape.ts";
import { FENCES, type FenceName, fieldsOf, type Values } from "../fences.ts";
import { readFields } from "./fence-text.ts";
import { bookmark, button } from "./link-cards.ts";
import { video } from "./video.ts";

/** Loads what draws each fenced block. A block's HTML is not cleaned, so all that was typed must be escaped. */
export const DRAWINGS: Record<FenceName, () => Draw | Promise<Draw>> = {
  math: async () => (await import("./math.ts")).displayMath,
  mermaid: async () => (await import("./diagram.ts")).diagram,
  gallery: async () => (await import("./gallery.ts")).gallery,
  music: fromFields("music", music),
  video: fromFields("video", video),
  bookmark: fromFields("bookmark", bookmark),
  button: fromFields("button", button),
};

function fromFields<Name extends FenceName>(name: Name, draw: (values: Values<Name>) => string): () => Draw {
  return () =>
    (source, { warnings }) => {
      const values = readFields(name, source);
      if (fieldsOf(name).every(({ key, required }) => values[key] || !required))
        return draw(values as Values<Name>);
      // This is how the editor leaves a card that is still being filled in.
      if (Object.values(values).some(Boolean))
        warnings.add(`A ${FENCES[name].noun} has no address yet, so readers will not see it.`);
      return "";
    };
}

function music({ src, title, artist, cover }: Values<"music">): string {
  const credits = [
    title && `<strong>${escapeHtml(title)}</strong>`,
    artist && `<span>${escapeHtml(artist)}</span>`,
  ];
  return [
    '<figure class="music">',
    cover ? `<img${attribute("src", cover)} alt="">` : "",
    `<audio${attribute("src", src)} controls preload="none"${attribute("aria-label", title)}></audio>`,
    title || artist ? `<figcaption>${credits.join(" ").trim()}</figcaption>` : "",
    "</figure>",
  ].join("");
}
