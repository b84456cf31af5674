import type { CustomField } from "./custom-fields.ts";

/** A theme's `theme.json`. It is checked when it is stored, so the builder only reads it. */
export interface Manifest {
  title?: string;
  description?: string;
  options?: Record<string, ThemeOption>;
  /** The type pair of a site that has chosen none. */
  fonts?: string;
  /** Labels by name. The first is the default. */
  home_layouts?: Record<string, string>;
  /** Custom fields for every post, and for every page. */
  fields?: ByKind<CustomField[]>;
  /** What an entry may choose in place of `single.html`: labels by name. `wide` is `_default/wide.html`. */
  templates?: ByKind<Record<string, string>>;
  picture_widths?: PictureWidths;
  formats?: DeclaredFormat[];
  /** Additions to the built-in words, by language and then by name. */
  words?: Record<string, Record<string, string>>;
}

type ByKind<T> = { post?: T; page?: T };

export const LAYOUT_NAME = /^[a-z][a-z0-9_-]*$/;

/** In rem, the most that the theme gives to a picture in a text, and to a wide one or a gallery. */
export interface PictureWidths {
  usual: number;
  wide: number;
}

export interface ThemeOption {
  label?: string;
  type: "text" | "textarea" | "color" | "choice" | "boolean" | "image";
  default?: string | boolean;
  choices?: string[];
}

export type PageKind =
  "home" | "section" | "term" | "taxonomy" | "author" | "single" | "archive" | "search" | "404";

export interface DeclaredFormat {
  name: string;
  /** Published in the folder of each page that has the format. */
  file: string;
  mediaType: string;
  for: PageKind[];
  /** Defaults to `list` or `single`, with the file's extension. */
  template?: string;
}
