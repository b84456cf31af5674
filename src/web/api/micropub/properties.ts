// Between Micropub's properties and the fields of the entry form.
import { MEDIA } from "../../../content/addresses.ts";
import { categoriesOf } from "../../../content/catalogue/categories.ts";
import type { Entry } from "../../../content/entries/entry.ts";
import { mediaEndpoint, uploadAddress, withAddresses } from "../../../content/upload-urls.ts";
import { Invalid } from "../../../errors.ts";
import { type Caller, urlOf } from "../caller.ts";
import { BODY_PROPERTIES, FILE_PROPERTIES, readBody, writeBody } from "./body.ts";
import type { Properties, Update } from "./commands.ts";
import { memberOf, textOf } from "./values.ts";

const FIELDS = new Map([
  ["name", "title"],
  ["summary", "summary"],
  ["published", "published_at"],
  ["slug", "slug"],
  ["mp-slug", "slug"],
  ["post-status", "status"],
]);
const UNDERSTOOD = [...FIELDS.keys(), ...BODY_PROPERTIES, "category", "visibility", "mp-photo-alt"];

export function notUnderstood(names: string[]): string[] {
  return names.filter((name) => !UNDERSTOOD.includes(name));
}

export function textsOf(properties: Properties, name: string): string[] {
  return (properties.get(name) ?? []).map((value) => textOf(name, value).trim()).filter(Boolean);
}

/** The form that saves the `changed` properties, but for the categories. Other fields stay as they are. */
export function formFor(caller: Caller, properties: Properties, changed: string[]): Record<string, string> {
  const form: Record<string, string> = {};
  for (const name of changed) {
    const field = FIELDS.get(name);
    if (field) form[field] = textsOf(properties, name)[0] ?? "";
  }
  if (changed.includes("visibility"))
    form.unlisted = String(textsOf(properties, "visibility")[0] === "unlisted");
  if (form.status === "") form.status = "published";
  // Some apps put a space before the offset.
  if (form.published_at) form.published_at = form.published_at.replace(/ (?=[+-]\d\d:?\d\d$)/, "");
  if (changed.some((name) => BODY_PROPERTIES.includes(name))) {
    form.body = withAddresses(writeBody(properties), (url) => libraryAddress(caller, url));
  }
  return form;
}

/** The library's files are named from the site's root, so that they move with the site. */
function libraryAddress({ installation, site, urls }: Caller, url: string): string | undefined {
  const published = urls.absolute(MEDIA);
  if (url.startsWith(published)) return MEDIA + url.slice(published.length);
  return uploadAddress(mediaEndpoint(installation, site), url);
}

/** A post that an app takes for private must not reach readers. */
export function refuseHidden(properties: Properties, status: string | undefined): void {
  const visibility = textsOf(properties, "visibility")[0] ?? "public";
  if (["public", "unlisted"].includes(visibility) || status === "draft") return;
  throw new Invalid(`A published post is public, so it cannot be ${visibility}. Send it as a draft.`);
}

export async function propertiesOf(caller: Caller, post: Entry): Promise<Properties> {
  const { db, site, urls } = caller;
  const categories = (await categoriesOf(db, site)).filter(({ id }) => post.category_ids.includes(id));
  const properties = readBody(post.body);
  const absolute = (url: string): string =>
    url.startsWith(MEDIA) ? urls.absolute(MEDIA) + url.slice(MEDIA.length) : url;
  for (const name of FILE_PROPERTIES) {
    const files = (properties.get(name) ?? []).map((file) => {
      const value = absolute(textOf(name, file));
      return typeof file === "string" ? value : { value, alt: memberOf(file, "alt") };
    });
    properties.set(name, files);
  }
  const plain = {
    name: [post.title],
    summary: [post.summary],
    published: [post.published_at],
    category: categories.map(({ name }) => name),
    "post-status": [post.status],
    visibility: [post.unlisted ? "unlisted" : ""],
    "mp-slug": [post.slug],
    url: [urlOf(caller, post)],
  };
  for (const [name, values] of Object.entries(plain)) properties.set(name, values.filter(Boolean));
  return new Map([...properties].filter(([, values]) => values.length > 0));
}

/** Changes `properties` in place, and returns the names of those that the update touched. */
export function applyUpdate(caller: Caller, properties: Properties, update: Update): string[] {
  const changed = new Set<string>();
  const set = (name: string, values: unknown[]): void => {
    properties.set(name, values);
    changed.add(name);
  };
  for (const [name, values] of update.replace ?? []) set(name, values);
  for (const [name, values] of update.add ?? []) {
    set(
      name,
      FIELDS.has(name) || name === "visibility" ? values : [...(properties.get(name) ?? []), ...values],
    );
  }
  if (Array.isArray(update.delete)) {
    for (const name of update.delete) set(name, []);
  } else {
    for (const [name, values] of update.delete ?? []) {
      const unwanted = new Set(values.map((value) => identity(caller, name, value)));
      set(
        name,
        (properties.get(name) ?? []).filter((value) => !unwanted.has(identity(caller, name, value))),
      );
    }
  }
  return [...changed];
}

function identity(caller: Caller, name: string, value: unknown): string {
  const text = textOf(name, value);
  return name === "category" ? text.toLowerCase() : (libraryAddress(caller, text) ?? text);
}
