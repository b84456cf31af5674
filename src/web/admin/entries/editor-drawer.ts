// What the editor's settings show of the rest of the site.
import type { Author } from "../../../content/catalogue/authors.ts";
import { templateChoices } from "../../../content/custom-fields/templates.ts";
import type { Entry, EntryKind } from "../../../content/entries/entry.ts";
import { offeredCategories } from "../../../content/entries/filing.ts";
import { hiddenAt } from "../../../content/entries/hidden.ts";
import { homePageOf } from "../../../content/entries/home-page.ts";
import { findOriginal, languageOf, linkedTo } from "../../../content/entries/linked.ts";
import { ownAddress } from "../../../content/entries/paths.ts";
import { navigationHelp } from "../../../content/menus/described.ts";
import { menusOf } from "../../../content/menus/menus.ts";
import { type Section, sectionsOf } from "../../../content/sections/sections.ts";
import type { Site } from "../../../content/sites/site.ts";
import type { Db } from "../../../db/tables.ts";
import { canonicalLanguage } from "../../../fields.ts";
import type { Manifest } from "../../../themes/manifest.ts";
import type { Fields } from "../../typed.ts";
import { fieldGroups } from "./editor-custom-fields.ts";
import { FORMER_MEMBER, idsIn } from "./editor-fields.ts";
import { languageName, namedLanguages, sameAs } from "./languages.ts";

/** With more, an author is found by typing. */
const MAX_LISTED_AUTHORS = 30;

export interface Desk {
  kind: EntryKind;
  entry?: Entry;
  values: Fields;
  authors: Author[];
  manifest: Manifest;
}

export async function drawerOf(db: Db, site: Site, desk: Desk): Promise<object> {
  const sections = await sectionsOf(db, site);
  return {
    sections,
    fieldGroups: fieldGroups(site, desk.manifest, desk.kind === "post" ? sections : undefined, desk),
    templates: templateChoices(desk.manifest, { kind: desk.kind, template: String(desk.values.template) }),
    ...(await languagePart(db, site, sections, desk)),
    ...(desk.kind === "post" ? await postPart(db, site, desk) : await pagePart(db, site, desk)),
  };
}

async function postPart(db: Db, site: Site, { values, authors }: Desk): Promise<object> {
  const choices = authors.map(({ id, name, email }) => ({ id, name: name || email }));
  const [id] = idsIn(values.byline_id);
  const author = id ? (choices.find((one) => one.id === id) ?? { id, name: FORMER_MEMBER }) : undefined;
  return {
    categories: await offeredCategories(db, site, idsIn(values.category_ids)),
    author,
    authorChoices: choices.length <= MAX_LISTED_AUTHORS && [...new Set([...choices, author ?? []].flat())],
  };
}

async function pagePart(db: Db, site: Site, { entry }: Desk): Promise<object> {
  const isPlaced = entry?.version && entry.id !== site.home_page_id;
  return {
    navigationHelp: navigationHelp(await menusOf(db, site), entry),
    homePage: await homePageOf(db, site),
    replaces: isPlaced ? await hiddenAt(db, site, ownAddress(site, [], entry), entry.id) : undefined,
  };
}

async function languagePart(db: Db, site: Site, sections: Section[], desk: Desk): Promise<object> {
  const { kind, entry, values } = desk;
  const section_id = kind === "post" ? (idsIn(values.section_id)[0] ?? sections[0]?.id ?? null) : null;
  const own = canonicalLanguage(String(values.language)) ?? "";
  const language = languageOf(site, sections, { language: own, section_id });
  const inherited = (section?: Section) =>
    section?.language
      ? { code: section.language, label: sameAs("its section", section.language) }
      : { code: site.language, label: sameAs("the site", site.language) };
  const shown = inherited(sections.find(({ id }) => id === section_id));
  const linked = entry ? await linkedTo(db, site, sections, entry) : [];
  const twin = linked.find((other) => other.language === language && other.state !== "trashed");
  const [wanted] = idsIn(values.translation_of).filter((id) => id !== entry?.translation_of);
  return {
    language,
    languages: [["", shown.label], ...namedLanguages(String(values.language))],
    inherited: { "": shown, ...Object.fromEntries(sections.map((one) => [one.id, inherited(one)])) },
    linked: linked.map((other) => ({ ...other, language: languageName(other.language) })),
    twin: twin && { name: twin.name, language: languageName(language) },
    original: wanted && (await findOriginal(db, site, kind, wanted)),
  };
}
