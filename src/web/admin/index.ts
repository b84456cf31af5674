import type { FastifyInstance } from "fastify";
import { ROLE_NAMES, type Role } from "../../content/sites/roles.ts";
import { memberSite } from "../../content/sites/site.ts";
import { idOf } from "../forms.ts";
import { HttpError } from "../http-errors.ts";
import { operator } from "../operator/index.ts";
import { describeCaller, openTo, refuseChangeIfSuspended, requireRouteRole } from "../roles.ts";
import { refuseForgeries } from "../security.ts";
import type { Routes, Services } from "../services.ts";
import { accountCredentials } from "./account/credentials.ts";
import { account } from "./account/index.ts";
import { accountTwoFactor } from "./account/two-factor.ts";
import { address } from "./address.ts";
import { apps } from "./apps/index.ts";
import { comments } from "./comments.ts";
import { dashboard } from "./dashboard.ts";
import { deploys } from "./deploys.ts";
import { domain } from "./domain.ts";
import { bookmarks } from "./entries/bookmarks.ts";
import { siteHistory } from "./entries/history.ts";
import { newsletters } from "./entries/newsletter-list.ts";
import { pages } from "./entries/pages.ts";
import { posts } from "./entries/posts.ts";
import { writingAids } from "./entries/writing-aids.ts";
import { guardForms } from "./forms/index.ts";
import { links } from "./links.ts";
import { media } from "./media/index.ts";
import { activity, members } from "./members.ts";
import { menus } from "./menus/index.ts";
import { messages } from "./messages.ts";
import { authors } from "./organise/authors.ts";
import { categories } from "./organise/categories.ts";
import { friends } from "./organise/friends.ts";
import { sections } from "./organise/sections.ts";
import { publishes } from "./publishes.ts";
import { redirects } from "./redirects.ts";
import { replace } from "./replace.ts";
import { rootFiles } from "./root-files.ts";
import { settings } from "./settings.ts";
import { joinAsNewcomer, joinAsUser } from "./sign-in/join.ts";
import { passwordReset } from "./sign-in/password-reset.ts";
import { requireSignIn, sessions } from "./sign-in/sessions.ts";
import { setup } from "./sign-in/setup.ts";
import { signUp } from "./sign-in/sign-up.ts";
import { sites } from "./sites.ts";
import { subscribers } from "./subscribers.ts";
import { theme } from "./theme/index.ts";
import { transfer } from "./transfer/index.ts";
import { visit } from "./visit.ts";
import { webhooks } from "./webhooks.ts";

const OPEN: Routes[] = [sessions, passwordReset, signUp, setup, joinAsNewcomer];
/** By the least role that may use them. A single route may differ, with `config: { role }`. */
const IN_A_SITE: Record<Role, Routes[]> = {
  contributor: [dashboard, visit, posts, writingAids, bookmarks, media, apps],
  author: [],
  editor: [
    pages,
    menus,
    categories,
    sections,
    authors,
    comments,
    friends,
    redirects,
    links,
    replace,
    publishes,
    newsletters,
  ],
  owner: [
    theme,
    transfer,
    settings,
    address,
    siteHistory,
    members,
    activity,
    domain,
    rootFiles,
    subscribers,
    deploys,
    messages,
    webhooks,
  ],
};

export const admin: Routes = async (app, services) => {
  refuseForgeries(app, services.config);
  guardForms(app, services);
  await mount(app, services, OPEN);
  await app.register(async (signedIn) => {
    requireSignIn(signedIn, services);
    describeCaller(signedIn, "user");
    await mount(signedIn, services, [
      account,
      accountCredentials,
      accountTwoFactor,
      operator,
      sites,
      joinAsUser,
    ]);
    await signedIn.register(async (site) => inASite(site, services), { prefix: "/sites/:siteID" });
  });
};

/** Ids, membership and role are checked here, once, for the whole prefix. */
async function inASite(app: FastifyInstance, services: Services): Promise<void> {
  app.addHook("onRequest", async (request) => {
    for (const [name, value] of Object.entries(request.params as Record<string, string>)) {
      if (/^id$|ID$/.test(name) && !/^\d{1,30}$/.test(value))
        throw new HttpError(400, "The id in this address is not a number.");
    }
    request.site = await memberSite(services.db, request.user, idOf(request, "siteID"));
    request.base = `/sites/${request.site.id}`;
    requireRouteRole(request);
    refuseChangeIfSuspended(request);
  });
  for (const role of ROLE_NAMES) {
    await app.register(async (scope) => {
      openTo(scope, role);
      await mount(scope, services, IN_A_SITE[role]);
    });
  }
}

/** Each in a scope of its own, so that one's hooks and body parsers stay its own. */
async function mount(app: FastifyInstance, services: Services, resources: Routes[]): Promise<void> {
  for (const routes of resources) await app.register(async (scope) => routes(scope, services));
}
