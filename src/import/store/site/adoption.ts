// What a site takes from another program's blog beside its entries. It is all planned before anything is stored.
import { type MenuName, menusOf } from "../../../content/menus/menus.ts";
import type { MenuLink } from "../../items.ts";
import { named, noteIn } from "../../report.ts";
import { keptPath } from "../addresses/permalinks.ts";
import type { Import } from "../context.ts";
import type { Openness, Settings } from "../openness.ts";
import { isRepeat, type Outline, type Survey, subjectOf } from "../survey.ts";
import { type PlannedSection, planSections } from "./sections.ts";
import { chooseSettings } from "./settings.ts";

export interface Adoption extends Openness {
  /** With the values that the site had as the import began. */
  settings: { before: Settings; after: Settings };
  sections: PlannedSection[];
  home: Outline | undefined;
  menus: [MenuName, MenuLink[]][];
}

/** Gives `importing.site` its coming settings, and the outlines their sections and paths. */
export async function planAdoption(
  importing: Import,
  survey: Survey,
  openness: Openness,
): Promise<Adoption | undefined> {
  if (survey.belongings || survey.outlines.length === 0 || isRepeat(survey)) return undefined;
  const before = importing.site;
  const after = chooseSettings(importing, survey, openness);
  importing.site = { ...before, ...after };
  const sections = await planSections(importing, survey);
  const added = sections.filter(({ isNew }) => isNew).map(({ title }) => `“${title}”`);
  if (added.length > 0) noteIn(importing.report)(`The site gains a section for ${named(added)}.`, "site");
  if (openness.keepAddresses) for (const outline of survey.outlines) outline.path = keptPath(outline);

  const menus = await chooseMenus(importing, survey, openness);
  wantFiles(survey, menus);
  const home = chooseHome(importing, survey, openness);
  return { ...openness, settings: { before, after }, sections, home, menus };
}

function chooseHome({ site, report }: Import, survey: Survey, openness: Openness): Outline | undefined {
  const page = survey.outlines.find(({ key }) => key === survey.facts.homePage);
  if (page?.kind !== "page" || page.status !== "published") return undefined;
  if (!page.isNew && !(page.isLive && site.home_page_id === null)) return undefined;
  const hasRival = survey.outlines.some(({ kind, slug }) => kind === "page" && /^index\.html$/i.test(slug));
  const isTaken = openness.isNew && openness.keepAddresses && !hasRival;
  const message = isTaken
    ? "It is the home page, as it was on the old blog."
    : "It was the old blog’s home page. To have that here too, switch on “Use as the home page” in its settings.";
  noteIn(report, subjectOf(page))(message, "site");
  return isTaken ? page : undefined;
}

async function chooseMenus(
  { db, site, report }: Import,
  { facts }: Survey,
  { isNew }: Openness,
): Promise<Adoption["menus"]> {
  const own = await menusOf(db, site);
  return (Object.entries(facts.menus ?? {}) as Adoption["menus"]).filter(([name, links]) => {
    if (!links?.length) return false;
    if (isNew && !own[name].isEdited) return true;
    const labels = named(links.map(({ label, url }) => label || url).filter(Boolean), 10);
    const message = `The site keeps its own ${name} menu.${labels && ` The old blog’s had ${labels}.`}`;
    noteIn(report)(message, "site");
    return false;
  });
}

/** Authors' pictures, and files that a menu links to, belong in the library though no entry may use them. */
function wantFiles({ authors, media, links }: Survey, menus: Adoption["menus"]): void {
  const linked = menus.flatMap(([, items]) => items.flatMap((item) => [item, ...(item.children ?? [])]));
  for (const destination of [...authors.map(({ picture }) => picture), ...linked.map(({ url }) => url)]) {
    if (destination && ["file", "remote"].includes(links.resolve(destination).type))
      media.push({ type: "media", destination, alt: "", addresses: [] });
  }
}
