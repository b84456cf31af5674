// The site's own row after a restore. Its settings are the backup's, but its name, its domain and who may read it are not.
import { randomUUID } from "node:crypto";
import { hostedOrigin } from "../../content/addresses.ts";
import { type Domain, domainAt, domainOf } from "../../content/domains/domains.ts";
import { readInstallation } from "../../content/installation.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Row } from "../../db/copy/engine.ts";
import type { Db } from "../../db/tables.ts";
import { tokenHash } from "../../storage/secrets.ts";
import { now } from "../../time.ts";
import type { Target } from "./target.ts";

export interface Settings {
  /** Its ids are still the backup's. */
  row: Site;
  /** The backup's, where they come back. */
  domain: Domain | undefined;
  passphrase: Row | undefined;
  /** The name of the backup's domain, where that does not. */
  lostDomain: string | undefined;
}

const BY_STRICTNESS: Site["visibility"][] = ["private", "hidden", "public"];

export async function settingsFor(db: Db, target: Target): Promise<Settings> {
  const { kind, saved, source, original, access, slug, folder } = target;
  // What was written for few must not reach many, whichever of the two was the private one.
  const limits = [saved.visibility, access?.standing.visibility];
  // A search engine should not offer a copy in place of its original.
  if (kind === "copy") limits.push("hidden");
  const visibility = BY_STRICTNESS.find((one) => limits.includes(one)) ?? "private";
  const row: Site = { ...saved, ...access?.standing, slug, folder, visibility };
  const had = await domainOf(source.db, saved);
  const settings: Settings = {
    row,
    domain: undefined,
    passphrase: await passphraseFor(db, target),
    lostDomain: undefined,
  };

  if (kind === "copy") Object.assign(row, { guid: randomUUID(), url: "", newsletter: 0, created_at: now() });
  else if (original) {
    // A domain sets the URL, and the site's domain stays as it is.
    if (had?.approved_at || access?.domain) row.url = original.url;
  } else if (had?.approved_at) {
    if (had.bare_name === access?.domain && !(await domainAt(db, had.name))) settings.domain = had;
    else {
      settings.lostDomain = had.name;
      row.url = had.previous_url ?? "";
    }
  }
  // An owner may have typed its built-in address as the URL.
  const installation = await readInstallation(db);
  const old = `${hostedOrigin(installation, saved.slug)}/`;
  if (row.url.startsWith(old)) row.url = `${hostedOrigin(installation, slug)}/${row.url.slice(old.length)}`;
  return settings;
}

/** A passphrase that was changed since opens nothing again. */
async function passphraseFor(db: Db, { source, original, access }: Target): Promise<Row | undefined> {
  if (original && access?.passphrase)
    return db.selectFrom("passphrases").selectAll().where("site_id", "=", original.id).executeTakeFirst();
  const [saved] = await source.all("passphrases");
  const isOutdated = access?.passphrase && access.passphrase !== tokenHash(String(saved?.cookie_key));
  return isOutdated ? undefined : saved;
}
