// Every route of the server, with who may use it and a request that it accepts. isolation.test.ts tries them.
//
// A line is "METHOD path", or that and some of:
//   send     its fields, or for a GET its query. `own("category")` stands for a record of records.ts, and
//            is also tried with another site's. A function is called for each request.
//   file     makes [name, bytes] for a multipart part named `file`
//   json     the fields are sent as JSON, as they always are to /api/v1
//   id       the record that `:id` names, if not the one in `NAMED_AFTER`
//   status   the answer to those who may use it, if that is a refusal
//   foreign  the answer to another site's record in `send`, if the route passes over it
//   shared   an author or a contributor may use it on others' records too
import { zipSync } from "fflate";
import { APP, unique } from "./records.ts";

export class Own {
  constructor(record, spell) {
    Object.assign(this, { record, spell });
  }
}

const own = (record, spell = (key) => key) => new Own(record, spell);
const list = (record) => own(record, (id) => [id]);
const upload = { file: (picture) => [`${unique()}.png`, picture] };
const filed = { category_ids: list("category"), section_id: own("section"), cover: own("fileName") };
const consent = { ...APP, scope: "read" };
const target = ({ bucketUrl }) => bucketUrl;
const bucket = {
  kind: "s3",
  endpoint: target,
  region: "here",
  bucket: unique,
  schedule: "manual",
  access_key: "a",
  secret_key: "b",
};
const hook = { url: ({ bucketUrl }) => `${bucketUrl}/${unique()}` };
const zip = () => ["made.zip", zipSync({ "static/a.css": Buffer.from("a{}") })];

const entry = (kind, send, trashed) => [
  `GET /${kind}s`,
  `GET /${kind}s/new`,
  `GET /choices/${kind}s`,
  [`GET /${kind}s/:id`, { send: { copy: own("copy") }, foreign: 200 }],
  [`POST /${kind}s`, { send }],
  [`POST /${kind}s/:id`, { send }],
  [`POST /${kind}s/autosave`, { send: { title: "Typed", guid: unique } }],
  [`POST /${kind}s/:id/autosave`, { send: { ...send, copy: own("copy") }, foreign: 200 }],
  [`POST /${kind}s/:id/discard`, { send: { copy: own("copy") }, foreign: 303 }],
  [`POST /${kind}s/preview`, { send }],
  [`POST /${kind}s/:id/preview`, { send }],
  `GET /${kind}s/:id/revisions`,
  `POST /${kind}s/:id/revisions/:versionID/restore`,
  `GET /${kind}s/:id/shares`,
  `POST /${kind}s/:id/shares/:linkID/delete`,
  `POST /${kind}s/:id/duplicate`,
  `POST /${kind}s/:id/presence`,
  `POST /${kind}s/:id/presence/end`,
  `POST /${kind}s/:id/delete`,
  [`POST /${kind}s/:id/restore`, { id: trashed }],
  [`POST /${kind}s/:id/purge`, { id: trashed }],
];
const records = (plural, send) => [
  `GET /${plural}`,
  `GET /${plural}/new`,
  `GET /${plural}/:id`,
  [`POST /${plural}`, { send }],
  [`POST /${plural}/:id`, { send }],
  `POST /${plural}/:id/delete`,
];
const apiChanges = (plural, send) => [
  [`POST /${plural}`, { send }],
  [`PATCH /${plural}/:id`, { send }],
  `DELETE /${plural}/:id`,
];
const catalogue = (plural, record) => [
  `GET /${plural}/:id/merge`,
  [`POST /${plural}/bulk`, { send: { action: "delete", ids: list(record) } }],
  [`POST /${plural}/bulk`, { send: { action: "merge", ids: list(record), into: own(record) } }],
];
const apiEntry = (kind, send, trashed) => [
  `GET /${kind}s`,
  [`POST /${kind}s`, { send }],
  `GET /${kind}s/:id`,
  [`PATCH /${kind}s/:id`, { send }],
  `DELETE /${kind}s/:id`,
  [`POST /${kind}s/:id/restore`, { id: trashed }],
  [`POST /${kind}s/:id/purge`, { id: trashed }],
];

