import type { FastifyReply, FastifyRequest } from "fastify";
import { counted } from "../../../amounts.ts";
import { pagedList } from "../../../db/query.ts";
import { folded, groupsOf } from "../../../import/findings.ts";
import { entriesAmong, findFinished } from "../../../import/history.ts";
import { FORMATS } from "../../../import/readers/formats.ts";
import { addsNothing, type Report } from "../../../import/report.ts";
import { rehearseUndo, undoImport } from "../../../import/store/undo-finished.ts";
import { describeUndo } from "../../../import/undo-words.ts";
import { idOf, queryNumber, queryText } from "../../forms.ts";
import type { Routes, Services } from "../../services.ts";

const ON_A_PAGE = 100;
/** How many sentences of each kind the overview shows, and how many names for each. */
const AT_A_GLANCE = 5;

/** What a page shows of a report: the start of every group, or with `?kind=` a page of one. */
export async function reportView({ db }: Services, request: FastifyRequest, report: Report) {
  // What becomes of the site itself is part of the decision, so it is told above the button.
  const aboutSite = (report.findings ?? [])
    .filter(({ kind, about }) => kind === "site" && !about)
    .slice(0, ON_A_PAGE);
  const siteFacts = aboutSite.map(({ message }) => message);
  const all = groupsOf({ ...report, findings: report.findings?.filter((one) => !aboutSite.includes(one)) });
  const chosen = all.find(({ kind }) => kind === queryText(request, "kind"));
  const list = chosen && (await pagedList(chosen.findings, queryNumber(request, "page") ?? 1, ON_A_PAGE));
  const groups = (chosen ? [chosen] : all).map(({ findings, ...group }) => {
    const most = list ? ON_A_PAGE : AT_A_GLANCE;
    const folds = folded(list?.items ?? findings);
    const shown = folds.slice(0, most).map(({ message, subjects }) => {
      return { message, subjects: subjects.slice(0, most), count: subjects.length };
    });
    const hasMore = folds.length > most || shown.some(({ count }) => count > most);
    return { ...group, total: findings.length, folds: shown, hasMore };
  });
  const guids = groups.flatMap(({ folds }) =>
    folds.flatMap(({ subjects }) => subjects.flatMap(({ guid }) => guid ?? [])),
  );
  return {
    report,
    groups,
    list,
    entries: await entriesAmong(db, request.site, guids),
    software: report.software ?? FORMATS[report.format].label,
    siteFacts,
    addsNothing: addsNothing(report),
  };
}

export async function showFinished(
  services: Services,
  reply: FastifyReply,
  id: number,
): Promise<FastifyReply> {
  const { request } = reply;
  const finished = await findFinished(services.db, request.site, id);
  return reply.page("transfer/report", {
    ...(await reportView(services, request, finished.report)),
    finished,
    name: finished.name,
    path: `${request.base}/transfer/reports/${id}`,
  });
}

export const reports: Routes = (app, services) => {
  const { db } = services;

  app.get("/transfer/reports/:id", (request, reply) => showFinished(services, reply, idOf(request)));

  app.get("/transfer/reports/:id/undo", async (request, reply) => {
    const { id, name, undone_at } = await findFinished(db, request.site, idOf(request));
    const path = `${request.base}/transfer/reports/${id}`;
    if (undone_at) return reply.done(path);
    const undone = await rehearseUndo(services, request.site, id);
    return reply.page("transfer/undo", { name, path, entries: undone.keptEntries, ...describeUndo(undone) });
  });

  app.post("/transfer/reports/:id/undo", async (request, reply) => {
    const { id, undone_at } = await findFinished(db, request.site, idOf(request));
    const path = `${request.base}/transfer/reports/${id}`;
    if (undone_at) return reply.done(path);
    const { length } = (await undoImport(services, request.site, id)).keptEntries;
    const except = length > 0 ? `, except for ${counted(length, "post or page", "posts and pages")}` : "";
    return reply.done(path, `The import was undone${except}.`);
  });
};
