// What kinds of value templates read, and the names that each has.
import { builtInFiles, SHARED } from "../built-in.ts";
import type { Manifest } from "../manifest.ts";
import { wordsFor } from "../words.ts";

/** All that `site` has, and all that any kind of page has. */
export interface VariableNames {
  site: string[];
  page: string[];
}

/** A key of `RECORDS`, one with `[]` after it for a list, or `ANY`. */
export type Shape = string;
/** Nothing is known of it, so no name on it is wrong. */
export const ANY = "any";

const PAGER = "Current Count TotalItems First Last Prev Next Pages BaseUrl PaginatePath";

/** What each is called in a warning, and its names. A name is of any shape unless one follows it. */
const RECORDS: Record<Shape, [called: string, names: string]> = {
  site: [
    "the site",
    `Title:text Params:options Words:words Logo:image Icon:image Image:image Fonts:fonts SocialLinks:link[]
     Posts:page[] RegularPages:page[] AllRegularPages:page[] Navigation:page[] Menus:menus Sections:page[]
     Categories:page[] Authors:page[] Years:page[] Home:page Archive:page Search:page SubscribeForm:form
     Friends:friend[] Endpoints:endpoint[]`,
  ],
  page: [
    "a page",
    `Title:text Date:text Lastmod:text Content:text Summary:text Section:text Site:site Parent:page Author:page
     Prev:page Next:page Pages:page[] RegularPages:page[] Categories:page[] FewCategories:page[] Related:page[]
     Translations:page[] Cover:image Image:image Picture:image Pictures:image[] SharingImage:image
     Headings:heading[] Series:series[] Fields:field[] Enclosures:enclosure[] OutputFormats:format[]
     Comments:comment[] CommentForm:form ContactForm:form SocialLinks:link[]`,
  ],
  pager: ["a pager", `PageItems:page[] ${PAGER}`],
  otherPager: ["a pager", `PageItems ${PAGER}`],
  image: ["an image", "Permalink RelPermalink Thumbnail Srcset Width Height Ratio Alt"],
  heading: ["a heading", "Level Id Title Direction"],
  series: ["a series", "Title Permalink RelPermalink Part Count Prev:page Next:page Pages:page[]"],
  comment: ["a comment", "Id Date:text Content:text Author:text URL ByMember Replies:comment[]"],
  menus: ["the list of menus", "main:item[] footer:item[]"],
  item: ["a menu item", "Title TitleHtml URL Address Items:item[]"],
  friend: ["a friend", "Name URL Description Feed Picture"],
  format: ["a format", "Name MediaType Rel Permalink RelPermalink"],
  field: ["a field", "Name Label Type Value"],
  enclosure: ["an enclosure", "Permalink MediaType Length"],
  link: ["a social link", "Name URL Icon"],
  endpoint: ["an endpoint", "Rel URL"],
  fonts: ["a type pair", "Name Text Heading Stylesheet Preload"],
  form: ["a form", "Action Entry"],
  loop: ["a loop", "index index0 rindex rindex0 first last length name"],
  text: ["a text, date or number", "first last length"],
  options: ["the theme’s list of options", ""],
  words: ["the theme’s list of words", ""],
};

export class Shapes {
  readonly #names = new Map<Shape, Map<string, Shape>>();

  constructor(variables: VariableNames, manifest: Manifest) {
    const shared = [...builtInFiles(SHARED).values()].join();
    const more: Record<Shape, string[]> = {
      ...variables,
      // A copy of a shared partial reads options that its theme need not declare.
      options: [...Object.keys(manifest.options ?? {}), ...(shared.match(/(?<=site\.Params\.)\w+/g) ?? [])],
      words: [wordsFor("en", {}), ...Object.values(manifest.words ?? {})].flatMap(Object.keys),
    };
    for (const [shape, [, names]] of Object.entries(RECORDS)) {
      const known = new Map((more[shape] ?? []).map((name) => [name, ANY]));
      for (const [, name = "", of = ANY] of names.matchAll(/(\w+)(?::(\S+))?/g)) known.set(name, of);
      this.#names.set(shape, known);
    }
  }

  /** None if it has no such name. */
  property(shape: Shape, name: string | number): Shape | undefined {
    if (shape === ANY || name === "size") return ANY;
    if (typeof name === "number") return itemOf(shape);
    if (!shape.endsWith("[]")) return this.#names.get(shape)?.get(name);
    return name === "length" ? ANY : ["first", "last"].includes(name) ? itemOf(shape) : undefined;
  }

  namesOf(shape: Shape): string[] {
    return [...(this.#names.get(shape)?.keys() ?? [])];
  }
}

export function itemOf(shape: Shape): Shape {
  return shape.endsWith("[]") ? shape.slice(0, -2) : ANY;
}

export function called(shape: Shape): string {
  return RECORDS[shape]?.[0] ?? "a list";
}

export function afterFilter(filter: string, shape: Shape): Shape {
  if (filter === "paginate") return shape === "page[]" ? "pager" : "otherPager";
  if (/^(first|last|find|find_exp)$/.test(filter)) return itemOf(shape);
  return /^((where|reject)(_exp)?|sort(_natural)?|reverse|uniq|compact|slice)$/.test(filter) ? shape : ANY;
}
