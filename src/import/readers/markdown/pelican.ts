// Pelican's metadata, addresses and links, and the Python-Markdown extensions that its blogs use.
import anyAscii from "any-ascii";
import { codeFence } from "../../../markdown/write.ts";
import { type Fields, fieldsOf, firstText, flagOf, plainKey, textOf, textsOf } from "../../input/fields.ts";
import { detached } from "../../input/text.ts";
import { editProse, regionsOf } from "../../links/regions.ts";
import { rewriteLinks } from "../../links/rewrite.ts";
import { dedented, titledCallout } from "./blocks.ts";
import type { Site } from "./site/layout.ts";

const HEADER = /^\s*((?:[\w-]+:.*(?:\n|$))(?:(?:[\w-]+:| {4}|\t).*(?:\n|$)){0,100})/;

/** `Title: …` lines up to the first other one. They are not YAML: a value is the rest of its line. */
export function pelicanHeader(text: string): { fields: Fields; body: string } | undefined {
  const [all = "", header = ""] = HEADER.exec(text) ?? [];
  const body = text.slice(all.length);
  // With dashes after it, or lists or quotes in it, it is YAML whose opening line was left out.
  const isYaml = /^(---|[ \t]*- )/.test(body) || /^\s+- |^[a-z]+: +(\[.*\]|".*")$/m.test(header);
  if (isYaml || !/^title:/im.test(header)) return undefined;
  const fields: Fields = {};
  for (const [, key = "", value = ""] of detached(header).matchAll(/^([\w-]+):(.*(?:\n[ \t].*)*)/gm)) {
    const isList = /^(tags|authors)$/i.test(key);
    fields[plainKey(key)] = value.trim().replace(/\s*\n\s*/g, isList ? ", " : " ");
  }
  return { fields, body };
}

export function pelicanSlug(text: string): string {
  const ascii = anyAscii(text.replace(/<[^<>]*>/g, "")).toLowerCase();
  return ascii
    .replace(/[^\w\s-]/g, "")
    .trim()
    .replace(/[-\s]+/g, "-");
}

/** A file's metadata with what the settings add to it, in the words that other generators use. */
export function pelicanFields({ config }: Site, path: string, own: Fields): Fields {
  const folders = path.split("/");
  const stem = folders.pop()?.replace(/\.\w+$/, "") ?? "";
  const isPage = textsOf(config.pagepaths ?? "pages").some((each) =>
    path.startsWith(each.replace(/\/?$/, "/")),
  );
  const defaults = Array.isArray(config.defaultmetadata)
    ? Object.fromEntries(config.defaultmetadata.map(textsOf))
    : fieldsOf(config.defaultmetadata);
  const fields: Fields = {};
  for (const [key, value] of Object.entries({ ...defaults })) fields[plainKey(key)] = value;
  Object.assign(fields, own, { kind: isPage ? "page" : "post" });
  fields.oldslug =
    textOf(fields.slug) ||
    pelicanSlug(config.slugifysource === "basename" ? stem : firstText(fields.title, stem));
  if (!isPage && flagOf(config.usefolderascategory) !== false) fields.category ||= folders.at(-1);
  if (isPage && config.displaypagesonmenu !== false && !/hidden/i.test(textOf(fields.status)))
    fields.menu = "main";
  // Pelican builds a hidden article, and only keeps it out of lists.
  if (/^hidden$/i.test(textOf(fields.status))) Object.assign(fields, { status: "", unlisted: true });
  if (fields.saveas === "" || /^skip$/i.test(textOf(fields.status)) || !own.title) fields.render = false;
  for (const key of ["tags", "authors"]) {
    const names = textOf(fields[key]);
    if (names) fields[key] = names.split(names.includes(";") ? ";" : ",");
  }
  if (fields.category) fields.category = [fields.category];
  return fields;
}

const DEFAULTS: Record<string, string> = {
  articleurl: "{slug}.html",
  articlelangurl: "{slug}-{lang}.html",
  pageurl: "pages/{slug}.html",
  pagelangurl: "pages/{slug}-{lang}.html",
  categoryurl: "category/{slug}.html",
  tagurl: "tag/{slug}.html",
  authorurl: "author/{slug}.html",
  feedallatom: "feeds/all.atom.xml",
  categoryfeedatom: "feeds/{slug}.atom.xml",
};
const STRFTIME: Record<string, string> = {
  ...{ Y: ":year", y: ":short_year", m: ":month", d: ":day", "-m": ":i_month", "-d": ":i_day" },
  ...{ b: ":short_month", B: ":long_month", H: ":hour", M: ":minute", j: ":y_day" },
};

/** A setting such as `ARTICLE_URL`, with `:year` and `:slug` for Python's fields. Empty if it is off. */
export function pelicanPattern({ config }: Site, setting: string): string {
  const written = config[setting] ?? DEFAULTS[setting];
  if (typeof written !== "string" || !written) return "";
  return `/${written}`
    .replace(/\{date:([^{}]*)\}/g, (_, format: string) =>
      format.replace(/%(-?\w)/g, (all, key) => STRFTIME[key] ?? all),
    )
    .replace(/\{(\w+)\}/g, ":$1")
    .replace("%s", ":slug")
    .replace(/^\/+/, "/")
    .replace(/\/index\.html$/, "/");
}

export function pelicanBody(site: Site, body: string): string {
  const text = editProse(withFences(withAdmonitions(body)), (prose) =>
    prose.replace(/^\[TOC\][ \t]*\n?/gm, ""),
  );
  return rewriteLinks(text, (destination) => pelicanDestination(site, destination));
}

/** `{filename}/a.md`, `{static}`, `{attach}`, `{tag}sea` and their older spelling `|filename|`. */
export function pelicanDestination(site: Site, destination: string): string | undefined {
  const [, kind, rest = ""] = /^(?:[{|]|%7B)(\w+)(?:[}|]|%7D)(.*)/is.exec(destination) ?? [];
  if (kind === "index") return "/";
  if (/^(tag|category|author)$/.test(kind ?? ""))
    return pelicanPattern(site, `${kind}url`).replace(/:slug|:name/, pelicanSlug(rest)) || undefined;
  return kind && (rest.startsWith("/") ? `/${site.content}${rest.slice(1)}` : rest);
}

/** `!!! note "Title"` over indented text. */
function withAdmonitions(body: string): string {
  if (!body.includes("!!! ")) return body;
  const code = regionsOf(body).flatMap(({ type, text }) =>
    type === "prose" ? [] : (text.match(/^!!! .*/gm) ?? []),
  );
  const shown = new Set(code);
  return body.replace(/^(!!! (\w+)\b.*)((?:\n+(?: {4}|\t).*)+)/gm, (all, line: string, kind, inner) =>
    shown.has(line) ? all : titledCallout(kind, line.split('"')[1] ?? "", dedented(inner)),
  );
}

/** Indented code that names its language in a first line of `:::python` or `#!python`. */
function withFences(body: string): string {
  return regionsOf(body)
    .map(({ type, text }) => {
      const [first, language] = /^(?: {4}|\t)(?::::+|#!)([\w+#-]+)(?: .*)?\n/.exec(text) ?? [];
      return type === "literal" && first
        ? `${codeFence(dedented(text.slice(first.length)), language)}\n`
        : text;
    })
    .join("");
}
