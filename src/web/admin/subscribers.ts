import { rm } from "node:fs/promises";
import { Readable } from "node:stream";
import multipart from "@fastify/multipart";
import type { FastifyRequest } from "fastify";
import { inUnits } from "../../amounts.ts";
import { subscribersCsv } from "../../audience/subscribers/export.ts";
import { LIST_LIMITS } from "../../audience/subscribers/import/read.ts";
import type { Report } from "../../audience/subscribers/import/report.ts";
import { importSubscribers } from "../../audience/subscribers/import/store.ts";
import { whyClosed } from "../../audience/subscribers/joining.ts";
import {
  approveSubscriber,
  countsByState,
  listSubscribers,
  removeSubscriber,
  STATES,
  type State,
} from "../../audience/subscribers/subscribers.ts";
import { Invalid } from "../../errors.ts";
import { receiveFile } from "../../import/uploads.ts";
import { idOf, queryNumber, searchOf } from "../forms.ts";
import { withQuery } from "../page-links.ts";
import type { Routes } from "../services.ts";

export const subscribers: Routes = async (app, { db, config, storage }) => {
  await app.register(multipart, {
    throwFileSizeLimit: false,
    limits: { files: 1, fields: 10, fileSize: LIST_LIMITS.bytes },
  });

  app.get("/subscribers", async (request, reply) => {
    const { site } = request;
    const { q, page } = searchOf(request);
    const state = stateOf(request);
    return reply.page("subscribers/index", {
      q,
      filter: state ?? "all",
      list: await listSubscribers(db, site, { state, q, page }),
      counts: await countsByState(db, site),
      closed: await whyClosed(db, config, site),
    });
  });

  app.get("/subscribers.csv", (request, reply) =>
    reply
      .type("text/csv; charset=utf-8")
      .header("content-disposition", `attachment; filename="${request.site.slug}-subscribers.csv"`)
      .send(Readable.from(subscribersCsv(db, request.site, stateOf(request)), { objectMode: false })),
  );

  for (const [action, act, notice] of [
    ["approve", approveSubscriber, "Subscriber approved."],
    ["delete", removeSubscriber, "Subscriber removed."],
  ] as const) {
    app.post(`/subscribers/:id/${action}`, async (request, reply) => {
      await act(db, request.site, idOf(request));
      const { q, filter } = searchOf(request);
      const place = { filter, q, page: queryNumber(request, "page") };
      return reply.done(withQuery(`${request.base}/subscribers`, place), notice);
    });
  }

  app.get("/subscribers/import", (_, reply) => reply.page("subscribers/import", { limits: LIST_LIMITS }));

  // The report names people who were not added, so it is shown and not kept.
  app.post("/subscribers/import", async (request, reply) => {
    try {
      return await reply.page("subscribers/report", { report: await importUpload(request) });
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      return reply.code(422).page("subscribers/import", { limits: LIST_LIMITS, error });
    }
  });

  async function importUpload(request: FastifyRequest): Promise<Report> {
    const tooLarge = new Invalid(
      `The file is over ${inUnits(LIST_LIMITS.bytes)}. If it is a zip, import only the list in it.`,
    );
    if (Number(request.headers["content-length"]) > LIST_LIMITS.bytes + 2 ** 16) throw tooLarge;
    const upload = request.isMultipart() ? await request.file() : undefined;
    if (!upload?.filename) throw new Invalid("Choose the file to import.");
    const path = await receiveFile(storage.dataDir, upload.file);
    try {
      if (upload.file.truncated) throw tooLarge;
      return await importSubscribers(db, request.site, path, upload.filename.slice(-200));
    } finally {
      await rm(path, { force: true });
    }
  }
};

/** Unasked, it is those who get mail, so that a download handed to another service has nobody who left. */
function stateOf(request: FastifyRequest): State | undefined {
  const { filter, q } = searchOf(request);
  return STATES.find((state) => state === filter) ?? (filter === "all" || q ? undefined : "active");
}
