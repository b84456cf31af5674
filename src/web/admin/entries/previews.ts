import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { type EntryKind, findEntry, nameOf } from "../../../content/entries/entry.ts";
import { openPreview, revokeLink, shareEntry, shareLinksOf } from "../../../content/previews/links.ts";
import { entryInForm } from "../../../content/previews/subjects.ts";
import { type Filled, idOf, submit } from "../../forms.ts";
import { previewUrl } from "../../host/preview.ts";
import { WHILE_SUSPENDED } from "../../roles.ts";
import type { Services } from "../../services.ts";
import { ENTRY_BODY_LIMIT, editorFields, withPicked } from "./editor-fields.ts";

export function previewRoutes(app: FastifyInstance, services: Services, kind: EntryKind): void {
  previewButton(app, services, kind);
  shareLinks(app, services, kind);
}

/** Takes the editor's form, and leads to the site's origin. */
function previewButton(app: FastifyInstance, { db }: Services, kind: EntryKind): void {
  async function show(reply: FastifyReply, id?: number): Promise<FastifyReply> {
    const { site, user } = reply.request;
    const { fields } = await editorFields(db, reply.request);
    const save = { kind, id, authorId: user.id };
    const picked = await withPicked(db, site, save, fields, "skip");
    const link = await openPreview(db, site, await entryInForm(db, site, save, picked));
    return reply.done(await previewUrl(db, site, link, "entry"));
  }

  const options = { bodyLimit: ENTRY_BODY_LIMIT };
  app.post(`/${kind}s/preview`, options, (_, reply) => show(reply));
  app.post(`/${kind}s/:id/preview`, options, (request, reply) => show(reply, idOf(request)));
}

function shareLinks(app: FastifyInstance, { db }: Services, kind: EntryKind): void {
  const path = `/${kind}s/:id/shares`;
  const entryOf = (request: FastifyRequest) => findEntry(db, request.site, kind, idOf(request));
  const editorUrl = (request: FastifyRequest) => `${request.base}/${kind}s/${idOf(request)}`;

  async function show(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const entry = await entryOf(request);
    const links = [];
    for (const link of await shareLinksOf(db, entry)) {
      links.push({ ...link, url: await previewUrl(db, request.site, link, "entry") });
    }
    return reply.page("previews/shares", {
      ...filled,
      links,
      entryName: nameOf(entry),
      editorUrl: editorUrl(request),
    });
  }

  app.get(path, (_, reply) => show(reply, { values: { days: 7 } }));

  // A link shows anyone the text under the site's name, which is as good as publishing it.
  app.post(path, { config: { role: kind === "post" ? "author" : "editor" } }, (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await shareEntry(db, request.site, await entryOf(request), fields);
        return reply.done(`${editorUrl(request)}/shares`, "Link created.");
      },
      (filled) => show(reply, filled),
    ),
  );

  app.post(`${path}/:linkID/delete`, WHILE_SUSPENDED, async (request, reply) => {
    await revokeLink(db, request.site, await entryOf(request), idOf(request, "linkID"));
    return reply.done(`${editorUrl(request)}/shares`, "Link revoked.");
  });
}
