// What must change with a file when its name does, or the names of its copies.
import { filePath, MEDIA } from "../content/addresses.ts";
import { rewriteEntries } from "../content/entries/rewrite.ts";
import { recordMoves } from "../content/redirects/moves.ts";
import type { SiteView } from "../content/sites/roles.ts";
import { copiesOf, sharingCopyOf, variantsOf } from "../db/tables/media.ts";
import type { Tx } from "../db/tables.ts";
import type { MediaFile } from "./library.ts";
import { ownMentions, withMentions } from "./mentions.ts";
import { type Spot, spotsOf, UNSAVED } from "./places.ts";
import type { MediaStore } from "./store.ts";
import { lacksSizes } from "./variants.ts";

/** The file's own name, and those of its copies. */
function namesOf(file: MediaFile): string[] {
  return [file, ...copiesOf(file)].map(({ name }) => name);
}

/** The names under which readers get the file and its copies now. Not inside a transaction. */
export async function publishedNames(store: MediaStore, file: MediaFile): Promise<string[]> {
  const pathOf = (name: string): string => filePath(MEDIA + name);
  const live = await store.live(namesOf(file).map(pathOf));
  return namesOf(file).filter((name) => live.has(pathOf(name)));
}

/** Leads every use of `before` to `after`, and redirects those of the `published` names that are gone. */
export async function followFile(
  tx: Tx,
  site: SiteView,
  [before, after]: [MediaFile, MediaFile],
  published: string[],
): Promise<void> {
  const sources = namesOf(after).map((name) => MEDIA + name);
  await tx.deleteFrom("redirects").where("site_id", "=", site.id).where("source", "in", sources).execute();
  if (namesOf(before).every((name) => namesOf(after).includes(name))) return;

  const isOwn = await ownMentions(tx, site);
  const follow = (text: string): string =>
    withMentions(text, (mention) => {
      if (mention.name !== before.name || !isOwn(mention)) return undefined;
      const name = counterpart(after, mention.copy);
      return name === mention.name + mention.copy ? undefined : name;
    });
  const followed = ({ text, isPicture }: Spot): string =>
    isPicture && text === before.name ? after.name : follow(text);
  const changing = async (): Promise<Spot[]> => {
    const found: Spot[] = [];
    for await (const spots of spotsOf(tx, site))
      found.push(...spots.filter((one) => followed(one) !== one.text));
    return found;
  };
  const spots = await changing();
  const entries = spots.flatMap(({ holder }) => (holder.state && holder.id) || []);
  await rewriteEntries(tx, site, entries, follow);
  // That has moved the entries' autosaved copies to other rows.
  const left = spots.some(({ as }) => as === UNSAVED) ? await changing() : spots;
  for (const spot of left) await spot.save?.(followed(spot));

  const gone = published.filter((name) => !namesOf(after).includes(name));
  const moves = gone.map((name) => ({
    source: MEDIA + name,
    url: MEDIA + counterpart(after, name.replace(/^[^.]+\.[^.]+/, "")),
  }));
  await recordMoves(tx, site, moves);
}

/** The name of the file's copy that is nearest to `copy`, such as `.480w.webp`. Failing that, its own. */
function counterpart(file: MediaFile, copy: string): string {
  const width = Number.parseInt(copy.slice(1), 10);
  if (!copy || (width ? lacksSizes(file) : file.sharing === null)) return file.name + copy;
  const sizes = variantsOf(file);
  const nearest = width ? (sizes.find((size) => size.width >= width) ?? sizes.at(-1)) : sharingCopyOf(file);
  return (nearest ?? file).name;
}
