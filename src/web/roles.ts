import type { FastifyInstance, FastifyRequest } from "fastify";
import { hasRole, type Role, requireRole, type SiteView } from "../content/sites/roles.ts";
import { refuseIfSuspended } from "../content/sites/suspension.ts";

type CallerKind = "user" | "operator" | "token";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The least role, where it is not that of the route's resource. */
    role?: Role;
    /** Whom the route's own hooks let in, for the reference. Without this or a role, anyone. */
    caller?: CallerKind;
    /** It settles who has access, which a suspension must not freeze. */
    whileSuspended?: boolean;
  }
}

export const WHILE_SUSPENDED = { config: { whileSuspended: true } };

/** By the path under a site, such as `settings`. Filled as routes are added. */
const pageRoles = new Map<string, Role>();

/** Gives the routes of `app` their least role, unless they state their own. */
export function openTo(app: FastifyInstance, least: Role): void {
  app.addHook("onRoute", (route) => {
    const role = route.config?.role ?? least;
    route.config = { ...route.config, role };
    if (route.method === "GET") pageRoles.set(route.routePath.slice(1), role);
  });
}

/** Records whom the routes of `app` are for. It checks nothing, so call it beside the hook that does. */
export function describeCaller(app: FastifyInstance, caller: CallerKind): void {
  app.addHook("onRoute", (route) => {
    route.config = { ...route.config, caller };
  });
}

/** A suspended site can be read, and access to it can be taken away. */
export function refuseChangeIfSuspended({ site, method, routeOptions }: FastifyRequest): void {
  if (!["GET", "HEAD"].includes(method) && !routeOptions.config.whileSuspended) refuseIfSuspended(site);
}

/** A route that was given no role is for owners. */
export function requireRouteRole({ site, routeOptions }: FastifyRequest): void {
  requireRole(site, routeOptions.config.role ?? "owner");
}

/** Whether a link to this path under the site would lead anywhere for this member. */
export function mayVisit(site: SiteView, path: string): boolean {
  return hasRole(site, pageRoles.get(path) ?? "owner");
}
