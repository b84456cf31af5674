// A target can take every file and still serve no page, as a bucket does that knows nothing of `index.html`.
import type { Config } from "../config/config.ts";
import { Urls } from "../content/addresses.ts";
import { addressOfEntry } from "../content/entries/entry.ts";
import { type Site, siteById } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { chore } from "../queue/chore.ts";
import type { Task } from "../queue/task.ts";
import { allowedBy, PrivateAddress } from "../remote/addresses.ts";
import { inPlainWords } from "../remote/failures.ts";
import { HttpClient, type Reach } from "../remote/http.ts";
import { now } from "../time.ts";

const LIMIT_MS = 15_000;
const MAX_REDIRECTS = 5;
const AGAIN_SECONDS = 300;

/** Asks the site's URL for a post, as a reader would. What is wrong is stored with the site's targets, and given. */
export async function checkSiteUrl(db: Db, config: Config, site: Site): Promise<string | null> {
  const isChecked = config.checksSiteUrls && site.url !== "" && site.visibility !== "private";
  const url_fault = isChecked ? await faultAt(await urlToTry(db, site), config) : null;
  await db.updateTable("deploy_targets").set({ url_fault }).where("site_id", "=", site.id).execute();
  return url_fault;
}

/** A provider may take minutes to serve a first deploy, and an owner mends a bucket without deploying. */
export function urlCheckChore(db: Db, config: Config): Task {
  return chore(db, "check-site-urls", AGAIN_SECONDS, async (signal) => {
    const faulty = db.selectFrom("deploy_targets").select("site_id").where("url_fault", "is not", null);
    for (const { site_id } of await faulty.distinct().execute()) {
      signal.throwIfAborted();
      await checkSiteUrl(db, config, await siteById(db, site_id));
    }
  });
}

/** The oldest post, since the newest may not have passed the provider's caches yet. */
async function urlToTry(db: Db, site: Site): Promise<string> {
  const post = await db
    .selectFrom("entries")
    .selectAll()
    .where((row) => row.and({ site_id: site.id, kind: "post", status: "published" }))
    .where("deleted_at", "is", null)
    .where("listed_at", "<=", now())
    .orderBy("listed_at")
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
  return new Urls(site.url).absolute(post ? await addressOfEntry(db, site, post) : "/");
}

/** Any owner can set the URL, so it is held to the members' guard even where the target is an operator's. */
async function faultAt(url: string, config: Config): Promise<string | null> {
  try {
    const reach = { allows: allowedBy(config), signal: AbortSignal.timeout(LIMIT_MS) };
    const status = await statusAt(new URL(url), reach);
    if (status === 200) return null;
    return `The site was deployed, but ${url} answers with status ${status}. Check the site’s URL, and that the host is public and serves each folder’s index.html.`;
  } catch (failure) {
    // A site on a private network cannot be checked, which is no fault of the site.
    if (failure instanceof PrivateAddress) return null;
    return `The site was deployed, but ${url} cannot be read. ${inPlainWords(failure, [])}`;
  }
}

async function statusAt(url: URL, reach: Reach, redirects = 0): Promise<number> {
  const client = new HttpClient(url.origin, reach);
  const { status, headers } = await client
    .call({ method: "GET", path: url.pathname + url.search, headers: {}, streams: true })
    .finally(() => client.close());
  const next = status >= 300 && status < 400 && headers.location && URL.parse(headers.location, url.href);
  const follows = next && /^https?:$/.test(next.protocol) && redirects < MAX_REDIRECTS;
  return follows ? statusAt(next, reach, redirects + 1) : status;
}
