import type { Liquid } from "liquidjs";
import { DateTime } from "luxon";
import { plainText } from "../markdown/plain-text.ts";
import { formatDate, type Locale } from "./dates.ts";
import { Day } from "./day.ts";
import { type Escaping, escapeFor, escapeMarkup, Safe, textOf } from "./escaping.ts";
import { checkCharacters, replaceCharacters } from "./memory.ts";

export interface TextContext {
  locale(): Locale;
  escaping(): Escaping;
  /** A build has no clock, so `now` is the date of the newest post. */
  formatNow(pattern: string): string;
}

const DATE_FILTERS = {
  date_to_xmlschema: "%Y-%m-%dT%H:%M:%S%:z",
  date_to_rfc822: "%a, %d %b %Y %H:%M:%S %z",
  date_to_string: "%d %b %Y",
  date_to_long_string: "%d %B %Y",
};

/** Replaces Liquid's filters that would escape twice, or read the server's clock, zone or dice. */
export function registerTextFilters(liquid: Liquid, context: TextContext): void {
  const safe = (text: string): Safe => new Safe(text, context.escaping());
  const markup = (text: string): Safe | string => (context.escaping() === "json" ? text : safe(text));
  const { strip_html: stripHtml, escape_once: escapeOnce } = liquid.filters;

  for (const name of ["escape", "xml_escape"]) {
    liquid.registerFilter(name, (value: unknown) => markup(escapeMarkup(textOf(value))));
  }
  liquid.registerFilter("escape_once", function (value: unknown) {
    return markup(typeof escapeOnce === "function" ? escapeOnce.call(this, value) : "");
  });
  liquid.registerFilter(
    "newline_to_br",
    (value: unknown) =>
      new Safe(
        replaceCharacters(escapeFor("html", value).replaceAll("\r\n", "\n"), /\n/g, () => "<br>\n"),
        "html",
      ),
  );
  liquid.registerFilter("strip_html", function (value: unknown) {
    if (Safe.within(value, "html")) return plainText(value.valueOf());
    return typeof stripHtml === "function" ? stripHtml.call(this, value) : "";
  });
  for (const name of ["json", "jsonify"]) {
    liquid.registerFilter(name, (value: unknown, indent: unknown) => {
      // Escaped so that the result cannot close a <script> or open a comment in one.
      const json = replaceCharacters(
        JSON.stringify(value ?? null, null, Number(indent) || 0),
        /</g,
        () => "\\u003c",
      );
      return context.escaping() === "xml" ? json : safe(json);
    });
  }
  liquid.registerFilter("cdata", (value: unknown) =>
    safe(textOf(value).replaceAll("]]>", "]]]]><![CDATA[>")),
  );
  liquid.registerFilter("fill", fill);

  const date = (value: unknown, pattern: string): unknown => {
    if (value === "now" || value === "today") return context.formatNow(pattern);
    const time = value instanceof Day ? startOf(value, context.locale().timezone) : timeOf(value);
    return Number.isNaN(time) ? value : formatDate(time, pattern, context.locale());
  };
  liquid.registerFilter("date", (value: unknown, pattern: unknown) => date(value, textOf(pattern) || "long"));
  for (const [name, pattern] of Object.entries(DATE_FILTERS)) {
    liquid.registerFilter(name, (value: unknown) => date(value, pattern));
  }
  delete liquid.filters.sample;
}

/** `"Page {1} of {2}" | fill: 2, 9` */
function fill(text: unknown, ...values: unknown[]): string {
  let characters = 0;
  return textOf(text).replace(/\{(\d)\}/g, (_, place) => {
    const value = textOf(values[Number(place) - 1]);
    characters += value.length;
    checkCharacters(characters);
    return value;
  });
}

function startOf(day: Day, zone: string): number {
  return DateTime.fromISO(day.valueOf(), { zone }).toMillis();
}

function timeOf(value: unknown): number {
  if (typeof value === "number") return value * 1000;
  const text = textOf(value);
  return /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text);
}

/** Inside a CDATA section an entity is not read, so output there is passed through `cdata` instead. */
export function markCdata(template: string): string {
  return template.replace(/<!\[CDATA\[.*?(\]\]>|$)/gs, (section) =>
    section.replace(/(-?)\}\}/g, " | cdata $1}}"),
  );
}
