// Makes the records that routes name, for the isolation test.
import { randomUUID } from "node:crypto";
import { issueCode } from "../../../src/accounts/authorizations.ts";
import { addMember } from "../../../src/accounts/memberships.ts";
import { insertComment } from "../../../src/content/comments/comments.ts";
import { findEntry } from "../../../src/content/entries/entry.ts";
import { pagesOf } from "../../../src/content/entries/pages.ts";
import { friendsOf } from "../../../src/content/friends.ts";
import { shareEntry } from "../../../src/content/previews/links.ts";
import { lastReplacement } from "../../../src/content/replace/apply.ts";
import { installTheme } from "../../../src/content/themes/themes.ts";
import { blankReport, storedReport } from "../../../src/import/report.ts";
import { addBlog } from "../../support/blog.ts";
import { tokenFor } from "../api/client.ts";

export const APP = { client_id: "https://app.example/", redirect_uri: "https://app.example/back" };

export const unique = () => `n${randomUUID().slice(0, 8)}`;

/** The record that a path's parameter names, by the word before it. */
export const NAMED_AFTER = {
  apps: "token",
  authors: "author",
  categories: "category",
  comment: "slug",
  comments: "comment",
  deliveries: "delivery",
  contact: "slug",
  deploys: "target",
  domains: "domain",
  files: "fileName",
  friends: "friend",
  imports: "upload",
  invitations: "invitation",
  media: "file",
  members: "member",
  messages: "message",
  pages: "page",
  posts: "post",
  redirects: "redirect",
  reports: "import",
  requests: "request",
  revisions: "version",
  sections: "section",
  shares: "link",
  sites: "site",
  subscribe: "slug",
  subscribers: "subscriber",
  theme: "theme",
  // Any text that is no token: a real one is meant to work for whoever has it.
  unsubscribe: "slug",
  users: "user",
  webhooks: "webhook",
};

