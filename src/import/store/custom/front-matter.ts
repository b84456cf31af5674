// Keeps the front matter that no reader knows as custom fields. They are not shown, since any of it may be private.
import { counted } from "../../../amounts.ts";
import type { NewEntry } from "../../../content/entries/entry.ts";
import { manifestOf, themeRef } from "../../../content/themes/files.ts";
import { isWebUrl } from "../../../fields.ts";
import {
  type CustomField,
  FIELD_LIMITS,
  type FieldType,
  type FieldValues,
  valueParser,
  withThemeFields,
  writeValues,
} from "../../../themes/custom-fields.ts";
import type { Manifest } from "../../../themes/manifest.ts";
import type { Entry } from "../../items.ts";
import type { Target } from "../../links/resolve.ts";
import { destinationOf } from "../../readers/markdown/vault/links.ts";
import { fitted, named, noteIn } from "../../report.ts";
import type { Note } from "../../warnings.ts";
import type { Import } from "../context.ts";
import type { Library } from "../media/library.ts";
import type { Outline, Survey } from "../survey.ts";
import { type Declared, declaredIn, PAGES } from "./declare.ts";
import { type Line, linesOf } from "./flatten.ts";

/** A value, with the file that it names if that is a picture in the source. */
type Value = Line & { text: string; target?: Extract<Target, { type: "file" }> };

const PICTURE = /\.(avif|gif|jpe?g|png|svg|webp)$/i;
/** Nothing is lost when an entry has the usual template in place of one of these. */
const USUAL_LAYOUT = /^(posts?|pages?|default|single|article|blog|base|section|none|null|false)$/;
/** A value has the first type that all of its key's values fit. One that a number would respell, as `007`, is text. */
const FITS: [FieldType, (value: Value) => boolean][] = [
  ["boolean", ({ text }) => /^(true|false|yes|no)$/i.test(text)],
  ["number", (value) => String(Number(value.text)) === value.text && fits("number", value)],
  ["date", (value) => fits("date", value)],
  ["picture", ({ text, target }) => target !== undefined || (isWebUrl(text) && PICTURE.test(text))],
  ["link", (value) => !/\s/.test(value.text) && fits("link", value)],
];

export class FrontMatter {
  /** The fields that the site gains. */
  readonly added: Declared = new Map();
  readonly #survey: Survey;
  readonly #note: Note;
  readonly #values = new Map<string, Value[]>();
  readonly #fields = new Map<string, CustomField[]>();
  readonly #templates = new Map<string, string>();

  private constructor({ report }: Import, survey: Survey) {
    this.#survey = survey;
    this.#note = (message, kind = "detail") => noteIn(report)(message, kind);
  }

  /** Call it once the outlines have their sections, and before the library is stored. */
  static async plan(importing: Import, survey: Survey): Promise<FrontMatter> {
    const plan = new FrontMatter(importing, survey);
    const outlines = survey.outlines.filter(({ key, isNew }) => isNew && survey.leftovers.has(key));
    if (outlines.length === 0) return plan;
    const { db, site } = importing;
    const manifest = await manifestOf(db, themeRef(site));
    const holderOf = ({ kind, section }: Outline) =>
      kind === "page" ? PAGES : (section ?? site.main_section);
    plan.#chooseTemplates(outlines, manifest);
    plan.#readValues(outlines);
    plan.#chooseFields(grouped(outlines, holderOf), await declaredIn(db, site), manifest);
    return plan;
  }

