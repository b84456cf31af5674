import type { FastifyInstance } from "fastify";
import { counted } from "../../../amounts.ts";
import { fieldsIn } from "../../../content/custom-fields/declared.ts";
import { valuesLike } from "../../../content/custom-fields/values.ts";
import { findCurrent, pendingIn } from "../../../content/entries/current.ts";
import { type EntryKind, findEntry, stateOf } from "../../../content/entries/entry.ts";
import { readable } from "../../../content/entries/readable.ts";
import { clearHistory, differences, revisionsOf, wordingAt } from "../../../content/entries/revisions.ts";
import { saveEntry } from "../../../content/entries/save.ts";
import { mayChange } from "../../../content/sites/roles.ts";
import { fieldsOf, idOf, queryNumber } from "../../forms.ts";
import type { Routes, Services } from "../../services.ts";

const NOTHING = { title: "", summary: "", body: "", fields: null };

export const siteHistory: Routes = (app, { db }) => {
  app.post("/history/clear", async (request, reply) => {
    await clearHistory(db, request.site);
    return reply.done(`${request.base}/settings/storage`, "The history is cleared.");
  });
};

export function historyRoutes(app: FastifyInstance, { db }: Services, kind: EntryKind): void {
  app.get(`/${kind}s/:id/revisions`, async (request, reply) => {
    const entry = await findEntry(db, request.site, kind, idOf(request));
    const revisions = await revisionsOf(db, entry);
    if (revisions.length === 0) return reply.page("history/index", { entry, revisions });

    const version = queryNumber(request, "version") ?? entry.version;
    const wording = await wordingAt(db, entry, version);
    const previous = revisions.find((revision) => revision.version < version);
    const before = previous ? await wordingAt(db, entry, previous.version) : NOTHING;
    return reply.page("history/index", {
      entry,
      state: stateOf(entry),
      mayChange: mayChange(request.site, entry),
      revisions,
      shown: revisions.find((revision) => revision.version === version),
      previous,
      wording,
      inWords: readable(wording.body)[0],
      differences: differences(before, wording, await fieldsIn(db, request.site, entry)),
    });
  });

  /** A save like any other, so the text that it replaces stays in the history. */
  app.post(`/${kind}s/:id/revisions/:versionID/restore`, async (request, reply) => {
    const { site, user, base } = request;
    const entry = await findEntry(db, site, kind, idOf(request));
    const { fields, ...wording } = await wordingAt(db, entry, idOf(request, "versionID"));
    const current = await findCurrent(db, site, kind, entry.id);
    const { sent, refusals } = await valuesLike(db, site, current, fields ?? current.fields);
    const { version } = fieldsOf(request);
    const saved = await saveEntry(
      db,
      site,
      { kind, id: entry.id, authorId: user.id },
      { ...wording, ...sent, version },
    );
    const kept = (await pendingIn(db, saved)) ? " The editor still shows your unpublished changes." : "";
    const but =
      refusals.length > 0
        ? `, but for ${counted(refusals.length, "value")} that its fields no longer take`
        : "";
    return reply.done(`${base}/${kind}s/${entry.id}`, `That version is restored${but}.${kept}`);
  });
}
