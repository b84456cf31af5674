// Where each page's Help link leads.
import { helpUrl } from "./manual.ts";

/** By a view's name, or else its folder's. */
export const TOPICS: Record<string, string> = {
  setup: "guides/start.md#make-a-site",
  sites: "guides/start.md#make-a-site",
  dashboard: "guides/start.md#find-your-way-around",
  settings: "guides/start.md#change-your-sites-settings",
  "settings/storage": "guides/exporting.md#free-some-space-or-delete-the-site",
  entries: "guides/writing.md",
  history: "guides/writing.md#go-back-to-an-earlier-text",
  media: "guides/pictures.md#look-after-your-library",
  "media/descriptions": "guides/pictures.md#describe-your-pictures",
  "media/file": "guides/pictures.md#replace-or-rename-a-file",
  "media/delete": "guides/pictures.md#delete-files",
  previews: "guides/publishing.md#show-a-draft-to-a-friend",
  publishes: "guides/publishing.md#is-it-live",
  pages: "guides/organising.md#add-pages",
  categories: "guides/organising.md#gather-posts-in-categories",
  sections: "guides/organising.md#keep-posts-apart-in-sections",
  authors: "guides/organising.md#introduce-your-authors",
  organise: "guides/organising.md#merge-categories-or-authors",
  "custom-fields": "guides/organising.md#add-fields-of-your-own",
  posts: "guides/tidying.md#find-a-post",
  replace: "guides/tidying.md#replace-a-word-everywhere",
  "theme/design/index": "guides/design.md#try-a-new-look",
  theme: "guides/design.md#go-further",
  menus: "guides/design.md#change-the-menus",
  comments: "guides/comments.md#approve-and-reply",
  subscribers: "guides/newsletter.md#look-after-your-subscribers",
  "subscribers/import": "guides/newsletter.md#bring-a-list-with-you",
  "subscribers/report": "guides/newsletter.md#bring-a-list-with-you",
  newsletters: "guides/newsletter.md#send-a-post",
  views: "guides/readers.md#see-what-is-read",
  messages: "guides/readers.md#let-readers-write-to-you",
  members: "guides/people.md#invite-someone",
  activity: "guides/people.md#see-who-changed-what",
  review: "guides/people.md#review-a-post",
  account: "guides/people.md#look-after-your-account",
  "sign-in": "guides/people.md#if-you-cannot-sign-in",
  "sign-in/sign-up": "guides/start.md#make-a-site",
  "sign-in/waiting": "guides/start.md#make-a-site",
  apps: "guides/people.md#write-from-another-app",
  redirects: "guides/links.md#send-readers-to-a-new-address",
  links: "guides/links.md#find-broken-links",
  friends: "guides/links.md#recommend-other-blogs",
  "settings/address": "guides/domain.md#change-your-address-on-this-server",
  domain: "guides/domain.md#connect-your-domain",
  "root-files": "guides/domain.md#add-a-file-that-a-service-asks-for",
  deploys: "guides/deploying.md#send-your-site-to-a-host",
  webhooks: "guides/deploying.md#tell-other-services-about-changes",
  transfer: "guides/importing.md#move-your-blog-in",
  "transfer/report": "guides/importing.md#read-the-report",
  "transfer/undo": "guides/importing.md#undo-an-import",
  operator: "hosting/helping.md",
  "domain/approvals": "hosting/helping.md",
};

/** A view that many pages share, such as the one that asks before deleting, goes by the address. */
export function helpFor(view: string, url: string): string | undefined {
  const place = /^(?:\/sites\/\d+)?\/([\w-]+)/.exec(url)?.[1];
  const topic = [view, view.split("/")[0], place].map((key = "") => TOPICS[key]).find(Boolean);
  return topic && helpUrl(topic);
}
