// Writes docs/reference/routes.md from the routes that Fastify was told of.
import { ROLE_NAMES } from "../../src/content/sites/roles.ts";

const SITE = "/sites/:siteID";
/** All but OPTIONS, which only answers browsers' preflights. */
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const API = `/api/v1${SITE}`;

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}

/** Paths with the same methods share a line. A backslash is Markdown's line break. */
function spell(routes) {
  const paths = groupBy(routes, ({ path }) => path);
  const methodsOf = ([, same]) =>
    METHODS.filter((one) => same.some(({ method }) => method === one)).join("/");
  return groupBy(paths, methodsOf)
    .sort(([a], [b]) => Number(b.startsWith("GET")) - Number(a.startsWith("GET")))
    .map(([methods, same]) => `${methods} ${same.map(([path]) => `\`${path}\``).join(", ")}`)
    .join("\\\n  ");
}

/** An item for each first word of a path. Those with only a path or two share the last. */
function list(routes, prefix = "") {
  const inside = routes
    .map((route) => ({ ...route, path: route.path.slice(prefix.length) || "/" }))
    .sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  const resources = groupBy(inside, ({ path }) => path.split(/[/.]/)[1]).map(([, same]) => same);
  const isSmall = (same) => new Set(same.map(({ path }) => path)).size < 3;
  return [...resources.filter((same) => !isSmall(same)), resources.filter(isSmall).flat()]
    .filter((same) => same.length > 0)
    .map((same) => `- ${spell(same)}`)
    .join("\n");
}

function byRole(routes, prefix) {
  return ROLE_NAMES.map((role) => [role, routes.filter(({ config }) => config.role === role)])
    .filter(([, own]) => own.length > 0)
    .map(([role, own]) => `### ${role[0].toUpperCase()}${role.slice(1)}\n\n${list(own, prefix)}`)
    .join("\n\n");
}

function partOf({ path, config }) {
  if (path.startsWith(API)) return "api";
  if (config.role && config.caller === "user") return "site";
  if (path.startsWith(SITE)) return "apps";
  return config.caller ?? "open";
}

export function routesPage(routes) {
  const answering = routes.filter(({ method }) => METHODS.includes(method));
  const { site, api, apps, operator, user, token, open } = Object.fromEntries(groupBy(answering, partOf));
  return `# Routes

Each route stands under the least [role](../guides/people.md) that may use it. Contributors and authors change only
their own posts and files, and publishing takes an author. [Scripting](scripting.md#forms) has the forms' fields.

## A site's admin

These are under \`${SITE}\`.

${byRole(site, SITE)}

## The API

These are under \`${API}\`, and take [a token](api.md#tokens). So does ${spell(token)}.

${byRole(api, API)}

## Writing apps

[Micropub](micropub.md) is under \`${SITE}\`.

${list(apps, SITE)}

## Operators

${list(operator)}

## Anyone signed in

${list(user)}

## Without signing in

Some of these ask for a secret link or a token instead.

${list(open)}
`;
}
