import type { FastifyReply } from "fastify";
import { describeEntries } from "../../../content/entries/listed.ts";
import { entriesOver } from "../../../content/sections/clashes.ts";
import { postsInOrder, reorderPosts, versionOf } from "../../../content/sections/order.ts";
import {
  createSection,
  deleteSection,
  findSection,
  postCounts,
  sectionsOf,
  updateSection,
} from "../../../content/sections/sections.ts";
import { pagedList } from "../../../db/query.ts";
import { wordedLanguages } from "../../../themes/words.ts";
import { type Filled, idOf, searchOf, submit } from "../../forms.ts";
import { withQuery } from "../../page-links.ts";
import type { Routes } from "../../services.ts";
import { customFieldRoutes } from "../entries/custom-fields.ts";
import { languageChoices, languageName } from "../entries/languages.ts";
import { recordRoutes } from "./records.ts";

const POSTS_A_PAGE = 100;

export const sections: Routes = (app, services) => {
  const { db } = services;
  customFieldRoutes(app, services, "/sections/:id");
  app.get("/sections", async ({ site }, reply) =>
    reply.page("sections/index", {
      sections: await sectionsOf(db, site),
      counts: await postCounts(db, site),
      languageChoices,
    }),
  );

  recordRoutes(app, db, {
    plural: "sections",
    async find(db, site, id) {
      const section = await findSection(db, site, id);
      const posts = (await postCounts(db, site)).get(id) ?? 0;
      return { ...section, posts, clashes: await entriesOver(db, site, section) };
    },
    create: createSection,
    update: updateSection,
    remove: deleteSection,
    notices: { saved: "Section saved.", removed: "Section deleted. Its posts moved to the main section." },
    forView: { languageChoices, worded: () => wordedLanguages().map(languageName).sort() },
  });

  async function showOrder(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const { request } = reply;
    const section = await findSection(db, request.site, idOf(request));
    const posts = await postsInOrder(db, request.site, section);
    const list = await pagedList(posts, searchOf(request).page, POSTS_A_PAGE);
    return reply.page("sections/order", {
      section,
      list: { ...list, items: await describeEntries(db, request.site, list.items) },
      first: (list.page - 1) * POSTS_A_PAGE + 1,
      version: versionOf(posts),
      error: filled?.error,
    });
  }

  app.get("/sections/:id/order", (_, reply) => showOrder(reply));

  app.post("/sections/:id/order", async (request, reply) => {
    const { site, base, headers } = request;
    const id = idOf(request);
    if (headers["content-type"]?.startsWith("application/json"))
      return { ok: true, version: await reorderPosts(db, site, id, request.body) };
    return submit(
      reply,
      async (fields) => {
        await reorderPosts(db, site, id, fields);
        // To where the post now is.
        const page = Math.ceil(Number(fields.places) / POSTS_A_PAGE);
        const url = withQuery(`${base}/sections/${id}/order`, { page: page > 1 ? page : undefined });
        return reply.done(page ? `${url}#post-${Number(fields.post_ids)}` : url, "Order saved.");
      },
      (filled) => showOrder(reply, filled),
    );
  });
};
