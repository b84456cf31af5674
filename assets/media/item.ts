export type MediaKind = "image" | "audio" | "video" | "file";

/** A file in a site's library, as the media routes describe it. */
export interface MediaItem {
  id: number;
  name: string;
  /** The address on the published site, `/media/<name>`, which is what Markdown refers to. */
  url: string;
  kind: MediaKind;
  alt: string;
  width: number | null;
  height: number | null;
  thumbnail: string | null;
}

/** What Markdown needs to know of a file, whether it is in the library or on another host. */
export type MediaSource = Pick<MediaItem, "kind" | "url" | "name" | "alt">;

/** A field's picture. One on another host is asked for by https, as a reader's browser does on an https site. */
export function pictureUrl(base: string, name: string, query = ""): string {
  if (/^https?:/i.test(name)) return name.replace(/^http:/i, "https:");
  return `${base}/media/files/${encodeURIComponent(name)}${query}`;
}
