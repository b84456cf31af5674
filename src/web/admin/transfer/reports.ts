import type { FastifyReply, FastifyRequest } from "fastify";
import { counted } from "../../../amounts.ts";
import { SAMPLE_NAME } from "../../../content/sites/welcome.ts";
import { pagedList } from "../../../db/query.ts";
import { folded, type Group, groupsOf } from "../../../import/findings.ts";
import { entriesAmong, findFinished } from "../../../import/history.ts";
import { FORMATS } from "../../../import/readers/formats.ts";
import { addsNothing, type Report } from "../../../import/report.ts";
import { rehearseUndo, undoImport } from "../../../import/store/undo/finished.ts";
import { describeUndo } from "../../../import/undo-words.ts";
import { ADVICE_AFTERWARDS } from "../../../import/warnings.ts";
import { idOf, queryNumber, queryText } from "../../forms.ts";
import type { Routes, Services } from "../../services.ts";

const ON_A_PAGE = 100;
/** How many sentences of each kind the overview shows, and how many names for each. */
const AT_A_GLANCE = 5;
/** What is or will be public is part of the decision, so it is told above the button. */
const URGENT = ["public", "withdrawn"];

/** What a page shows of a report: the start of every group, or with `?kind=` a page of one. */
export async function reportView({ db }: Services, request: FastifyRequest, report: Report, isDone: boolean) {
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
    const isBrief = !list && group.kind === "remote" && findings.length > 1;
    const folds = folded(list?.items ?? (isBrief ? withoutUrls(findings) : findings));
    const shown = folds.slice(0, most).map(({ message, subjects }) => {
      return { message, subjects: subjects.slice(0, most), count: subjects.length };
    });
    const hasMore = isBrief || folds.length > most || shown.some(({ count }) => count > most);
    const advice = (isDone && ADVICE_AFTERWARDS[group.kind]) || group.advice;
    return { ...group, advice, total: findings.length, folds: shown, hasMore };
  });
  const guids = groups.flatMap(({ folds }) =>
    folds.flatMap(({ subjects }) => subjects.flatMap(({ guid }) => guid ?? [])),
  );
  return {
    report,
    urgent: groups.filter(({ kind }) => URGENT.includes(kind)),
    groups: groups.filter(({ kind }) => !URGENT.includes(kind)),
    list,
    entries: await entriesAmong(db, request.site, guids),
    software: report.software ?? FORMATS[report.format].label,
    siteFacts,
    addsNothing: addsNothing(report),
  };
}

/** Names each entry once. The files' URLs are for the whole list. */
function withoutUrls(findings: Group["findings"]): Group["findings"] {
  const message = "Some pictures or files still load from the old host.";
  const brief = findings.map((one) => (one.about?.guid ? { ...one, message } : one));
  return [...new Map(brief.map((one) => [one.about?.guid ?? one, one])).values()];
}

export async function showFinished(
  services: Services,
  reply: FastifyReply,
  id: number,
): Promise<FastifyReply> {
  const { request } = reply;
  const finished = await findFinished(services.db, request.site, id);
  return reply.page("transfer/report", {
    ...(await reportView(services, request, finished.report, true)),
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
    const { id, name, undone_at } = await findFinished(db, request.site, idOf(request));
    const path = `${request.base}/transfer/reports/${id}`;
    if (undone_at) return reply.done(path);
    const { length } = (await undoImport(services, request.site, id)).keptEntries;
    const except = length > 0 ? `, except for ${counted(length, "post or page", "posts and pages")}` : "";
    if (name === SAMPLE_NAME) return reply.done(`${request.base}/`, `The sample blog was removed${except}.`);
    return reply.done(path, `The import was undone${except}.`);
  });
};
