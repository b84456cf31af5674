import { expect, test } from "vitest";
import { addMember } from "../../../src/accounts/memberships.ts";
import { startSession } from "../../../src/accounts/sessions.ts";
import { ROLE_NAMES } from "../../../src/content/sites/roles.ts";
import { addFile } from "../../../src/media/add.ts";
import { MediaStore } from "../../../src/media/store.ts";
import { startDns } from "../../content/domains/support.ts";
import { startHost } from "../../import/importing.ts";
import { addBlog } from "../../support/blog.ts";
import { tokenFor } from "../api/client.ts";
import { attempt, keysFor, PICTURE, placesOf, rowsOf, startWithRoutes } from "./attempts.ts";
import { keepOneSection, recordsOf } from "./records.ts";
import { ADMIN, ANY_USER, API, MICROPUB, OPEN, OPERATOR } from "./routes.ts";
import { colleague } from "./team.ts";

/** These are no act worth a line in the activity log, or none as they are sent here. */
const LEAVES_NO_LINE =
  /\/(media\/(delete|descriptions)|(categories|authors)\/bulk|messages\/:id\/unread|autosave|presence|presence\/end|preview|markdown|root-files\/upload|settings\/delete|apps\/consent|indieauth\/\w+)$/;

/** In every text of the other site, and of the records that an author has no right to. */
const [SECRET, EDITORS] = ["hushhush", "editorsonly"];
const REFUSALS = [400, 404, 409, 422];

function linesOf(lines, prefix = "", more = {}) {
  return lines.map((line) => {
    const [route, options] = [line].flat();
    const [method, path] = route.split(" ");
    return { method, path: (prefix + path).replace(/(.)\/$/, "$1"), send: {}, ...more, ...options };
  });
}

const byRole = (table, prefix, more) =>
  ROLE_NAMES.flatMap((role) => linesOf(table[role] ?? [], prefix, { ...more, role }));
const IN_A_SITE = [
  ...byRole(API, "/api/v1/sites/:siteID", { byToken: true, stranger: 401, outsider: 404 }),
  ...byRole(MICROPUB, "/sites/:siteID", { byToken: true, stranger: 401, outsider: 403 }),
  ...byRole(ADMIN, "/sites/:siteID", { outsider: 404 }),
];

