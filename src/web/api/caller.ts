import type { FastifyRequest } from "fastify";
import type { ApiToken } from "../../accounts/api-tokens.ts";
import { entryAddress, siteUrl, Urls } from "../../content/addresses.ts";
import type { EntryRow } from "../../content/entries/entry.ts";
import { type Installation, readInstallation } from "../../content/installation.ts";
import { type Section, sectionsOf } from "../../content/sections/sections.ts";
import { memberSite, type Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { NotFound } from "../../errors.ts";
import { MediaStore } from "../../media/store.ts";
import type { SiteBuilders } from "../../publish/pool.ts";
import { HttpError } from "../http-errors.ts";
import type { Services } from "../services.ts";

/** Whose request this is, with all that answering it takes. */
export interface Caller {
  db: Db;
  site: Site;
  token: ApiToken;
  installation: Installation;
  sections: Section[];
  store: MediaStore;
  urls: Urls;
  builders: SiteBuilders;
  hasMail: boolean;
}

/** The role is read at every request, so a token never has more rights than its user has now. */
export async function callerWith(
  { db, storage, builders, config }: Services,
  request: FastifyRequest,
  token: ApiToken,
): Promise<Caller> {
  const site = await memberSite(db, { id: token.user_id }, token.site_id, "api");
  request.site = site;
  const installation = await readInstallation(db);
  const sections = await sectionsOf(db, site);
  const store = new MediaStore(storage, site);
  return {
    db,
    site,
    token,
    installation,
    sections,
    store,
    urls: new Urls(siteUrl(installation, site)),
    builders: builders.inTurn(site),
    hasMail: Boolean(config.mail),
  };
}

/** Where an entry is, or would be if it were published now. */
export function urlOf({ site, sections, urls }: Caller, entry: EntryRow): string {
  const section = sections.find(({ id }) => id === entry.section_id);
  return urls.absolute(entryAddress(site, entry, section?.slug));
}

export function checkedId(request: FastifyRequest, name: "id" | "siteID"): number {
  const text = (request.params as Record<string, string>)[name] ?? "";
  if (!/^\d+$/.test(text)) throw new HttpError(400, `The id “${text}” in this address is not a number.`);
  if (Number(text) >= 2 ** 31) throw new NotFound(`Nothing has the id ${text}.`);
  return Number(text);
}
