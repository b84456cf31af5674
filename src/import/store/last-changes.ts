import { MEDIA } from "../../content/addresses.ts";
import { addRedirects, moveImported } from "../../content/entries/imported.ts";
import { redirectTarget } from "../../content/redirects/addresses.ts";
import type { Move } from "../../content/redirects/moves.ts";
import { type Section, sectionsOf } from "../../content/sections.ts";
import type { Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import type { Belongings } from "../items.ts";
import { type Arrangement, storeBelongings } from "./belongings.ts";
import type { Import } from "./context.ts";
import { storeMenus } from "./menus.ts";
import { ANY_SITE, asTyped, type OldAddresses } from "./old-addresses.ts";
import { type Layout, relinkedText } from "./relink.ts";
import { isRepeat } from "./survey.ts";
import { tieEntries } from "./ties.ts";

/** The changes that readers would see at once, which therefore wait for the import's last transaction. */
export async function lastChanges(
  importing: Import,
  layout: Layout,
  oldAddresses: OldAddresses,
  arrangement: Arrangement | undefined,
): Promise<(tx: Tx) => Promise<void>> {
  const { db, site, report } = importing;
  const { survey, categories, library } = layout;
  if (isRepeat(survey)) return async () => {};
  const before = await sectionsOf(db, site);
  const moves: Move[] = [
    ...categories.redirects(before[0]?.id ?? 0, oldAddresses),
    ...library.redirects(oldAddresses),
    ...oldAddresses.claim(survey.feeds, "/index.xml").map((source) => ({ source, url: "/index.xml" })),
  ];
  const exported = checkedRedirects(importing, survey.belongings?.redirects ?? [], oldAddresses);
  const tie = arrangement && tieEntries(importing, layout, arrangement);
  // The rehearsal has given most of these, but it had none of the export's entries.
  const warnOnce = (message: string) => report.warnings.includes(message) || report.warnings.push(message);

  return async (tx) => {
    if (arrangement) {
      await storeBelongings(tx, site, relinked(layout, arrangement), warnOnce);
      await layout.bylines.storeProfiles(tx, arrangement.isBlank, arrangement.imageName);
    }
    const sections = await sectionsOf(tx, site);
    for (const { id, slug } of sections.filter((section) => !before.some((one) => one.id === section.id))) {
      const posts = survey.outlines.filter((one) => one.isNew && one.kind === "post" && one.section === slug);
      await moveImported(
        tx,
        site,
        posts.map(({ guid }) => guid),
        id,
      );
    }
    await tie?.(tx);
    if (arrangement?.isBlank) await storeMenus(tx, site, arrangement.belongings, layout);
    await addRedirects(tx, site, [
      ...moves,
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
    const warn = (message: string) => void report.warnings.push(`The redirect from ${source}: ${message}`);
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