/** Under /sites/:siteID, for a signed-in member, by the least role. They are used in this order. */
export const ADMIN = {
  contributor: [
    "GET /",
    ...entry("post", { title: unique, ...filed }, "trashedPost"),
    ["GET /posts", { send: { category: own("category"), section: own("section") }, foreign: 200 }],
    ["POST /posts", { send: { title: unique, guid: own("postGuid") }, foreign: 303 }],
    ["POST /posts/bulk", { send: { post_ids: list("post"), action: own("category", (id) => `file:${id}`) } }],
    [
      "POST /posts/bulk",
      { send: { post_ids: list("post"), action: own("section", (id) => `section:${id}`) } },
    ],
    ["GET /posts", { send: { author: own("author") }, foreign: 200 }],
    [
      "GET /slug",
      { send: { title: "A", id: own("post"), section_id: own("section") }, foreign: 200, shared: true },
    ],
    ["POST /bookmarks", { send: { url: "/no-such-page/" }, status: 422 }],
    ["POST /markdown", { send: { body: "Text" } }],
    "GET /linkable",
    "GET /posts/:id/newsletter",
    ["GET /visit", { send: { path: "/posts/" } }],
    "GET /choices/filing",
    "GET /choices/categories",
    "GET /choices/authors",
    "GET /choices/sections",
    "GET /publishes/state",
    "GET /media",
    ["POST /media", upload],
    ["GET /media/:id", { shared: true }],
    ["GET /media/files/:name", { shared: true }],
    ["POST /media/:id", { send: { alt: "Alt" } }],
    "POST /media/:id/delete",
    ["POST /media/:id/rename", { send: { name: unique } }],
    ["POST /media/:id/replace", upload],
    ["POST /media/delete", { send: { media_ids: list("file") } }],
    "POST /media/descriptions",
    "GET /settings/all",
    "GET /apps",
    ["POST /apps", { send: { name: "App", scopes: "read" } }],
    "POST /apps/:id/delete",
    "GET /profile",
    ["POST /profile", { send: { biography: unique, picture: own("fileName") }, shared: true }],
    ["GET /indieauth/authorize", { send: consent }],
    ["POST /apps/consent", { send: { ...consent, answer: "allow", scopes: "read" } }],
    "GET /members",
    "POST /members/leave",
  ],
  author: [
    "POST /posts/:id/shares",
    ["POST /posts/:id/newsletter/cancel", { id: "postToMail" }],
    ["POST /posts/:id", { send: { status: "published" } }],
    ["POST /posts/bulk", { send: { post_ids: list("post"), action: "publish" } }],
  ],
  editor: [
    "POST /pages/:id/shares",
    "GET /newsletters",
    ...["/posts", "/posts/:id"].flatMap((path) => [
      [`POST ${path}/newsletter/preview`, { send: { title: unique, ...filed } }],
      [`POST ${path}/newsletter/test`, { status: 422 }],
    ]),
    ["GET /posts/:id/send-back", { id: "postInReview" }],
    ["POST /posts/:id/send-back", { id: "postInReview", send: { note: "Shorter, please." } }],
    ["POST /posts/:id", { send: { byline_id: own("author") } }],
    ["POST /posts/bulk", { send: { post_ids: list("post"), action: own("author", (id) => `author:${id}`) } }],
    ...entry("page", { title: unique, og_image: own("fileName") }, "trashedPage"),
    ["POST /pages/reorder", { json: true, send: { page_ids: own("pageOrder") } }],
    ...records("categories", { name: unique }),
    ["POST /categories/:id/merge", { send: { into: own("category") } }],
    ...catalogue("categories", "category"),
    ...records("sections", { title: unique }),
    ...["/pages", "/sections/:id"].flatMap((owner) => [
      `GET ${owner}/fields`,
      `GET ${owner}/fields/edit`,
      [`POST ${owner}/fields`, { send: { label: unique, type: "text" } }],
      [`POST ${owner}/fields/move`, { send: { up: "none" }, status: 404 }],
      [`POST ${owner}/fields/delete`, { status: 404 }],
    ]),
    "GET /sections/:id/order",
    ["POST /sections/:id/order", { send: { post_ids: list("post") }, status: 409, foreign: 409 }],
    ...records("authors", { name: unique, picture: own("fileName") }),
    ["POST /authors/:id/merge", { send: { into: own("author") } }],
    ...catalogue("authors", "author"),
    ...records("friends", { name: "Bo", url: "https://bo.example/", picture: own("fileName") }),
    ["POST /friends/reorder", { json: true, send: { friend_ids: own("friendOrder") } }],
    "GET /menus",
    "GET /menus/choices",
    ["POST /menus/main", { json: true, send: { items: own("page", (page_id) => [{ page_id }]) } }],
    ["POST /menus/footer", { send: { kind: "category", target: own("category") } }],
    "GET /comments",
    ["POST /comments", { send: { comment_ids: list("comment"), decision: "delete" }, foreign: 303 }],
    ...["approve", "spam", "delete"].map((decision) => `POST /comments/:id/${decision}`),
    "POST /comments/spam/empty",
    "GET /comments/:id/reply",
    ["POST /comments/:id/reply", { send: { author: "Us", body: "Thanks" } }],
    "GET /redirects",
    ["POST /redirects", { send: { source: () => `/${unique()}/`, target: "https://bo.example/" } }],
    "POST /redirects/:id/delete",
    "GET /links",
    ["GET /replace", { send: { find: "post", with: "note" } }],
    ["POST /replace", { send: { find: " post", with: " post, too" } }],
    ["POST /replace/:id/undo", { id: "replacement" }],
    "GET /views",
    "GET /publishes",
    "POST /publishes",
  ],
  owner: [
    "GET /messages",
    ["POST /messages", { send: { message_ids: list("message"), action: "delete" }, foreign: 303 }],
    "GET /messages/:id",
    ...["unread", "delete"].map((action) => `POST /messages/:id/${action}`),
    "GET /design",
    ["POST /design/preview", { send: { logo: own("fileName") } }],
    ["POST /design", { send: { logo: own("fileName") } }],
    "GET /theme",
    ...["files", "files/new", "thumbnail", "download"].map((path) => `GET /theme/:theme/${path}`),
    ["POST /theme/:theme/files", { send: { path: "static/b.css", source: "b{}" } }],
    ["POST /theme/:theme/files/reset", { send: { path: "static/a.css" } }],
    ["POST /theme/:theme/files/delete", { send: { path: "static/a.css" } }],
    ...["publish", "preview", "discard", "reset", "delete"].map((path) => `POST /theme/:theme/${path}`),
    ["POST /theme/upload", { file: zip }],
    ["POST /theme/options", { send: { option_logo: own("fileName") } }],
    ["POST /theme/options/preview", { send: { option_logo: own("fileName") } }],
    ["POST /theme", { send: { theme: own("theme") } }],
    "GET /transfer",
    "GET /transfer/imports/:id",
    ["GET /transfer/imports/:id/sample", { status: 404 }],
    "GET /transfer/reports/:id",
    "GET /transfer/reports/:id/undo",
    "POST /transfer/reports/:id/undo",
    "POST /transfer/imports/:id/confirm",
    "POST /transfer/imports/:id/cancel",
    ["POST /transfer/imports", { file: zip }],
    "GET /transfer/export.zip",
    "GET /transfer/published.zip",
    ["POST /members", { send: { email: "new@example.org" } }],
    ["POST /members/:id", { send: { role: "editor" } }],
    "POST /members/:id/delete",
    "POST /invitations/:id/delete",
    "GET /activity",
    "GET /domain",
    ["POST /domain", { send: { domain: "ours.example" } }],
    ["POST /domain/check", { status: 422 }],
    "POST /domain/delete",
    "GET /subscribers",
    "GET /subscribers.csv",
    "GET /subscribers/import",
    ["POST /subscribers/import", { file: () => ["list.csv", Buffer.from(`${unique()}@example.org`)] }],
    "POST /subscribers/:id/approve",
    "POST /subscribers/:id/delete",
    "GET /root-files",
    "GET /root-files/new",
    ["GET /root-files/:id", { id: "rootFile" }],
    ["POST /root-files", { send: { path: () => `${unique()}.txt`, content: "Ours" } }],
    ["POST /root-files/:id", { id: "rootFile", send: { content: "Ours" } }],
    ["POST /root-files/:id/delete", { id: "rootFile" }],
    ["POST /root-files/upload", upload],
    "GET /deploys",
    "GET /deploys/state",
    ["GET /deploys/new", { send: { kind: "s3" } }],
    "GET /deploys/:id",
    ["POST /deploys", { send: bucket }],
    ["POST /deploys/:id", { send: bucket }],
    ["POST /deploys/test", { send: bucket, status: 422 }],
    ["POST /deploys/:id/test", { send: bucket, status: 422 }],
    "POST /deploys/:id/run",
    "POST /deploys/:id/keep",
    "POST /deploys/:id/delete",
    "GET /webhooks",
    "GET /webhooks/:id",
    ["POST /webhooks", { send: hook }],
    ["POST /webhooks/:id", { send: hook }],
    ["POST /webhooks/:id/test", { status: 422 }],
    ...["renew", "pause", "resume", "keep", "delete"].map((act) => `POST /webhooks/:id/${act}`),
    "POST /webhooks/:id/deliveries/:deliveryID",
    "POST /history/clear",
    "GET /settings",
    "GET /settings/storage",
    "GET /settings/address",
    ["POST /settings/address", { send: { slug: "moved" } }],
    ["POST /settings", { send: { description: "Ours" } }],
    ["POST /settings/delete", { send: { confirmation: "moved" } }],
  ],
};

