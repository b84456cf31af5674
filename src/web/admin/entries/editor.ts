import type { FastifyInstance, FastifyReply } from "fastify";
import { siteUrl, Urls } from "../../../content/addresses.ts";
import { autosave, currentCopy, discardCopy, workingCopies } from "../../../content/entries/drafts.ts";
import {
  addressOfEntry,
  type Entry,
  type EntryKind,
  findEntry,
  type Save,
  stateOf,
} from "../../../content/entries/entry.ts";
import { suggestOriginals } from "../../../content/entries/linked.ts";
import { StaleSave, saveEntry } from "../../../content/entries/save.ts";
import { readInstallation } from "../../../content/installation.ts";
import { mayChange } from "../../../content/sites/roles.ts";
import { Invalid } from "../../../errors.ts";
import { fieldsOf, idOf, queryNumber, searchOf, submit } from "../../forms.ts";
import { withQuery } from "../../page-links.ts";
import type { Services } from "../../services.ts";
import { ENTRY_BODY_LIMIT, editorFields, withPicked, withUnticked } from "./editor-fields.ts";
import { showEditor } from "./editor-page.ts";
import { outcomeOf, reviewOutcome } from "./editor-words.ts";
import { warnBeforeReplacing } from "./hiding.ts";
import { presenceRoutes } from "./review.ts";

const LEFT_OUT = " A category that no longer exists was left out.";

/** The editor that posts and pages share. */
export function entryEditor(app: FastifyInstance, services: Services, kind: EntryKind): void {
  const { db, queue } = services;
  const hasMail = Boolean(services.config.mail);
  const path = `/${kind}s`;
  const limited = { bodyLimit: ENTRY_BODY_LIMIT };

  async function save(reply: FastifyReply, id?: number): Promise<unknown> {
    const { site, user, base } = reply.request;
    const who: Save = { kind, id, authorId: user.id };
    const { fields, hasLostCategory } = await editorFields(db, reply.request);
    const stored = id === undefined ? undefined : await findEntry(db, site, kind, id);
    return submit(
      reply,
      async () => {
        const picked = await withPicked(db, site, who, fields);
        await warnBeforeReplacing(db, site, who, picked);
        const entry = await saveEntry(db, site, { ...who, hasMail }, picked);
        // A tab that stays open must learn the version that it made, not one made a moment later.
        const saved = fields.tab ? entry.version : undefined;
        const outcome = reviewOutcome(stored, entry) ?? outcomeOf(stored && stateOf(stored), stateOf(entry));
        const notice = outcome + (hasLostCategory ? LEFT_OUT : "");
        return reply.done(withQuery(`${base}${path}/${entry.id}`, { saved }), notice);
      },
      async ({ error }) => {
        if (error instanceof StaleSave) {
          // Kept, so that the writer can go on with the other text and still come back to this one.
          const { copyId } = await autosave(db, site, who, await withPicked(db, site, who, fields, "skip"));
          const typed = { ...fields, version: error.current.version, copy: copyId };
          return showEditor(reply, services, { kind, entry: error.current, typed, error });
        }
        return showEditor(reply, services, { kind, entry: stored, typed: fields, error });
      },
    );
  }

  async function keep({ request }: FastifyReply, id?: number): Promise<object> {
    const { site, user, base } = request;
    const who: Save = { kind, id, authorId: user.id };
    const fields = await withPicked(db, site, who, withUnticked(fieldsOf(request)), "skip");
    if (id === undefined && !fields.guid) throw new Invalid(`A new ${kind} needs a guid to be autosaved.`);
    const { entry, hasChanges, isOvertaken } = await autosave(db, site, who, fields);
    await queue.expectEdit(site);
    return { ok: true, url: `${base}${path}/${entry.id}`, state: stateOf(entry), hasChanges, isOvertaken };
  }

  async function showUnchangeable(reply: FastifyReply, entry: Entry): Promise<FastifyReply> {
    const { site } = reply.request;
    const urls = new Urls(siteUrl(await readInstallation(db), site));
    const liveUrl = urls.absolute(await addressOfEntry(db, site, entry));
    return reply.page("review/published", { entry, state: stateOf(entry), liveUrl });
  }

  presenceRoutes(app, services, kind);
  app.get(`/choices${path}`, async (request) => ({
    choices: await suggestOriginals(db, request.site, kind, searchOf(request).q),
  }));
  app.get(`${path}/new`, (_, reply) => showEditor(reply, services, { kind }));
  app.get(`${path}/:id`, async (request, reply) => {
    const entry = await findEntry(db, request.site, kind, idOf(request));
    if (!mayChange(request.site, entry)) return showUnchangeable(reply, entry);
    const copies = await workingCopies(db, entry);
    const wanted = queryNumber(request, "copy");
    const copy = wanted === undefined ? currentCopy(entry, copies) : copies.find(({ id }) => id === wanted);
    return showEditor(reply, services, { kind, entry, copy });
  });
  app.post(path, limited, (_, reply) => save(reply));
  app.post(`${path}/:id`, limited, (request, reply) => save(reply, idOf(request)));
  app.post(`${path}/autosave`, limited, (_, reply) => keep(reply));
  app.post(`${path}/:id/autosave`, limited, (request, reply) => keep(reply, idOf(request)));
  app.post(`${path}/:id/discard`, limited, async (request, reply) => {
    const id = idOf(request);
    await discardCopy(db, request.site, { kind, id, authorId: request.user.id }, request.body);
    return reply.done(`${request.base}${path}/${id}`, "The changes are discarded.");
  });
}