/** Each makes a new record in `owner`'s site, as `who` where that matters, and gives its key. Its text has `word`. */
export function recordsOf(owner, who, word) {
  const { db, site } = owner;
  const created_at = new Date().toISOString();
  const text = () => `${word} ${unique()}`;
  const insert = async (table, row) =>
    (
      await db
        .insertInto(table)
        .values({ site_id: site.id, ...row })
        .returning("id")
        .executeTakeFirst()
    ).id;
  const post = () =>
    who.addPost({ title: `${word} post`, slug: unique(), body: `${word} post`, status: "draft" });
  const trashed = (kind) => async () => {
    const id = await records[kind]();
    await owner.submit(`/${kind}s/${id}/delete`);
    return id;
  };
  const file = async () => {
    const name = `${unique()}.png`;
    const { hash, bytes } = await db
      .selectFrom("media")
      .selectAll()
      .orderBy("id")
      .limit(1)
      .executeTakeFirst();
    const row = { name, hash, bytes, alt: text(), kind: "image", content_type: "image/png", variants: "[]" };
    return { name, id: await insert("media", { ...row, uploader_id: who.user.id, created_at }) };
  };
  const newcomer = () => addBlog(owner.server, unique());
  const records = {
    post: async () => (await post()).id,
    postInReview: async () => {
      const { id } = await post();
      await who.submit(`/posts/${id}`, { review_requested: true });
      return id;
    },
    postToMail: async () => {
      const { id, site_id, title, updated_at } = await post();
      const row = { site_id, entry_id: id, title, state: "waiting", created_at: updated_at, due_at: "9999" };
      await owner.db.insertInto("newsletters").values(row).execute();
      return id;
    },
    postGuid: async () => (await post()).guid,
    postUrl: async () => `${owner.origin}/posts/${(await post()).slug}/`,
    publicGuid: async () => (await owner.addPost({ title: unique() })).guid,
    page: async () => (await owner.addPage({ title: text(), slug: unique(), status: "draft" })).id,
    trashedPost: trashed("post"),
    trashedPage: trashed("page"),
    pageOrder: async () => (await pagesOf(db, site)).map(({ id }) => id),
    version: async () => 1,
    copy: async () => {
      const entry_id = await records.post();
      const fields = JSON.stringify({ title: text() });
      return insert("working_copies", { entry_id, tab: "tab", sequence: 1, version: 1, fields, created_at });
    },
    link: async (entryId) => {
      const id = entryId ?? (await records.post());
      return (await shareEntry(db, site, await findEntry(db, site, (await owner.entry(id)).kind, id), {})).id;
    },
    category: () => insert("categories", { name: text(), slug: unique(), description: "" }),
    section: () => insert("sections", { title: text(), slug: unique(), description: "" }),
    author: () => insert("bylines", { name: text(), slug: unique() }),
    file: async () => (await file()).id,
    fileName: async () => (await file()).name,
    comment: async () =>
      insertComment(db, site, {
        entry_id: await records.post(),
        status: "pending",
        author: text(),
        body: text(),
      }),
    contactGuid: async () => (await owner.addPage({ title: unique(), show_contact_form: true })).guid,
    message: () => insert("messages", { name: text(), email: "bo@bo.example", message: text(), created_at }),
    friend: () =>
      insert("friends", {
        name: text(),
        url: "https://friend.example/",
        position: 0,
        description: "",
        picture: "",
        feed: "",
      }),
    friendOrder: async () => (await friendsOf(db, site)).map(({ id }) => id),
    redirect: () => insert("redirects", { source: `/${word}-${unique()}/`, url: "/", created_at }),
    subscriber: () => {
      const row = { email: `${word}-${unique()}@example.org`, state: "active", token: unique() };
      return insert("subscribers", { ...row, created_at, changed_at: created_at });
    },
    rootFile: () => insert("root_files", { path: `${word}-${unique()}.txt`, content: Buffer.from(word) }),
    replacement: async () => {
      const { title } = await owner.addPost({ title: text(), status: "draft" });
      await owner.submit("/replace", { find: title, with: text() });
      return (await lastReplacement(db, site)).id;
    },
    theme: async () => {
      const files = { "static/a.css": `/* ${word} */`, "thumbnail.png": word };
      const contents = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
      return (await installTheme(db, site, `of-${site.slug}`, contents)).theme;
    },
    token: () =>
      insert("api_tokens", {
        user_id: who.user.id,
        name: text(),
        scope: "read",
        token_hash: unique(),
        created_at,
      }),
    secret: () => tokenFor(who),
    code: () => issueCode(db, site, who.user, { ...APP, scope: "read", code_challenge: "" }, "read"),
    member: async () => {
      const { user } = await newcomer();
      await addMember(db, site, user, { role: "author" });
      return user.id;
    },
    invitation: () =>
      insert("invitations", {
        email: `${word}@example.org`,
        role: "author",
        inviter_id: owner.user.id,
        token_hash: unique(),
        mailed_token_hash: unique(),
        created_at,
        expires_at: "2999-01-01T00:00:00.000Z",
      }),
    target: () =>
      insert("deploy_targets", {
        kind: "s3",
        name: text(),
        settings: JSON.stringify({ endpoint: owner.bucketUrl, region: "here", bucket: unique(), prefix: "" }),
        credentials: "",
        by_operator: 0,
        schedule: "manual",
        minutes: 60,
      }),
    webhook: async () => {
      // A site has room for only a few.
      const rows = db.selectFrom("webhooks").select("id").where("site_id", "=", site.id);
      const older = rows.orderBy("id", "desc").offset(3).limit(100);
      await db.deleteFrom("webhooks").where("id", "in", older).execute();
      return insert("webhooks", { url: `${owner.bucketUrl}/${word}${unique()}`, name: text(), secrets: "" });
    },
    delivery: async (webhook_id) =>
      insert("webhook_deliveries", {
        webhook_id: webhook_id ?? (await records.webhook()),
        message_id: unique(),
        body: JSON.stringify({ type: "webhook.test", word }),
        state: "delivered",
        created_at,
      }),
    import: async () => {
      const report = storedReport(blankReport("ghost"));
      const way_back = JSON.stringify({
        request: 0,
        workedOn: [],
        lastComment: 0,
        altered: [],
        added: {},
        menus: [],
      });
      return insert("imports", { state: "done", name: text(), finished_at: created_at, way_back, report });
    },
    upload: () =>
      insert("import_uploads", {
        user_id: owner.user.id,
        name: text(),
        state: "failed",
        error: text(),
        choices: "{}",
        created_at,
      }),
    session: async () =>
      (await db.selectFrom("sessions").selectAll().where("user_id", "=", who.user.id).executeTakeFirst())
        .token_hash,
    slug: async () => site.slug,
    // What the operator acts on.
    site: async () => (await newcomer()).site.id,
    user: async () => (await newcomer()).user.id,
    request: async () => {
      const request = { email: `${unique()}@example.org`, expires_at: "2999-01-01T00:00:00.000Z" };
      return (await db.insertInto("account_requests").values(request).returning("id").executeTakeFirst()).id;
    },
    domain: async () => {
      const name = `${unique()}.example`;
      return insert("domains", {
        site_id: await records.site(),
        name,
        bare_name: name,
        token: "t",
        created_at,
      });
    },
  };
  return records;
}

/** The attempts make more sections than a site may have. */
export async function keepOneSection({ db, site }) {
  const sections = db.selectFrom("sections").select("id").where("site_id", "=", site.id);
  const { id } = await sections.orderBy("id").executeTakeFirstOrThrow();
  await db.updateTable("entries").set({ section_id: id }).where("section_id", "in", sections).execute();
  await db.deleteFrom("sections").where("site_id", "=", site.id).where("id", "!=", id).execute();
}