/** Under /api/v1/sites/:siteID, for a member's token. */
export const API = {
  contributor: [
    "GET /",
    "GET /publish-state",
    "GET /sections",
    "GET /sections/:id",
    ...apiEntry("post", { title: unique, ...filed }, "trashedPost"),
    ["GET /posts", { send: { category_id: own("category"), section_id: own("section") }, foreign: 200 }],
    "GET /categories",
    "GET /categories/:id",
    "GET /media",
    ["POST /media", upload],
    ["GET /media/:id", { shared: true }],
    ["PATCH /media/:id", { send: { alt: "Alt" } }],
    "DELETE /media/:id",
  ],
  editor: [
    ["PATCH /", { send: { home_page_id: own("page") } }],
    "GET /stats",
    "GET /authors",
    ["PATCH /posts/:id", { send: { byline_id: own("author") } }],
    ...apiEntry("page", { title: unique, og_image: own("fileName") }, "trashedPage"),
    ...apiChanges("categories", { name: unique }),
    ["POST /categories/:id/merge", { send: { into: own("category") } }],
    ...apiChanges("sections", { title: unique }),
    "GET /sections/:id/order",
    ["PATCH /sections/:id/order", { send: { post_ids: [1] }, status: 409 }],
    "GET /authors/:id",
    ...apiChanges("authors", { name: unique, picture: own("fileName") }),
    ["POST /authors/:id/merge", { send: { into: own("author") } }],
    "GET /redirects",
    "GET /redirects/:id",
    ...apiChanges("redirects", { source: () => `/${unique()}/`, target: "https://bo.example/" }),
    "GET /menus",
    ...["main", "footer"].flatMap((name) => [
      `GET /menus/${name}`,
      [`PATCH /menus/${name}`, { send: { items: own("page", (page_id) => [{ page_id }]) } }],
      `DELETE /menus/${name}`,
    ]),
  ],
};

