// What a site's members should know, for the dashboard and the publish state. To add to it, list a source below.
import { counted } from "../amounts.ts";
import { unreadCount } from "../audience/messages/inbox.ts";
import { pendingCommentCount } from "../content/comments/comments.ts";
import { hasRole } from "../content/sites/roles.ts";
import type { Site } from "../content/sites/site.ts";
import type { Db } from "../db/tables.ts";
import { deployNotices } from "../deploy/notices.ts";
import { delayedMail, hasLostMail, unsentInvitations } from "../mail/failures.ts";
import { lostFiles } from "../media/library.ts";
import { usesOf } from "../media/uses.ts";
import { publishState } from "../publish/state.ts";
import { standingOf } from "../webhooks/status.ts";
import { webhooksOf } from "../webhooks/webhooks.ts";

/** Most pressing first. A fault and a chore need someone; the others pass by themselves, or were chosen. */
const KINDS = ["fault", "chore", "underway", "note"] as const;

export interface Notice {
  kind: (typeof KINDS)[number];
  /** Two or three words, which the publish state shows in place of “Site is up to date”. */
  label: string;
  /** In words that fit the member's role. Only the dashboard asks for it, so it may be slow. */
  text(): string | Promise<string>;
  /** Where it is mended, if the member may go there. */
  link?: { url: string; text: string };
  /** Where a button posts to try again. */
  retry?: string;
}

const FEW = 3;

/** Each runs for every admin page and every poll of the publish state, so it must be quick. */
const SOURCES: ((db: Db, site: Site) => Promise<Notice[]>)[] = [
  failedPublish,
  lostMedia,
  deploys,
  stuckWebhooks,
  unsentMail,
  waitingComments,
  unreadMessages,
];

export async function siteNotices(db: Db, site: Site): Promise<Notice[]> {
  const notices = (await Promise.all(SOURCES.map((source) => source(db, site)))).flat();
  return notices.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

function linkTo(site: Site, path: string, text: string): { url: string; text: string } {
  return { url: `/sites/${site.id}/${path}`, text };
}

function someOf(items: string[], most: number): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}

async function failedPublish(db: Db, site: Site): Promise<Notice[]> {
  const publish = await publishState(db, site);
  if (publish.state !== "failed") return [];
  // A template's error begins with its file and line.
  const isThemes = /^\S+, line \d+: /.test(publish.error);
  const cause = `${isThemes ? "The theme has a mistake in " : ""}${publish.error}`;
  const text = `Your work is saved, but readers do not see the latest changes. ${cause}`;
  const notice = { kind: "fault", label: "Publishing failed" } as const;
  if (!hasRole(site, "editor")) return [{ ...notice, text: () => `${text} Tell an owner of the site.` }];
  const history = linkTo(site, "publishes", "See the publish history");
  const link = isThemes && hasRole(site, "owner") ? linkTo(site, "theme", "Go to Theme") : history;
  return [{ ...notice, text: () => text, link, retry: history.url }];
}

/** Finding a file's uses reads every text, so only the first few files are told of in full. */
async function lostMedia(db: Db, site: Site): Promise<Notice[]> {
  const names = await lostFiles(db, site);
  if (names.length === 0) return [];
  const notice = { kind: "fault", label: "Media missing" } as const;
  const files = db.selectFrom("media").select(["id", "name", "kind"]).where("site_id", "=", site.id);
  const notices: Notice[] = [];
  for (const { id, name, kind } of await files
    .where("name", "in", names.slice(0, FEW))
    .orderBy("name")
    .execute()) {
    const what = kind === "image" ? `${name}, or a resized copy of it` : name;
    notices.push({
      ...notice,
      async text() {
        const uses = (await usesOf(db, site, name)).map(({ title }) => `“${title}”`);
        return `The server has lost ${what}. It is used in ${someOf(uses, FEW) || "the theme"}. The rest of the site is published. Upload the same file again under that name.`;
      },
      link: linkTo(site, `media/${id}`, "See the file"),
    });
  }
  if (names.length <= FEW) return notices;
  const text = `Also lost: ${someOf(names.slice(FEW), 20)}. The operator may be able to restore them from a backup.`;
  return [...notices, { ...notice, text: () => text, link: linkTo(site, "media", "Go to Media") }];
}

