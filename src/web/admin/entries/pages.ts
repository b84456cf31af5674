import { z } from "zod";
import { entryAddress } from "../../../content/addresses.ts";
import { describeEntries } from "../../../content/entries/listed.ts";
import { pagesOf, reorderPages } from "../../../content/entries/pages.ts";
import { menusWith } from "../../../content/menus/described.ts";
import { menusOf } from "../../../content/menus/menus.ts";
import { id, parse } from "../../../fields.ts";
import { queryText } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { customFieldRoutes } from "./custom-fields.ts";
import { entryEditor } from "./editor.ts";
import { historyRoutes } from "./history.ts";
import { previewRoutes } from "./previews.ts";
import { trashRoutes } from "./trash.ts";

const EXPECTED = 'Send the order as JSON, such as {"page_ids": [3, 1, 2]}.';
const PageOrder = z.object({ page_ids: z.array(id("A page’s id"), EXPECTED) }, EXPECTED);

export const pages: Routes = (app, services) => {
  const { db } = services;
  entryEditor(app, services, "page");
  historyRoutes(app, services, "page");
  previewRoutes(app, services, "page");
  trashRoutes(app, services, "page");
  customFieldRoutes(app, services, "/pages");

  app.get("/pages", async (request, reply) => {
    const trashed = queryText(request, "filter") === "deleted";
    const rows = await pagesOf(db, request.site, { trashed });
    const menus = await menusOf(db, request.site);
    const described = await describeEntries(db, request.site, rows);
    const addresses = new Map(rows.map((row) => [row.id, entryAddress(request.site, row, undefined)]));
    return reply.page("pages/index", {
      trashed,
      pages: described.map((page) => ({
        ...page,
        menus: menusWith(menus, page),
        address: addresses.get(page.id),
      })),
      isOrderUsed: menusWith(menus, { show_in_nav: 1 }).length > 0,
    });
  });

  app.post("/pages/reorder", async (request) => {
    const { page_ids } = parse(PageOrder, request.body);
    await reorderPages(db, request.site, page_ids);
    return { ok: true };
  });
};