/** Under /sites/:siteID, for a member's token. */
export const MICROPUB = {
  contributor: [
    ["GET /micropub", { send: { q: "source" } }],
    ["GET /micropub", { send: { q: "source", url: own("postUrl") } }],
    ["POST /micropub", { send: { content: "Hello" } }],
    ["POST /micropub", { send: { action: "delete", url: own("postUrl") } }],
    [
      "POST /micropub",
      { json: true, send: { action: "update", url: own("postUrl"), replace: { name: ["New"] } } },
    ],
    ["POST /micropub/media", upload],
    "GET /indieauth/token",
  ],
};

const refused = (status, ...routes) => routes.map((route) => [route, { status }]);

/** For anyone. */
export const OPEN = [
  "GET /healthz",
  "GET /api/v1/openapi.json",
  "GET /help",
  "GET /login",
  "POST /logout",
  "POST /join/switch",
  "GET /reset",
  ...refused(401, "GET /metrics"),
  ...refused(404, "GET /tls-check"),
  ...refused(422, "POST /login", "POST /login/code"),
  ...refused(
    404,
    "GET /assets/*",
    "GET /static/*",
    "GET /fonts/*",
    "GET /help/*",
    "GET /_preview/*",
    "GET /sites/:siteID/micropub/media/:key/:name",
    "GET /setup",
    "POST /setup",
    "POST /join",
  ),
  ...refused(404, "GET /signup", "POST /signup", "GET /signup/finish", "POST /signup/finish"),
  ...refused(404, "POST /reset", "GET /reset/new", "POST /reset/new"),
  ["GET /join", { status: [303, 404] }],
  ...refused(403, "GET /subscribe/:slug", "POST /subscribe/:slug", "GET /subscribe/:slug/sent"),
  ...refused(403, "GET /subscribe/:slug/confirm", "POST /subscribe/:slug/confirm"),
  ...refused(404, "GET /unsubscribe/:token", "POST /unsubscribe/:token"),
  "GET /contact/:slug",
  ["GET /contact/:slug/sent", { send: { entry: own("contactGuid") }, foreign: 200 }],
  [
    "POST /contact/:slug",
    {
      send: { entry: own("contactGuid"), name: "Bo", email: "bo@bo.example", message: unique },
      foreign: 403,
    },
  ],
  "GET /comment/:slug",
  ["GET /comment/:slug/sent", { send: { entry: own("publicGuid") }, foreign: 200 }],
  ["POST /comment/:slug", { send: { entry: own("publicGuid"), author: "Bo", body: unique }, foreign: 403 }],
  "GET /sites/:siteID/indieauth/metadata",
  ["POST /sites/:siteID/indieauth/authorize", { send: { ...APP, code: own("code") } }],
  ["POST /sites/:siteID/indieauth/token", { send: { ...APP, code: own("code") } }],
  ["POST /sites/:siteID/indieauth/token", { send: { token: own("secret") }, foreign: 200 }],
  ...["/api/v1/*", "/sites/:siteID/micropub", "/sites/:siteID/micropub/*", "/sites/:siteID/indieauth/*"].map(
    (path) => `OPTIONS ${path}`,
  ),
];

