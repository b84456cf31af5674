// `{{ release.number }}` and `{{ title | slugify }}`, in a text or in a permalink.
import anyAscii from "any-ascii";
import { Liquid } from "liquidjs";
import { DateTime } from "luxon";
import { type Fields, fieldsOf, plainKey, textOf } from "../../input/fields.ts";
import type { Head } from "./pages.ts";

const liquid = new Liquid({
  ...{ strictFilters: true, timezoneOffset: 0, locale: "en-US" },
  ...{ memoryLimit: 1e6, renderLimit: 200, parseLimit: 200_000 },
});
// A text may not read files.
for (const name of ["include", "render", "layout"]) delete liquid.tags[name];
for (const name of ["relative_url", "absolute_url", "url", "safe", "htmlBaseUrl"])
  liquid.registerFilter(name, (value) => value);
for (const [name, same] of Object.entries({ lower: "downcase", upper: "upcase", trim: "strip" }))
  liquid.registerFilter(name, liquid.filters[same] ?? String);
liquid.registerFilter("slug", (value) =>
  words(textOf(value))
    .replace(/[^\w\s$*+~.()'"!:@-]/g, "")
    .trim()
    .replace(/[\s-]+/g, "-")
    .toLowerCase(),
);
liquid.registerFilter("slugify", (value) => slugified(textOf(value)));

/** As Eleventy's `slugify` does it. */
export function slugified(text: string): string {
  return words(text.replace(/[äöü]/gi, (letter) => `${letter.normalize("NFD")[0]}e`))
    .toLowerCase()
    .replace(/(?<=[a-z\d])'(?=[ts](\s|$))/g, "")
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
}

function words(text: string): string {
  return anyAscii(text.replace(/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{ExtPict}]/gu, " ")).replaceAll(
    "&",
    " and ",
  );
}

/** Nothing if the value is not known. */
export function evaluated(expression: string, head: Head, date?: Date): string | undefined {
  if (expression.length > 500) return undefined;
  if (/^\s*site\.(base)?url\s*$/.test(expression)) return "";
  // Nunjucks has a filter's arguments in brackets.
  const source = expression.replace(/(\|\s*\w+)\(([^()]+)\)/g, "$1: $2");
  const scope = scopeOf(source, head, date);
  try {
    const [subject = ""] = source.split("|");
    if (!/\|\s*default/.test(source) && !textOf(liquid.evalValueSync(subject, scope))) return undefined;
    // A Nunjucks site brings its own `date` filter, most often with Luxon's letters.
    const [, before, format] = /^(.*)\|\s*date: *["']([^%"']+)["']\s*$/.exec(source) ?? [];
    const value = liquid.evalValueSync(before ?? source, scope);
    if (!format) return textOf(value) || undefined;
    const letters = format.replaceAll("Y", "y").replaceAll("DD", "dd");
    return value instanceof Date ? DateTime.fromJSDate(value, { zone: "utc" }).toFormat(letters) : undefined;
  } catch {
    return undefined;
  }
}

/** A text with each `{{ … }}` filled in, or nothing if one cannot be. */
export function filledIn(template: string, head: Head, date?: Date): string | undefined {
  let isComplete = !template.includes("{%");
  const text = template.replace(/\{\{-?([^{}]*?)-?\}\}/g, (_, expression: string) => {
    const value = evaluated(expression, head, date);
    isComplete &&= value !== undefined;
    return value ?? "";
  });
  return isComplete ? text : undefined;
}

/** A text with its loops and conditions run. Nothing if it needs more than the settings and its front matter. */
export function withLogicRun(text: string, head: Head): string | undefined {
  const scope = scopeOf(text.match(/\{[{%][^{}]*\}/g)?.join(" ") ?? "", head);
  try {
    return liquid.parseAndRenderSync(text, scope, { strictVariables: true });
  } catch {
    return undefined;
  }
}

/** The values of the names in some code, whose keys are spelled as the code spells them. */
function scopeOf(code: string, head: Head, date?: Date): Fields {
  const scope: Fields = { site: Object.create(null), page: Object.create(null) };
  for (const [, name = "", key = ""] of code.matchAll(/(?<![\w.-])([a-z][\w-]*)(?:\.([\w-]+))?/gi)) {
    const value = variable(head, name, key, date);
    if (name === "site" || name === "page") fieldsOf(scope[name])[key] = value;
    else scope[name] = value;
  }
  return scope;
}

function variable({ site, fields, file, path }: Head, name: string, key: string, date?: Date): unknown {
  if (name === "site") {
    if (/^(base)?url$/.test(key)) return "";
    return key === "data" ? site.data : (site.config[plainKey(key)] ?? fieldsOf(site.data.site)[key]);
  }
  if (name === "page") {
    const stem = `/${path.replace(/\.\w+$/, "").replace(/(?<=\/|^)\d{4}-\d\d-\d\d-(?=[^/]+$)/, "")}`;
    const supplied = { fileSlug: file.name, filePathStem: stem, outputFileExtension: "html", date };
    return fieldsOf(supplied)[key] ?? fields[plainKey(key)];
  }
  // Only Eleventy has the front matter in reach without `page.`, and a folder may be its content.
  if (site.generator !== "eleventy" && site.hasConfig) return undefined;
  return (name === "date" ? date : undefined) ?? fields[plainKey(name)] ?? site.data[name];
}
