import type { FastifyReply } from "fastify";
import { siteUrl, Urls } from "../../../content/addresses.ts";
import { authorsOf } from "../../../content/catalogue/authors.ts";
import { fieldsIn } from "../../../content/custom-fields/declared.ts";
import { delaysIn } from "../../../content/entries/delays.ts";
import {
  typedDate,
  typedIn,
  type WorkingCopy,
  withTyped,
  workingCopies,
} from "../../../content/entries/drafts.ts";
import {
  addressOfEntry,
  blankEntry,
  type Entry,
  type EntryKind,
  stateOf,
} from "../../../content/entries/entry.ts";
import { fieldsFor } from "../../../content/entries/fields.ts";
import { readTyped } from "../../../content/entries/form.ts";
import { ownAddress } from "../../../content/entries/paths.ts";
import { readable } from "../../../content/entries/readable.ts";
import { differences } from "../../../content/entries/revisions.ts";
import { StaleSave } from "../../../content/entries/save.ts";
import { readInstallation } from "../../../content/installation.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import { manifestOf, themeRef } from "../../../content/themes/files.ts";
import { fontOf } from "../../../content/themes/options.ts";
import { now, wallClock } from "../../../time.ts";
import { queryText } from "../../forms.ts";
import type { Services } from "../../services.ts";
import type { Fields } from "../../typed.ts";
import { drawerOf } from "./editor-drawer.ts";
import { primaryAction, savingWords } from "./editor-words.ts";
import { WouldReplace } from "./hiding.ts";
import { newsletterInEditor } from "./newsletter.ts";
import { teamworkOn } from "./review.ts";

/** The editor shows a stored entry, a working copy of it, or a form that was just refused. */
interface Shown {
  kind: EntryKind;
  entry?: Entry;
  copy?: WorkingCopy;
  typed?: Fields;
  error?: Error;
}

export async function showEditor(
  reply: FastifyReply,
  services: Services,
  shown: Shown,
): Promise<FastifyReply> {
  const { db } = services;
  const { site, user } = reply.request;
  const { kind, entry, copy, typed, error } = shown;
  const stored = entry ?? blankEntry(site, { kind, authorId: user.id });
  const authors = kind === "post" && hasRole(site, "editor") ? await authorsOf(db, site) : [];
  const values: Fields = {
    ...stored,
    ...(stored.version === 0 && { byline_id: authors.find((one) => one.user_id === stored.author_id)?.id }),
    slug: stored.version === 0 ? "" : stored.slug,
    published_at: typedDate(site, stored),
    ...(!entry && queryText(reply.request, "show_in_nav") === "true" && { show_in_nav: 1 }),
    ...(entry && copy && { ...(await typedIn(db, entry, copy)), version: copy.version, copy: copy.id }),
    ...typed,
  };
  const mine = error instanceof StaleSave && withTyped(site, error.current, readTyped(typed));
  const copies = entry ? await workingCopies(db, entry) : [];
  const urls = new Urls(siteUrl(await readInstallation(db), site));
  const state = entry ? stateOf(entry) : "draft";
  const manifest = await manifestOf(db, themeRef(site));
  const clock = wallClock(now(), site.timezone);
  const publishedAt = entry?.status === "published" ? ownAddress(site, [], entry) : "";
  return reply.page("entries/form", {
    kind,
    entry,
    state,
    clock,
    primary: primaryAction(state, String(values.published_at), clock),
    savingWords: entry || error ? savingWords(state, error ? "refused" : copy ? "kept" : "saved") : "",
    font: fontOf(site, manifest),
    fields: fieldsFor(kind),
    values,
    error,
    copy,
    otherCopies: copies.filter(({ id, tab }) => id !== Number(values.copy) && tab !== values.tab),
    conflict: entry &&
      mine && {
        mine,
        differences: differences(entry, mine, await fieldsIn(db, site, entry)),
        inWords: readable(entry.body, mine.body),
      },
    authors,
    team: await teamworkOn(db, reply, kind, entry),
    ...(kind === "post" && (await newsletterInEditor(services, site, entry))),
    liveUrl: entry && urls.absolute(await addressOfEntry(db, site, entry)),
    delay: entry && state === "published" ? (await delaysIn(db, site))(entry) : undefined,
    warnedOf: error instanceof WouldReplace ? error.address : (typed?.warned_of ?? publishedAt),
    ...(await drawerOf(db, site, { kind, entry, values, authors, manifest })),
  });
}
