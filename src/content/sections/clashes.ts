// What else is at the addresses that a section takes. None of it is refused: pages win, and redirects lose.

import { counted } from "../../amounts.ts";
import type { Db, Ref, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { entryAddress, isGenerated, sectionAddress, splitPaged } from "../addresses.ts";
import { nameOf } from "../entries/entry.ts";
import { type Site, siteById } from "../sites/site.ts";

type Slugged = { id: number; slug: string };

const MOST_TOLD = 5;

/** The form comes back with `accepted_slug` set to this slug, and is then taken. */
class AddressClash extends Invalid {
  readonly slug: string;
  readonly clashes: string[];

  constructor(slug: string, clashes: string[]) {
    super(clashes.join(" "));
    this.slug = slug;
    this.clashes = clashes;
  }
}

/** Call it once the section has its new slug. Only the admin's form sends `accepted_slug`, so a script is not asked. */
export async function askAboutClashes(tx: Tx, site: Site, section: Slugged, input: unknown): Promise<void> {
  const { accepted_slug } = Object(input);
  if (accepted_slug === undefined || accepted_slug === section.slug) return;
  const clashes = [...(await entriesOver(tx, site, section)), ...(await redirectsUnder(tx, site, section))];
  if (clashes.length > 0) throw new AddressClash(section.slug, clashes);
}

/** A sentence for each entry that readers get in place of one of the section's lists. */
export async function entriesOver(db: Db, site: Site, section: Slugged): Promise<string[]> {
  const folder = sectionAddress(section.slug);
  // Every address in the folder sorts before this, since "0" follows "/".
  const end = `/${section.slug}0`;
  const isList = (address: string): boolean =>
    address.startsWith(folder) &&
    (address === `${folder}index.xml` || isGenerated(address, site, [section.slug]));

  const entries = db
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "published_at"])
    .where("site_id", "=", site.id)
    .where("deleted_at", "is", null)
    .orderBy("id");
  const nearby = [
    ...(await entries.where((row) => row.and({ kind: "page", slug: section.slug, path: "" })).execute()),
    ...(await entries.where("path", ">=", folder).where("path", "<", end).execute()),
  ];
  const clashes = nearby.flatMap((entry) => {
    const address = entryAddress(site, entry, section.slug);
    if (!isList(address)) return [];
    const hidden = address === folder ? "this section’s first page" : "one of this section’s lists";
    return `The ${entry.kind} “${nameOf(entry)}” is at ${address}, so readers see it in place of ${hidden}.`;
  });
  if (clashes.length <= MOST_TOLD) return clashes;
  return [
    ...clashes.slice(0, MOST_TOLD),
    `And ${counted(clashes.length - MOST_TOLD, "more address", "more addresses")}.`,
  ];
}

/** Once later pages have no word before their number, a page or a section named 2 would take the place of one. */
export async function requireFreeNumbers(tx: Tx, { id }: Ref): Promise<void> {
  const site = await siteById(tx, id);
  const sections = await tx
    .selectFrom("sections")
    .select(["slug", "title"])
    .where("site_id", "=", id)
    .execute();
  const entries = await tx
    .selectFrom("entries")
    .select(["id", "kind", "title", "slug", "path", "published_at"])
    .where("site_id", "=", id)
    .where("deleted_at", "is", null)
    .orderBy("id")
    .execute();
  const holders = [
    ...sections.map(({ slug, title }) => ({ name: `section “${title}”`, address: sectionAddress(slug) })),
    ...entries
      .filter(({ kind }) => kind === "page")
      .map((page) => ({ name: `page “${nameOf(page)}”`, address: entryAddress(site, page, undefined) })),
  ];
  const slugs = sections.map(({ slug }) => slug);
  for (const { name, address } of holders) {
    const [list = "", number = Infinity] = splitPaged(address, "") ?? [];
    // No list has more pages than the site has entries, so a page such as /2027/ is seldom in the way.
    if (number > entries.length || (list !== "/" && !isGenerated(list, site, slugs))) continue;
    throw new Invalid(
      `The ${name} is at ${address}, where Pressrun would put page ${number} of a list. Change its address first, or keep a word here.`,
      "paginate_path",
    );
  }
}

async function redirectsUnder(db: Db, site: Site, section: Slugged): Promise<string[]> {
  const folder = sectionAddress(section.slug);
  const redirects = await db
    .selectFrom("redirects")
    .select(["source", "section_id"])
    .where("site_id", "=", site.id)
    .where("source", "in", [folder, `${folder}index.xml`, folder.slice(0, -1)])
    .orderBy("source")
    .execute();
  // Its own earlier address leads here anyway.
  return redirects
    .filter(({ section_id }) => section_id !== section.id)
    .map(({ source }) => `The redirect from ${source} does not work while this section is there.`);
}
