import { MEDIA } from "../../content/addresses.ts";
import { type Field, plainValue } from "../../content/fields.ts";
import { offeredSizes, variantsOf } from "../../db/tables/media.ts";
import { isWebUrl } from "../../fields.ts";
import type { MediaFile } from "../snapshot/site.ts";
import type { Scope } from "./scope.ts";

export interface Image {
  Permalink: string;
  RelPermalink: string;
  Thumbnail: string;
  Srcset: string | undefined;
  Width: number | null;
  Height: number | null;
  Ratio?: number | undefined;
  Alt: string;
}

/** A file is published for as long as some output uses it, so one that only drafts use never is. */
export function useMedia(scope: Scope, name: string): MediaFile | undefined {
  if (!name || /[\n\t]/.test(name)) return undefined;
  scope.facts.read(`media:${name}`);
  const file = scope.model.media.get(name);
  if (file) scope.need(`media ${name}`);
  // Not all mail programs show WebP or SVG, so a newsletter takes the JPEG.
  if (file?.sharing && scope.model.site.newsletter) scope.need(`sharingCopy ${name}`);
  return file;
}

export function imageNamed(scope: Scope, name: string): Image | undefined {
  const file = useMedia(scope, name);
  if (!file) return undefined;
  const { urls } = scope.model;
  // Whatever is not a web page may be read anywhere, so its URLs are absolute.
  const url = (of: { name: string }): string =>
    scope.engine.escaping === "html" ? urls.relative(MEDIA + of.name) : urls.absolute(MEDIA + of.name);
  const variants = file.lost === "file" ? variantsOf(file) : offeredSizes(file);
  return {
    Permalink: urls.absolute(MEDIA + name),
    RelPermalink: urls.relative(MEDIA + name),
    Thumbnail: url(variants[0] ?? file),
    Srcset: variants.map((variant) => `${url(variant)} ${variant.width}w`).join(", ") || undefined,
    Width: file.width,
    Height: file.height,
    Ratio: file.width && file.height ? Number((file.width / file.height).toPrecision(4)) : undefined,
    Alt: file.alt,
  };
}

/** An image on another host, of which only the address is known. */
export function imageElsewhere(url: string): Image {
  return {
    Permalink: url,
    RelPermalink: url,
    Thumbnail: url,
    Srcset: undefined,
    Width: null,
    Height: null,
    Alt: "",
  };
}

/** A picture's field holds a name in the library or, where it may, a URL. */
export function pictureOf(scope: Scope, stored: string): Image | undefined {
  return isWebUrl(stored) ? imageElsewhere(stored) : imageNamed(scope, stored);
}

/** A field or a setting as themes read it: a picture is an `Image`. */
export function variableOf(scope: Scope, field: Field, stored: unknown): unknown {
  return field.type === "picture" ? pictureOf(scope, String(stored)) : plainValue(field, stored);
}