  columnsOf({ key }: Entry, library: Library, warn: Note): Pick<NewEntry, "fields" | "template"> {
    const kept: FieldValues = {};
    for (const { name, label, text, target } of this.#values.get(key) ?? []) {
      const field = this.#fields.get(key)?.find((one) => one.name === name);
      if (!field) continue;
      const leaveOut = (why = "") => warn(`Its field “${label}” was left out. ${why}`, "detail");
      const { file, problem } = field.type === "picture" && target ? library.outcomeOf(target) : {};
      const onCut = (limit: string) => warn(`Its field “${label}” was cut to ${limit}.`, "detail");
      const typed = field.type === "boolean" ? asSwitch(text) : fitted(text, FIELD_LIMITS.text, onCut);
      const { data, error } = valueParser(field).safeParse(file?.name ?? typed);
      if (error) leaveOut(error.issues[0]?.message);
      else if (field.type === "picture" && file?.kind !== "image" && !isWebUrl(text))
        leaveOut(problem ?? `The source has no picture at ${text.slice(0, 200)}.`);
      else if (Object.hasOwn(kept, name)) leaveOut("Another key has the same name.");
      else if (writeValues({ ...kept, [name]: data }).length > FIELD_LIMITS.json)
        leaveOut(`An entry’s fields hold ${FIELD_LIMITS.json.toLocaleString("en")} characters in all.`);
      else if (data !== null) kept[name] = data;
    }
    return { fields: writeValues(kept), template: this.#templates.get(key) ?? "" };
  }

  #chooseTemplates(outlines: Outline[], { templates }: Manifest): void {
    const lacking: string[] = [];
    for (const { key, kind } of outlines) {
      const written = this.#survey.leftovers.get(key)?.layout ?? "";
      // Astro and Eleventy name a file.
      const name = written
        .slice(-100)
        .replace(/.*\/|\.\w+$/g, "")
        .toLowerCase();
      if (Object.hasOwn(templates?.[kind] ?? {}, name)) this.#templates.set(key, name);
      else if (name && !USUAL_LAYOUT.test(name)) lacking.push(name);
    }
    if (lacking.length > 0)
      this.#note(
        `The theme offers no template for these layouts, so the usual one is used: ${tally(lacking)}.`,
      );
  }

  #readValues(outlines: Outline[]): void {
    const { leftovers, links } = this.#survey;
    const tooDeep: string[] = [];
    for (const { key, permalink } of outlines) {
      const { file, values = [] } = leftovers.get(key) ?? {};
      const from = { file, addresses: permalink ? [permalink] : [] };
      const lines = [...linesOf(values)].flatMap(({ text, ...line }): Value[] => {
        if (text === undefined) tooDeep.push(line.label);
        if (text === undefined) return [];
        const target = PICTURE.test(text) ? links.resolve(text, from) : undefined;
        return [{ ...line, text, target: target?.type === "file" ? target : undefined }];
      });
      this.#values.set(key, lines);
    }
    if (tooDeep.length > 0)
      this.#note(`Front matter that is nested too deeply for a field was left out: ${tally(tooDeep)}.`);
  }

  #chooseFields(holders: Map<string, Outline[]>, declared: Declared, manifest: Manifest): void {
    const types = new Map<string, FieldType>();
    for (const [name, values] of grouped([...this.#values.values()].flat(), ({ name }) => name))
      types.set(name, FITS.find(([, isFit]) => values.every(isFit))?.[0] ?? "text");

    const [filled, crowdedOut] = [new Set<string>(), [] as string[]];
    for (const [holder, outlines] of holders) {
      const own = declared.get(holder) ?? [];
      const known = withThemeFields(own, manifest.fields?.[holder === PAGES ? "page" : "post"]);
      const values = outlines.flatMap(({ key }) => this.#values.get(key) ?? []);
      const added: CustomField[] = [];
      // Where there is not room for all, the most used have it.
      for (const [name, uses] of [...grouped(values, ({ name }) => name)].sort(
        (a, b) => b[1].length - a[1].length,
      )) {
        const label = uses[0]?.label ?? name;
        const field = known.find((one) => one.name === name);
        if (field) filled.add(`“${field.label}”`);
        else if (own.length + added.length >= FIELD_LIMITS.fields)
          for (const _ of uses) crowdedOut.push(label);
        else added.push({ name, label, type: types.get(name) ?? "text", shown: false });
      }
      const fields = [...known, ...added];
      this.added.set(holder, added);
      for (const { key } of outlines) this.#fields.set(key, fields);
      this.#wantPictures(values, fields);
    }

    const labels = [...new Set([...this.added.values()].flat().map(({ label }) => `“${label}”`))];
    if (labels.length > 0) {
      const kept = `Other front matter is kept in ${counted(labels.length, "custom field")}: ${named(labels, 20)}.`;
      this.#note(`${kept} Readers see a field only once you choose to show it.`, "site");
    }
    if (filled.size > 0)
      this.#note(`Front matter fills the site’s own fields ${named([...filled], 20)}.`, "site");
    if (crowdedOut.length > 0) {
      const rule = `A section has ${FIELD_LIMITS.fields} custom fields at most, and so have pages.`;
      this.#note(`${rule} This front matter was left out: ${tally(crowdedOut)}.`);
    }
  }

  /** They get no old addresses, so none is published unless a theme shows it. */
  #wantPictures(values: Value[], fields: CustomField[]): void {
    for (const { name, target } of values) {
      if (!target || !fields.some((field) => field.name === name && field.type === "picture")) continue;
      const destination = destinationOf(target.file.path);
      this.#survey.media.push({ type: "media", destination, alt: "", addresses: [] });
    }
  }
}

function fits(type: FieldType, { name, label, text }: Value): boolean {
  return valueParser({ name, label, type }).safeParse(text).success;
}

function asSwitch(text: string): string {
  return text.toLowerCase().replace(/^yes$/, "true").replace(/^no$/, "false");
}

/** `mood (3) and seo (1)` */
function tally(names: string[]): string {
  return named(
    [...grouped(names, String)].map(([name, all]) => `${name} (${counted(all.length, "file")})`),
    20,
  );
}

function grouped<T>(all: T[], keyOf: (one: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const one of all) if (!groups.get(keyOf(one))?.push(one)) groups.set(keyOf(one), [one]);
  return groups;
}