async function deploys(db: Db, site: Site): Promise<Notice[]> {
  const isOwner = hasRole(site, "owner");
  const link = isOwner ? linkTo(site, "deploys", "Go to Deploy") : undefined;
  const byText = new Map(
    (await deployNotices(db, site)).map((one) => [isOwner ? one.owners : one.others, one]),
  );
  return [...byText].map(([text, { kind, label }]) => ({ kind, label, text: () => text, link }));
}

/** Readers miss nothing by them, so only owners are told. */
async function stuckWebhooks(db: Db, site: Site): Promise<Notice[]> {
  return (hasRole(site, "owner") ? await webhooksOf(db, site) : []).flatMap((webhook): Notice[] => {
    const { state, trouble } = standingOf(webhook);
    const link = linkTo(site, `webhooks/${webhook.id}`, "See the webhook");
    return trouble ? [{ kind: "fault", label: `Webhook ${state}`, text: () => trouble, link }] : [];
  });
}

/** An owner hears of invitations and of mail to their own address. Others' mail and the mail server's words are the operator's. */
async function unsentMail(db: Db, site: Site): Promise<Notice[]> {
  const userId = site.actor?.userId;
  if (!userId || !hasRole(site, "owner")) return [];
  const user = db.selectFrom("users").select(["email", "is_admin"]).where("id", "=", userId);
  const { email, is_admin } = await user.executeTakeFirstOrThrow();
  const told = (text: string, link?: Notice["link"]): Notice => ({
    kind: "fault",
    label: "Mail not sent",
    text: () => text,
    link,
  });
  const failures = { url: "/operator/failures?filter=mail", text: "See the unsent mail" };
  const members = linkTo(site, "members", "Go to Members");
  const addresses = someOf(await unsentInvitations(db, site), FEW);
  const invitation = addresses && `The invitation to ${addresses} could not be mailed.`;
  const error = await delayedMail(db, is_admin ? undefined : email);
  if (error && is_admin) {
    const text = `${invitation || "A mail could not be sent."} This server will try again. ${error}`;
    return [told(text, invitation ? members : failures)];
  }
  const notices = invitation ? [told(invitation, members)] : [];
  if (error) {
    const text = `A mail to you at ${email} could not be sent, and will be tried again. If this lasts, tell whoever runs this server.`;
    notices.push(told(text));
  } else if (await hasLostMail(db, email)) {
    const text = `A mail to you at ${email} could not be delivered, so you may miss news of comments and failures.`;
    notices.push(told(text, is_admin ? failures : { url: "/account", text: "Check your address" }));
  }
  return notices;
}

async function waitingComments(db: Db, site: Site): Promise<Notice[]> {
  const count = hasRole(site, "editor") ? await pendingCommentCount(db, site) : 0;
  if (count === 0) return [];
  const [waits, it] = count === 1 ? ["waits", "it"] : ["wait", "them"];
  return [
    {
      kind: "chore",
      label: `${counted(count, "comment")} ${waits}`,
      text: () => `Readers see ${it} once you approve ${it}.`,
      link: linkTo(site, "comments", `Read ${it}`),
    },
  ];
}

async function unreadMessages(db: Db, site: Site): Promise<Notice[]> {
  const count = hasRole(site, "owner") ? await unreadCount(db, site) : 0;
  if (count === 0) return [];
  return [
    {
      kind: "chore",
      label: counted(count, "unread message"),
      text: () => `${count === 1 ? "It" : "They"} came from your contact form.`,
      link: linkTo(site, "messages", count === 1 ? "Read it" : "Read them"),
    },
  ];
}
