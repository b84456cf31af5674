import { z } from "zod";
import { SCOPE_NAMES } from "../../../accounts/api-tokens.ts";
import { declareFields } from "../../../content/custom-fields/declared.ts";
import { SETTINGS } from "../../../content/sites/fields.ts";
import { saveSettings } from "../../../content/sites/settings.ts";
import { siteById } from "../../../content/sites/site.ts";
import { siteTransaction } from "../../../db/locks.ts";
import { publishState } from "../../../publish/state.ts";
import { readDeclared } from "../../../themes/custom-fields.ts";
import type { Caller } from "../caller.ts";
import { DeclaredFields, shapeOf, valuesOf } from "./fields.ts";
import { Id, ListQuery, listOf, pageOf } from "./lists.ts";
import { operation, SITE } from "./operation.ts";

const SHOWN = SETTINGS.filter(({ inApi }) => inApi);

const home_page_id = Id.nullable().describe("The page that is at / while it is live. Null for the posts.");
const page_fields = DeclaredFields.describe(
  "The custom fields of pages. Sending it replaces the list, and no value.",
);

const Site = z
  .object({
    id: Id,
    slug: z.string(),
    // Settings are only read here, so their lengths are nobody's concern.
    ...shapeOf(SHOWN.map(({ max, ...setting }) => setting)),
    url: z.string().describe("Where readers find it."),
    home_page_id,
    page_fields,
  })
  .meta({ id: "Site" });

const PublishState = z
  .object({
    state: z.enum(["publishing", "live", "failed"]),
    error: z.string().nullable().describe("Why the last publish failed."),
  })
  .meta({ id: "PublishState" });

const shown = ({ site, urls }: Caller): z.output<typeof Site> => ({
  ...site,
  ...valuesOf(SHOWN, site),
  page_fields: readDeclared(site.page_fields),
  url: urls.absolute("/"),
});

// Any token may learn which site it is for, and whether its changes have arrived.
export const sites = [
  operation({
    name: "listSites",
    method: "get",
    path: "/sites",
    summary: "List the one site that the token is for",
    scopes: SCOPE_NAMES,
    role: "contributor",
    query: ListQuery,
    answer: listOf(Site),
    run: (caller, { query }) => pageOf([caller], query.page, shown),
  }),
  operation({
    name: "getSite",
    method: "get",
    path: SITE,
    summary: "Read a site",
    scopes: SCOPE_NAMES,
    role: "contributor",
    answer: Site,
    run: async (caller) => shown(caller),
  }),
  operation({
    name: "updateSite",
    method: "patch",
    path: SITE,
    summary: "Choose the home page, or the custom fields of pages",
    scopes: ["update"],
    role: "editor",
    isSiteWide: true,
    body: z.strictObject({ home_page_id, page_fields }).partial(),
    answer: Site,
    run: (caller, { body: { page_fields, ...settings } }) =>
      siteTransaction(caller.db, caller.site, async (tx) => {
        const { site } = caller;
        if (page_fields) await declareFields(tx, site, { section_id: null }, "page_fields", page_fields);
        if ("home_page_id" in settings) await saveSettings(tx, site, settings);
        return shown({ ...caller, site: await siteById(tx, site.id) });
      }),
  }),
  operation({
    name: "getPublishState",
    method: "get",
    path: `${SITE}/publish-state`,
    summary: "Learn whether every change has been published",
    scopes: SCOPE_NAMES,
    role: "contributor",
    answer: PublishState,
    run: async ({ db, site }) => ({ error: null, ...(await publishState(db, site)) }),
  }),
];
