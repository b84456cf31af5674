import { readFileSync } from "node:fs";
import view from "@fastify/view";
import { Eta } from "eta";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { counted, inUnits } from "../amounts.ts";
import { describeProgress } from "../build/messages.ts";
import { siteUrl } from "../content/addresses.ts";
import { pendingCommentCount } from "../content/comments/comments.ts";
import { readInstallation } from "../content/installation.ts";
import { isHostedHere } from "../content/previews/visits.ts";
import { describeLeft, leftTargetsOf } from "../content/sites/left-targets.ts";
import { aRole, hasRole } from "../content/sites/roles.ts";
import { sitesOf } from "../content/sites/site.ts";
import { suspensionOf } from "../content/sites/suspension.ts";
import { directionOf } from "../markdown/direction.ts";
import { packagePath } from "../package.ts";
import { publishState } from "../publish/state.ts";
import { formatDate } from "../themes/dates.ts";
import type { Instant } from "../time.ts";
import { AdminCookie } from "./cookies.ts";
import { helpFor } from "./help/topics.ts";
import { navigationOf } from "./navigation.ts";
import { pageLinks, withQuery } from "./page-links.ts";
import { assetUrl } from "./public/assets.ts";
import { mayVisit } from "./roles.ts";
import { policyFor } from "./security.ts";
import type { Services } from "./services.ts";
import { siteNotices } from "./site-notices.ts";

declare module "fastify" {
  interface FastifyReply {
    /** Renders an admin page, with what its layout needs. */
    page(view: string, data?: object): Promise<FastifyReply>;
    /** Ends a form: a 303 to `url`, where `notice` is shown once. */
    done(url: string, notice?: string): FastifyReply;
  }
}

const SITES_IN_SWITCHER = 12;
const icons = new Map<string, string>();

export async function registerViews(app: FastifyInstance, services: Services): Promise<void> {
  const root = packagePath("views");
  await app.register(view, {
    engine: { eta: new Eta({ views: root, cache: true }) },
    root,
    viewExt: "eta",
    production: true,
    defaultContext: {
      aRole,
      asset: assetUrl,
      icon,
      isOn,
      counted,
      directionOf,
      inUnits,
      pageLinks,
      withQuery,
      reloads: services.config.reloads,
    },
  });

  const notices = new AdminCookie(services.config, "notice");
  app.decorateReply("done", function (this: FastifyReply, url: string, notice?: string) {
    if (notice) notices.set(this, [...notice].slice(0, 300).join(""), 60);
    return this.redirect(url, 303);
  });
  // An open editor posts every few seconds. What an open tab only polls for is no sign of a member.
  app.addHook("onResponse", async ({ method, site }) => {
    if (site && method === "POST") services.queue.expectMember(site);
  });
  app.decorateReply("page", async function (this: FastifyReply, name: string, data: object = {}) {
    const { request } = this;
    if (request.site) services.queue.expectMember(request.site);
    const notice = notices.take(this);
    const siteHost = request.site && `${request.site.slug}.${services.config.sitesDomain}`;
    this.header("content-security-policy", policyFor(name, siteHost));
    const frame = request.site ? await siteFrame(request, services) : { when: datesIn("UTC") };
    const isAnswer = request.method === "POST";
    const { url, user } = request;
    return this.view(name, { url, user, notice, isAnswer, guideUrl: helpFor(name, url), ...frame, ...data });
  });
}

/** What every page under a site shows around its content. */
async function siteFrame(request: FastifyRequest, services: Services): Promise<object> {
  const { db } = services;
  const { site, base, user } = request;
  return {
    site,
    base,
    navigation: navigationOf(site, request.url),
    sites: await sitesOf(db, user, SITES_IN_SWITCHER),
    pendingComments: hasRole(site, "editor") ? await pendingCommentCount(db, site) : 0,
    leftTargets: hasRole(site, "owner") ? await leftTargetsOf(db, site) : [],
    describeLeft,
    when: datesIn(site.timezone),
    ...(await publishStatus(request, services)),
  };
}

export async function publishStatus({ site }: FastifyRequest, { db }: Services): Promise<object> {
  const publish = await publishState(db, site);
  const progress = publish.state === "publishing" && publish.progress;
  const home = siteUrl(await readInstallation(db), site);
  const visitUrl = (url: string) =>
    withQuery(`/sites/${site.id}/visit`, { path: url.slice(home.length - 1) });
  return {
    suspension: suspensionOf(site),
    mayVisit: (path: string) => mayVisit(site, path),
    siteUrl: home,
    visitUrl,
    // For what is live, where readers get it.
    viewUrl: (await isHostedHere(db, site)) ? visitUrl : (url: string) => url,
    publish: {
      ...publish,
      notices: await siteNotices(db, site),
      progress: progress && { ...progress, text: describeProgress(progress) },
    },
  };
}

function datesIn(timezone: string): (instant: Instant, pattern?: string) => string {
  return (instant, pattern = "%-d %b %Y") =>
    formatDate(Date.parse(instant), pattern, { language: "en", timezone });
}

/** A Bootstrap icon as inline SVG, hidden from screen readers. */
function icon(name: string): string {
  const svg =
    icons.get(name) ??
    readFileSync(packagePath(`dist/icons/${name}.svg`), "utf8").replace("<svg ", '<svg aria-hidden="true" ');
  icons.set(name, svg);
  return svg;
}

/** Whether a checkbox is ticked, by a stored flag or by what its form sent. */
function isOn(value: unknown): boolean {
  return [1, true, "true"].includes([value].flat().at(-1) as string);
}
