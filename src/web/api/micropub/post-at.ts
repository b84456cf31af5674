import { hostedOrigins } from "../../../content/domains/former.ts";
import { findCurrent } from "../../../content/entries/current.ts";
import { addressOfEntry, type Entry } from "../../../content/entries/entry.ts";
import {
  decodeAddress,
  sourcesMatching,
  splitReference,
  withinSite,
} from "../../../content/redirects/addresses.ts";
import { NotFound } from "../../../errors.ts";
import type { Caller } from "../caller.ts";

/** The post that a URL names, be it published, a draft or in the trash. */
export async function postAt(caller: Caller, url: string): Promise<Entry> {
  const reference = await referenceIn(caller, url);
  const post = reference && (await postAnswering(caller, reference));
  if (!post) throw new NotFound(`This site has no post at ${url}`);
  return post;
}

async function referenceIn({ db, site, urls }: Caller, url: string): Promise<string | undefined> {
  if (!URL.canParse(url)) return undefined;
  return [urls.absolute("/"), ...(await hostedOrigins(db, site))]
    .map((root) => withinSite(new URL(url), new URL(root)))
    .find(Boolean);
}

async function postAnswering(caller: Caller, reference: string): Promise<Entry | undefined> {
  const { address, query } = splitReference(reference);
  const spellings = sourcesMatching({ address: decodeAddress(address), query });
  const named = await postNamed(caller, spellings);
  if (named && spellings.includes(await addressOfEntry(caller.db, caller.site, named))) return named;
  // A draft's date and section change without leaving a redirect, so at last the slug alone decides.
  return (await movedPost(caller, spellings)) ?? named;
}

/** The post with that path of its own, or else with the slug that the address holds. */
async function postNamed({ db, site }: Caller, spellings: string[]): Promise<Entry | undefined> {
  const parts: Record<string, string> = { ":slug": "([^/]+)", ":section": "[^/]+", ".": "\\." };
  const pattern = new RegExp(`^${site.permalink.replace(/:[a-z]+|\./g, (part) => parts[part] ?? "\\d+")}$`);
  const slug = spellings.map((address) => pattern.exec(address)?.[1]).find(Boolean);
  const post = await db
    .selectFrom("entries")
    .select("id")
    .where("site_id", "=", site.id)
    .where((row) => row.or([row("path", "in", spellings), row("slug", "=", slug ?? "")]))
    .where("kind", "=", "post")
    .orderBy((row) => row.case().when("path", "in", spellings).then(0).else(1).end())
    .orderBy((row) => row.case().when("deleted_at", "is", null).then(0).else(1).end())
    .orderBy("id")
    .executeTakeFirst();
  return post && findCurrent(db, site, "post", post.id);
}

async function movedPost({ db, site }: Caller, spellings: string[]): Promise<Entry | undefined> {
  const post = await db
    .selectFrom("redirects")
    .innerJoin("entries", "entries.id", "entry_id")
    .select("entries.id")
    .where("redirects.site_id", "=", site.id)
    .where("source", "in", spellings)
    .where("kind", "=", "post")
    .orderBy("source")
    .executeTakeFirst();
  return post && findCurrent(db, site, "post", post.id);
}
