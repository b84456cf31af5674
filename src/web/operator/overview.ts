import { readPolicy } from "../../content/policy.ts";
import { census } from "../../operator/directory.ts";
import { examineApart, glance } from "../../operator/doctor/examine.ts";
import { CHECKS, type Finding, faultsIn } from "../../operator/doctor/findings.ts";
import { countRequests } from "../../operator/requests.ts";
import { diskUse } from "../../operator/sizes.ts";
import { countWork } from "../../operator/work.ts";
import { queryText } from "../forms.ts";
import type { Routes } from "../services.ts";

export const overview: Routes = (app, { db, config }) => {
  const closing = new AbortController();
  app.addHook("preClose", async () => closing.abort());
  let running: Promise<Finding[]> | undefined;

  /** A second press joins the first. */
  function examineAll(): Promise<Finding[]> {
    running ??= examineApart(config, closing.signal).finally(() => {
      running = undefined;
    });
    return running;
  }

  app.get("/operator", async (request, reply) => {
    const isThorough = queryText(request, "checks") === "all";
    const findings = await (isThorough ? examineAll() : glance(db, config));
    return reply.page("operator/overview", {
      census: await census(db),
      disk: await diskUse(db, config.dataDir),
      waiting: await countWork(db, "waiting"),
      failed: await countWork(db, "failed"),
      requests: await countRequests(db),
      policy: await readPolicy(db),
      checks: { names: CHECKS, findings, isThorough },
      faults: faultsIn(findings).length,
    });
  });
};
