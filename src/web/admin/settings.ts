import type { FastifyReply } from "fastify";
import { hostedOrigin } from "../../content/addresses.ts";
import { stateOf } from "../../content/entries/entry.ts";
import { homePageOf } from "../../content/entries/home-page.ts";
import { pagesOf } from "../../content/entries/pages.ts";
import { readInstallation } from "../../content/installation.ts";
import { SETTING_GROUPS, SETTINGS } from "../../content/sites/fields.ts";
import { hasPassphrase, PASSPHRASE_LENGTH } from "../../content/sites/privacy.ts";
import { storageQuota, storageUse } from "../../content/sites/quotas.ts";
import { saveSettings } from "../../content/sites/settings.ts";
import type { Site } from "../../content/sites/site.ts";
import type { Db } from "../../db/tables.ts";
import { copiesOutThere, privacyWarnings } from "../../deploy/privacy.ts";
import { deleteSite } from "../../operator/delete-site.ts";
import { type Filled, submit } from "../forms.ts";
import type { Routes } from "../services.ts";
import { namedLanguages } from "./entries/languages.ts";

const NOT_LIVE = { published: "", draft: " (draft)", scheduled: " (scheduled)", trashed: " (in the trash)" };

/** One in the trash is among them while it is chosen, so that saving other settings leaves it so. */
async function homePageChoices(db: Db, site: Site): Promise<[id: number, label: string][]> {
  const home = await homePageOf(db, site);
  const pages = [...(await pagesOf(db, site)), ...(home?.deleted_at ? [home] : [])];
  return pages.map((page) => [page.id, page.title + NOT_LIVE[stateOf(page)]]);
}

async function savedNotice(db: Db, before: Site, after: Site): Promise<string> {
  if (after.visibility !== "private" || before.visibility === "private") return "Settings saved.";
  const [copy = ""] = await copiesOutThere(db, after);
  return `Settings saved. The site is now private. ${copy}`.trim();
}

export const settings: Routes = (app, { db, config }) => {
  async function show(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    const values = { ...site, ...filled?.values };
    return reply.page("settings/form", {
      groups: SETTING_GROUPS,
      fields: SETTINGS,
      values,
      languages: namedLanguages(String(values.language)),
      homePages: await homePageChoices(db, site),
      hasPassphrase: await hasPassphrase(db, site),
      passphraseLength: PASSPHRASE_LENGTH,
      // Shown as soon as "private" is chosen, before it is saved.
      privacyWarnings: await privacyWarnings(db, { ...site, visibility: "private" }),
      lacksMail: !config.mail,
      error: filled?.error,
      hostedUrl: `${hostedOrigin(await readInstallation(db), site.slug)}/`,
      timezones: ["UTC", ...Intl.supportedValuesOf("timeZone")],
    });
  }

  async function showStorage(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    const storage = { ...(await storageUse(db, site)), quota: await storageQuota(db, site) };
    return reply.page("settings/storage", { ...filled, storage });
  }

  app.get("/settings/all", { config: { role: "contributor" } }, (_, reply) => reply.page("settings/index"));

  app.get("/settings", (_, reply) => show(reply));

  app.post("/settings", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const saved = await saveSettings(db, request.site, fields, config.dataDir);
        return reply.done(`${request.base}/settings`, await savedNotice(db, request.site, saved));
      },
      (filled) => show(reply, filled),
    ),
  );

  app.get("/settings/storage", (_, reply) => showStorage(reply, { values: {} }));

  app.post("/settings/delete", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await deleteSite(db, request.site, fields, config.dataDir);
        request.log.info({ user: request.user.id, site: request.site.slug }, "An owner deleted a site");
        return reply.done("/sites", "The site is deleted.");
      },
      (filled) => showStorage(reply, filled),
    ),
  );
};
