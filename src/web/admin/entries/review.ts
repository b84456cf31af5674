import type { FastifyInstance, FastifyReply } from "fastify";
import { type Entry, type EntryKind, findEntry } from "../../../content/entries/entry.ts";
import { hasColleagues, leave, stayIn } from "../../../content/review/presence.ts";
import { isWaiting, MAX_NOTE, reviewOf, sendBack } from "../../../content/review/reviews.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import type { Db } from "../../../db/tables.ts";
import { type Filled, idOf, submit } from "../../forms.ts";
import { WHILE_SUSPENDED } from "../../roles.ts";
import type { Services } from "../../services.ts";
import { presenceWords } from "./editor-words.ts";

const FOR_EDITORS = { config: { role: "editor" } } as const;

export function reviewRoutes(app: FastifyInstance, { db }: Services): void {
  async function show(reply: FastifyReply, filled: Filled): Promise<FastifyReply> {
    const entry = await findEntry(db, reply.request.site, "post", idOf(reply.request));
    const review = await reviewOf(db, entry);
    return reply.page("review/send-back", { ...filled, entry, review, max: MAX_NOTE });
  }

  app.get("/posts/:id/send-back", FOR_EDITORS, (_, reply) => show(reply, { values: {} }));

  app.post("/posts/:id/send-back", FOR_EDITORS, (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await sendBack(db, request.site, idOf(request), fields);
        return reply.done(`${request.base}/posts?filter=review`, "Sent back with your note.");
      },
      (filled) => show(reply, filled),
    ),
  );
}

/** What an open editor calls every few seconds, and as it closes. */
export function presenceRoutes(app: FastifyInstance, { db }: Services, kind: EntryKind): void {
  app.post(`/${kind}s/:id/presence`, WHILE_SUSPENDED, async (request) => {
    const others = await stayIn(db, request.site, { kind, id: idOf(request) }, request.user);
    return { ok: true, others, words: presenceWords(others, kind) };
  });

  app.post(`/${kind}s/:id/presence/end`, WHILE_SUSPENDED, async (request) => {
    await leave(db, request.site, { kind, id: idOf(request) }, request.user);
    return { ok: true };
  });
}

/** What the editor shows of the others who work on an entry. */
export async function teamworkOn(db: Db, { request }: FastifyReply, kind: EntryKind, entry?: Entry) {
  const { site, user } = request;
  const isShared = await hasColleagues(db, site);
  const isAsking = kind === "post" && entry !== undefined;
  return {
    isShared,
    mayPublish: hasRole(site, "author"),
    mayReview: hasRole(site, "editor"),
    isWaiting: isAsking && isWaiting(entry),
    review: isAsking ? await reviewOf(db, entry) : undefined,
    presence: presenceWords(entry && isShared ? await stayIn(db, site, entry, user) : [], kind),
  };
}
