import multipart from "@fastify/multipart";
import type { FastifyReply } from "fastify";
import { openPreview } from "../../../content/previews/links.ts";
import { record } from "../../../content/sites/activity.ts";
import { pagedList } from "../../../db/query.ts";
import { NotFound } from "../../../errors.ts";
import { exportPublished } from "../../../export/published.ts";
import { exportSite, lostMedia } from "../../../export/site.ts";
import { pastImports } from "../../../import/history.ts";
import { named, type Report } from "../../../import/report.ts";
import { describeProgress, type Progress } from "../../../import/store/context.ts";
import {
  changeUpload,
  confirmUpload,
  discardUpload,
  findUpload,
  isBusy,
  readChoices,
  sweepUploads,
} from "../../../import/uploads.ts";
import { type Filled, fieldsOf, idOf, queryNumber, sendZip, submit } from "../../forms.ts";
import { previewUrl } from "../../host/preview.ts";
import type { Routes } from "../../services.ts";
import type { Fields } from "../../typed.ts";
import { reports, reportView, showFinished } from "./reports.ts";
import { MULTIPART_LIMITS, receiveUpload, UPLOAD_LIMIT } from "./upload.ts";

export const transfer: Routes = async (app, services) => {
  const { db, config, storage } = services;
  await app.register(multipart, { limits: MULTIPART_LIMITS, throwFileSizeLimit: false });
  await reports(app, services);

  async function show(
    reply: FastifyReply,
    filled: Filled = { values: { keep_addresses: true } },
  ): Promise<FastifyReply> {
    const { site } = reply.request;
    const list = await pagedList(await pastImports(db, site), queryNumber(reply.request, "page") ?? 1, 10);
    const lost = await lostMedia(db, storage, site);
    return reply.page("transfer/index", {
      ...filled,
      list,
      lost,
      names: named(lost, 10),
      limit: UPLOAD_LIMIT,
    });
  }

  app.get("/transfer", (_, reply) => show(reply));

  app.post("/transfer/imports", (request, reply) => {
    const typed: Fields = {};
    return submit(
      reply,
      async () => {
        const upload = await receiveUpload(request, services, typed);
        return reply.done(`${request.base}/transfer/imports/${upload.id}`);
      },
      ({ error }) => show(reply, { values: typed, error }),
    );
  });

  app.get("/transfer/imports/:id", async (request, reply) => {
    const upload = await findUpload(db, request.site, idOf(request));
    const path = `${request.base}/transfer/imports/${upload.id}`;
    if (upload.import_id) return showFinished(services, reply, upload.import_id);
    if (upload.state === "checked" || upload.state === "done") {
      return reply.page("transfer/report", {
        ...(await reportView(services, request, JSON.parse(upload.report ?? "{}"), upload.state === "done")),
        isCheck: upload.state === "checked",
        name: upload.name,
        values: JSON.parse(upload.choices),
        path,
      });
    }
    const progress: Progress | null = JSON.parse(upload.progress ?? "null");
    return reply.page("transfer/import", {
      upload,
      path,
      progress: progress && { ...progress, text: describeProgress(progress) },
    });
  });

  // Leads to the site's origin, where all previews are.
  app.get("/transfer/imports/:id/sample", async (request, reply) => {
    const { site } = request;
    const { state, report } = await findUpload(db, site, idOf(request));
    const { samples }: Partial<Report> = state === "checked" ? JSON.parse(report ?? "{}") : {};
    const sample = samples?.[queryNumber(request, "number") ?? 0];
    if (!sample) throw new NotFound("There is no such post to show.");
    return reply.done(await previewUrl(db, site, await openPreview(db, site, sample), "entry"));
  });

  app.post("/transfer/imports/:id/confirm", async (request, reply) => {
    const { id, choices } = await findUpload(db, request.site, idOf(request));
    const chosen = JSON.stringify(
      readChoices({ ...JSON.parse(choices), download: fieldsOf(request).download ?? false }),
    );
    await confirmUpload(db, request.site, { id }, request.user, chosen);
    return reply.done(`${request.base}/transfer/imports/${id}`);
  });

  app.post("/transfer/imports/:id/cancel", async (request, reply) => {
    const upload = await findUpload(db, request.site, idOf(request));
    await record(db, request.site, "Cancelled an import");
    if (isBusy(upload)) await changeUpload(db, upload, { stop_asked: 1 });
    if (upload.state !== "checked") return reply.done(`${request.base}/transfer/imports/${upload.id}`);
    await discardUpload(db, upload);
    await sweepUploads(db, storage);
    return reply.done(`${request.base}/transfer`, "Nothing was imported.");
  });

  // Fastify would answer a HEAD by packing the whole zip.
  const getOnly = { exposeHeadRoute: false };
  app.get("/transfer/export.zip", getOnly, ({ site }, reply) =>
    sendZip(reply, `${site.slug}-export`, exportSite(config, storage, site)),
  );
  app.get("/transfer/published.zip", getOnly, async ({ site }, reply) =>
    sendZip(reply, `${site.slug}-published`, await exportPublished(storage, site)),
  );
};
