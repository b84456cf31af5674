import type { Site } from "./site.ts";

/** What to call a site before someone who may not have passed its gate. A private one's title is behind it. */
export function openTitle({ visibility, slug, title }: Site): string {
  return visibility === "private" ? slug : title;
}