/** For whoever is signed in, or has a token. */
export const ANY_USER = [
  "GET /",
  "GET /sites",
  "GET /api/v1/sites",
  "GET /sites/new",
  ["POST /sites", { send: { title: unique } }],
  ...refused(
    404,
    "GET /join/accept",
    "POST /join/accept",
    "GET /account/email/confirm",
    "POST /account/email/confirm",
  ),
  ...["", "/password", "/email", "/two-factor"].map((path) => `GET /account${path}`),
  ["POST /account/name", { send: { name: unique } }],
  "POST /account/notices",
  ["POST /account/editor", { json: true, send: { mode: "source" } }],
  ["POST /account/sessions/end", { send: { session: own("session") }, foreign: 303 }],
  "POST /account/sessions/end-others",
  ...refused(
    422,
    ...["password", "email", "two-factor", "two-factor/codes", "two-factor/off"].map(
      (path) => `POST /account/${path}`,
    ),
  ),
];

export const OPERATOR = [
  ...["", "/users", "/users/:id", "/sites", "/sites/:id", "/queue", "/failures", "/policy", "/requests"].map(
    (path) => `GET /operator${path}`,
  ),
  "GET /operator/activity",
  "GET /operator/users/new",
  ["POST /operator/users", { send: { email: "added@example.org" } }],
  "POST /operator/users/:id/reset-link",
  ["POST /operator/users/:id/two-factor-off", { status: 422 }],
  ["POST /operator/sites/:id/hand-over", { send: { email: "added@example.org" } }],
  "POST /operator/policy",
  ["POST /operator/sites/:id/rename", { status: 422 }],
  "GET /operator/backups",
  "POST /operator/backups",
  ["GET /operator/backups/sites", { status: 404 }],
  ["GET /operator/backups/restore", { status: 404 }],
  ["POST /operator/backups/restore", { status: 404 }],
  ["POST /operator/sites/:id/newsletter-cap", { send: { max_newsletter_mails: 1 } }],
  "POST /operator/requests/:id/approve",
  "POST /operator/requests/:id/delete",
  ...["users", "sites"].flatMap((plural) => [
    [`POST /operator/${plural}/:id/quota`, { send: { max_sites: 1, max_storage_mb: 1 } }],
    [`POST /operator/${plural}/:id/suspend`, { send: { reason: "Spam" } }],
    `POST /operator/${plural}/:id/unsuspend`,
    [`POST /operator/${plural}/:id/delete`, { status: 422 }],
  ]),
  "GET /domains",
  "POST /domains/:id/approve",
  "POST /domains/:id/delete",
];
