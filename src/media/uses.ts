import { MEDIA } from "../content/addresses.ts";
import { hasRole, mayOpen, requireRole, type SiteView } from "../content/sites/roles.ts";
import type { Db, Ref } from "../db/tables.ts";
import { mentionsIn, ownMentions } from "./mentions.ts";
import { type Holder, spotsOf, UNSAVED } from "./places.ts";

export interface Use extends Omit<Holder, "where"> {
  where: Holder["where"] | "elsewhere";
  /** Such as "cover image". */
  as: string[];
}

const ELSEWHERE: Use = { where: "elsewhere", title: "Elsewhere in the site", as: [] };

/** Tells of each use in the site, in one pass. Some of the names may be no file's. */
async function eachUse(
  db: Db,
  site: Ref,
  found: (name: string, holder: Holder, as: string) => void,
): Promise<void> {
  const isOwn = await ownMentions(db, site);
  for await (const spots of spotsOf(db, site)) {
    for (const { holder, as, text, isPicture } of spots) {
      if (isPicture) found(text, holder, as);
      for (const mention of mentionsIn(text)) {
        // The old address of a copy keeps nothing published.
        if (holder.where === "address" && mention.copy) continue;
        found(mention.name, holder, isOwn(mention) ? as : `${as} (under another address)`);
      }
    }
  }
}

/** The names of all the files in use, and some that merely look so. */
export async function mentionedNames(db: Db, site: Ref): Promise<Set<string>> {
  const names = new Set<string>();
  await eachUse(db, site, (name) => names.add(name));
  return names;
}

/** Everything that names a file, whether or not readers can see it. What a member may not open is one nameless use. */
export async function usesOf(db: Db, site: SiteView, name: string): Promise<Use[]> {
  return (await usesOfEach(db, site, [name])).get(name) ?? [];
}

/** `usesOf` for any number of files at the cost of one. An unused file is left out. */
export async function usesOfEach(db: Db, site: SiteView, names: string[]): Promise<Map<string, Use[]>> {
  const meant = new Map([...(await formerNames(db, site)), ...names.map((name) => [name, name] as const)]);
  const uses = new Map(names.map((name) => [name, new Map<string, Use>()]));
  await eachUse(db, site, (name, holder, as) => {
    const known = uses.get(meant.get(name) ?? "");
    if (!known) return;
    if (!maySee(site, holder)) return void known.set(ELSEWHERE.where, ELSEWHERE);
    const key = `${holder.where} ${holder.id ?? holder.title}`;
    const use = known.get(key) ?? { ...holder, as: [] };
    known.set(key, use);
    if (!use.as.includes(as) && (use.as.length === 0 || !as.startsWith(UNSAVED))) use.as.push(as);
  });
  const used = [...uses].filter(([, known]) => known.size > 0);
  const hiddenLast = (a: Use, b: Use): number => Number(a === ELSEWHERE) - Number(b === ELSEWHERE);
  return new Map(used.map(([name, known]) => [name, [...known.values()].sort(hiddenLast)]));
}

function maySee(site: SiteView, { where, author_id = null }: Holder): boolean {
  if (where === "post") return mayOpen(site, { kind: where, author_id });
  return where === "address" || hasRole(site, "editor");
}

/** An author may not change what others' posts, or the site itself, show. `action` begins the refusal. */
export function requireOwnUses(site: SiteView, uses: Use[], action: string): void {
  if (uses.includes(ELSEWHERE)) requireRole(site, "editor", action);
}

/** Each name that redirects to a file of the library, with that file's name now. A text may still hold the former. */
export async function formerNames(db: Db, site: Ref): Promise<Map<string, string>> {
  const redirects = await db
    .selectFrom("redirects")
    .select(["source", "url"])
    .where("site_id", "=", site.id)
    .where("source", "like", `${MEDIA}%`)
    .where("url", "like", `${MEDIA}%`)
    .execute();
  return new Map(
    redirects.map(({ source, url }) => [source.slice(MEDIA.length), url?.slice(MEDIA.length) ?? ""]),
  );
}