test("every route keeps out strangers, lesser roles and other sites", { timeout: 240_000 }, async () => {
  const bucket = await startHost((_, response) => response.writeHead(403).end());
  const env = {
    PRESSRUN_ALLOW_PRIVATE_ADDRESSES: "true",
    PRESSRUN_DNS_SERVER: (await startDns()).address,
    PRESSRUN_METRICS_TOKEN: "a-token-that-nobody-here-sends",
  };
  const { blog: ours, routes } = await startWithRoutes({ env, settings: { comments: true } });
  const outside = [OPEN, ANY_USER, OPERATOR].map((lines) => linesOf(lines));
  const covered = new Set([...IN_A_SITE, ...outside.flat()].map(({ method, path }) => `${method} ${path}`));
  expect(
    [...routes].filter((route) => !covered.has(route)),
    "Add these routes to test/web/roles/routes.ts, under whoever may use them. Its opening comment says how",
  ).toEqual([]);
  expect(
    [...covered].filter((route) => !routes.has(route)),
    "The server has no such routes",
  ).toEqual([]);

  const { db, server } = ours;
  const theirs = await addBlog(server, "theirs");
  await theirs.submit("/settings", { description: SECRET, comments: true });
  await ours.live();
  // From here on only requests change rows.
  await server.services.queue.stop(10_000);
  for (const blog of [ours, theirs]) {
    blog.bucketUrl = bucket.url;
    await addFile(db, new MediaStore(server.services.storage, blog.site), {
      name: "a.png",
      content: PICTURE,
    });
  }
  const members = [];
  for (const role of ROLE_NAMES) {
    const who = await colleague(ours, role, role);
    members.push(
      Object.assign(who, {
        name: role,
        role,
        secret: await tokenFor(who),
        own: recordsOf(ours, who, "ours"),
      }),
    );
  }
  const [contributor, author, editor, owner] = members;
  const writers = [contributor, author];
  const operator = Object.assign(await colleague(ours, "operator"), { name: "the operator" });
  await db.updateTable("users").set({ is_admin: 1 }).where("id", "=", operator.user.id).execute();
  const stranger = { name: "a stranger" };

  /** One record of each kind, for requests that must not change it. */
  async function oneOfEach(records) {
    const kept = {};
    for (const [name, make] of Object.entries(records)) {
      const key = await make();
      kept[name] = async () => key;
    }
    return kept;
  }
  const foreign = await oneOfEach(recordsOf(theirs, theirs, SECRET));
  const editors = await oneOfEach(recordsOf(ours, editor, EDITORS));
  const theirRows = await rowsOf(db, theirs);
  expect(JSON.stringify(theirRows)).toContain(SECRET);

  function check({ status, said, label }, wanted, mayKnow = false) {
    if (wanted) expect.soft([wanted].flat(), label).toContain(status);
    else expect.soft(status < 400, `${label} ${said.slice(-400)}`).toBe(true);
    const leak = new RegExp(`${SECRET}|${theirs.user.email}|${theirs.site.title}`).exec(said)?.[0];
    if (!mayKnow) expect.soft(leak, label).toBeUndefined();
  }
  function checkSignIn(answer) {
    check(answer, [303, 401]);
    expect.soft(answer.isSignIn, answer.label).toBe(true);
  }
  const below = (role) => members.slice(0, ROLE_NAMES.indexOf(role));

  // Those who may not: each is refused, and no row of anyone's changes.
  const allRows = await rowsOf(db);
  for (const route of IN_A_SITE) {
    const [theirKeys, editorsKeys] = [await keysFor(route, foreign), await keysFor(route, editors)];
    checkSignIn(await attempt(route, stranger, theirs, theirKeys));
    check(await attempt(route, owner, theirs, theirKeys), route.outsider);
    if (!route.byToken) check(await attempt(route, operator, theirs, theirKeys), 404);
    else checkSignIn(await attempt(route, { name: "a cookie", token: theirs.token }, theirs, theirKeys));
    for (const who of below(route.role)) check(await attempt(route, who, ours, editorsKeys), 403);

    const [{ record = "" } = {}] = placesOf(route).filter(({ record }) =>
      /^(post|trashedPost|file$|token)/.test(record),
    );
    for (const who of record && !route.shared ? writers : []) {
      const answer = await attempt(route, who, ours, editorsKeys);
      check(answer, record === "token" ? 404 : 403);
      expect.soft(answer.said, answer.label).not.toContain(EDITORS);
    }
  }
  const [open, anyUser, forOperator] = outside;
  for (const route of [...anyUser, ...forOperator]) {
    const keys = {
      ...(await keysFor(route, foreign)),
      ...(/users/.test(route.path) && { ":id": theirs.user.id }),
    };
    checkSignIn(await attempt(route, stranger, theirs, keys));
    if (forOperator.includes(route))
      for (const who of members) check(await attempt(route, who, theirs, keys), 403);
  }
  expect(await rowsOf(db)).toEqual(allRows);

  // Those who may: it works, so the refusals were no accident. With another site's record in any one place, it does not.
  async function use(route, who, records) {
    const keys = await keysFor(route, records);
    for (const { name, record } of placesOf(route).filter(({ record }) => !/^(version|slug)$/.test(record))) {
      // A role cannot matter here, so the highest stands for all.
      if (who !== owner) break;
      const answer = await attempt(route, who, ours, { ...keys, [name]: await foreign[record]() });
      check(answer, name.startsWith(":") ? 404 : (route.foreign ?? REFUSALS));
    }
    const extra = { site_id: theirs.site.id, siteID: theirs.site.id, user_id: theirs.user.id };
    const log = db
      .selectFrom("activities")
      .selectAll()
      .where("site_id", "=", ours.site.id)
      .orderBy("id", "desc");
    const last = await log.limit(1).executeTakeFirst();
    const answer = await attempt(route, who, ours, keys, extra);
    check(answer, route.status, who === operator);
    return { ...answer, logged: await log.where("id", ">", last.id).executeTakeFirst() };
  }
  async function signedIn(who) {
    return Object.assign(who, { token: await startSession(db, who.user) });
  }
  for (const route of [...open, ...anyUser]) {
    if (open.includes(route)) await use(route, stranger, owner.own);
    for (const who of members) await use(route, await signedIn(who), who.own);
  }
  for (const route of forOperator) await use(route, operator, owner.own);
  for (const who of members) await signedIn(who);

  for (const route of IN_A_SITE) {
    if (route.method === "POST" && route.path.endsWith("/sections")) await keepOneSection(ours);
    for (const who of members.slice(below(route.role).length)) {
      const { said, label, status, logged } = await use(route, who, who.own);
      if (writers.includes(who)) expect.soft(said, label).not.toContain(`${EDITORS} post`);
      if (route.method === "GET" || status >= 400 || LEAVES_NO_LINE.test(route.path)) continue;
      expect.soft(logged?.user_id, `${label}. Use editSite(), or call record()`).toBe(who.user.id);
      if (route.path.endsWith("/leave")) await addMember(db, ours.site, who.user, who);
    }
  }
  expect(await rowsOf(db, theirs)).toEqual(theirRows);
});
