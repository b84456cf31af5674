import { MEDIA } from "../../content/addresses.ts";
import { addRedirects } from "../../content/entries/imported.ts";
import { redirectTarget } from "../../content/redirects/addresses.ts";
import { isEnding } from "../../content/redirects/endings.ts";
import type { Move } from "../../content/redirects/moves.ts";
import { type Section, sectionsOf } from "../../content/sections/sections.ts";
import type { Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import type { Belongings } from "../items.ts";
import { noteIn } from "../report.ts";
import type { Note } from "../warnings.ts";
import { ANY_SITE, asTyped, type OldAddresses } from "./addresses/old-addresses.ts";
import { OldLists } from "./addresses/old-lists.ts";
import type { Import } from "./context.ts";
import { declare } from "./custom/declare.ts";
import { type Layout, relinkedText } from "./media/relink.ts";
import { adopt, fillSection } from "./site/adopt.ts";
import type { Adoption } from "./site/adoption.ts";
import { type Arrangement, storeBelongings } from "./site/belongings.ts";
import { storeMenus } from "./site/menus.ts";
import { type PlannedMenu, planMenu } from "./site/old-menus.ts";
import { isRepeat } from "./survey.ts";
import { tieHomePage, tieTranslations } from "./ties.ts";

/** The changes that readers would see at once, which therefore wait for the import's last transaction. */
export async function lastChanges(
  importing: Import,
  layout: Layout,
  oldAddresses: OldAddresses,
  arrangement: Arrangement | undefined,
  adoption: Adoption | undefined,
): Promise<(tx: Tx) => Promise<void>> {
  const { db, site, report } = importing;
  const { survey, library } = layout;
  if (isRepeat(survey)) return async () => {};
  const before = await sectionsOf(db, site);
  const lists = new OldLists(importing, layout, adoption);
  const listMoves = lists.claim(oldAddresses);
  const fileMoves = library.redirects(oldAddresses);
  const menus = (adoption?.menus ?? []).map(
    (menu): PlannedMenu => [menu[0], planMenu(importing, layout, lists, menu)],
  );
  const exported = checkedRedirects(importing, survey.belongings?.redirects ?? [], oldAddresses);
  const ties = [
    tieTranslations(importing, survey),
    arrangement && tieHomePage(importing, layout, arrangement),
  ];
  // The rehearsal has given most of these, but it had none of the export's entries.
  const warnOnce: Note = (message, kind = "site") =>
    report.warnings.includes(message) || noteIn(report)(message, kind);

  return async (tx) => {
    if (arrangement) {
      await storeBelongings(tx, site, relinked(layout, arrangement), warnOnce);
      await layout.bylines.storeProfiles(tx, arrangement.isBlank, arrangement.imageName);
      for (const section of await sectionsOf(tx, site))
        if (!before.some(({ id }) => id === section.id)) await fillSection(tx, site, survey, section);
    }
    if (adoption) await adopt(tx, site, layout, adoption, menus);
    await declare(tx, site, layout.frontMatter.added, warnOnce);
    const sections = await sectionsOf(tx, site);
    for (const tie of ties) await tie?.(tx);
    if (arrangement?.isBlank) await storeMenus(tx, site, arrangement.belongings, layout);
    await addRedirects(tx, site, [
      ...listMoves(sections),
      ...fileMoves,
      ...exported.flatMap((one) => moveOf(one, layout, sections) ?? []),
    ]);
  };
}

function relinked(layout: Layout, { belongings, ...arrangement }: Arrangement): Arrangement {
  const sections = belongings.sections.map(({ introduction, ...section }) =>
    typeof introduction === "string"
      ? { ...section, introduction: relinkedText(layout, introduction) }
      : section,
  );
  return { ...arrangement, belongings: { ...belongings, sections } };
}

type Exported = Belongings["redirects"][number];

function checkedRedirects({ report }: Import, redirects: Exported[], oldAddresses: OldAddresses): Exported[] {
  return redirects.flatMap((redirect) => {
    const { source, section, author, url = "" } = redirect;
    if (isEnding(redirect)) return redirect;
    const warn = (message: string) => noteIn(report)(`The redirect from ${source}: ${message}`, "address");
    try {
      if (!section && !author) redirectTarget(url.startsWith("/") ? asTyped(url) : url, ANY_SITE);
    } catch (error) {
      if (!(error instanceof Invalid || error instanceof URIError)) throw error;
      warn(`It was left out. ${error.message}`);
      return [];
    }
    return oldAddresses
      .claim([source], `redirect ${source}`, warn)
      .map((one) => ({ ...redirect, source: one }));
  });
}

function moveOf(
  { source, section, category = "", author, url = "" }: Exported,
  layout: Layout,
  sections: Section[],
): Move | undefined {
  if (author) {
    const byline_id = layout.bylines.declaredId(author);
    return byline_id ? { source, byline_id } : undefined;
  }
  if (section) {
    const [category_id = null] = layout.categories.idsOf([category]);
    return {
      source,
      category_id,
      section_id: (sections.find(({ slug }) => slug === section) ?? sections[0])?.id,
    };
  }
  return {
    source,
    url: url.startsWith(MEDIA) ? MEDIA + layout.library.newNameOf(url.slice(MEDIA.length)) : url,
  };
}
