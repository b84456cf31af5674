// The page that is at `/`. While it is a draft or in the trash, the newest posts are there, as if none were chosen.
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import { linkPostsInMenu } from "../menus/save.ts";
import { recordMoves } from "../redirects/moves.ts";
import { editSite } from "../sites/edit.ts";
import type { SiteView } from "../sites/roles.ts";
import { type Site, siteById } from "../sites/site.ts";
import { type Entry, type EntryRow, nameOf, stateOf } from "./entry.ts";
import type { EntryForm } from "./form.ts";
import { entriesAt, holderOf, ownAddress } from "./paths.ts";

/** A page with this slug is at `/` too. */
export const INDEX = "/index.html";

export function homePageOf(db: Db, site: Site): Promise<EntryRow | undefined> {
  return pageIn(db, site, site.home_page_id);
}

function pageIn(db: Db, site: SiteView, id: number | null): Promise<EntryRow | undefined> {
  return db
    .selectFrom("entries")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, kind: "page", id: id ?? 0 }))
    .executeTakeFirst();
}

/** With no id, the posts come back. A refusal names `field`. */
export async function setHomePage(
  tx: Tx,
  site: SiteView,
  id: number | null,
  field = "home_page_id",
): Promise<void> {
  const before = await siteById(tx, site.id);
  if (id === before.home_page_id) return;
  const page = await pageIn(tx, site, id);
  if (id && !page) throw new Invalid(`The home page must be a page of this site, and ${id} is not.`, field);
  if (page?.deleted_at) throw new Invalid(`“${nameOf(page)}” is in the trash. Restore it first.`, field);
  const rival = page && (await entriesAt(tx, before, [], INDEX)).find((one) => one.id !== id);
  if (rival) {
    throw new Invalid(
      `The slug index.html already makes ${holderOf(site, rival)} the home page. Give it another slug first.`,
      field,
    );
  }

  // An edit of its own, since the one around it may say that it stays within an entry.
  await editSite(tx, site, "Changed the home page", async () => {
    await tx.updateTable("sites").set({ home_page_id: id }).where("id", "=", site.id).execute();
    const former = await homePageOf(tx, before);
    if (former) {
      const back = { site_id: site.id, source: ownAddress(before, [], former), entry_id: former.id };
      await tx
        .deleteFrom("redirects")
        .where((row) => row.and(back))
        .execute();
    }
    const source = page && stateOf(page) === "published" && ownAddress(before, [], page);
    if (source && source !== INDEX) await recordMoves(tx, site, [{ source, entry_id: id }]);
    if (!former) await linkPostsInMenu(tx, site);
  });
}

/** Does what the switch in a page's settings asks for, once the page is stored. */
export async function followHomeSwitch(
  tx: Tx,
  site: SiteView,
  page: Entry,
  asked: EntryForm["home"],
): Promise<void> {
  if (page.kind !== "page" || !asked || asked === "keep") return;
  const home = await homePageOf(tx, await siteById(tx, site.id));
  if (asked === "leave") return home?.id === page.id ? setHomePage(tx, site, null) : undefined;
  // Saving a draft must not take anything from readers.
  if (home && home.id !== page.id && stateOf(home) === "published" && stateOf(page) !== "published") {
    throw new Invalid(
      `“${nameOf(home)}” is the home page, and only a live page can take its place. Publish this one now, or switch off “Use as the home page” until it is live.`,
      "home",
    );
  }
  await setHomePage(tx, site, page.id, "home");
}
