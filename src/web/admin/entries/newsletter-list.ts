import { listNewsletters } from "../../../audience/newsletters/newsletters.ts";
import { allowanceOf, obstacleTo } from "../../../content/newsletters/allowance.ts";
import { NO_MAIL } from "../../../content/newsletters/requests.ts";
import { queryNumber, queryText } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { standingOf } from "./newsletter-words.ts";

export const newsletters: Routes = (app, { db, config }) => {
  app.get("/newsletters", async (request, reply) => {
    const { site } = request;
    const list = await listNewsletters(db, site, queryNumber(request, "page") ?? 1);
    const shown = { list, standings: list.items.map((progress) => standingOf(site, progress)) };
    // The page's script asks for the rows alone.
    if (queryText(request, "part") === "rows") return reply.page("newsletters/rows", shown);
    return reply.page("newsletters/index", {
      ...shown,
      allowance: await allowanceOf(db, site),
      obstacle: config.mail ? await obstacleTo(db, site) : NO_MAIL,
    });
  });
};
