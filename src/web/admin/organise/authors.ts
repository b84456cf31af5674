import type { FastifyReply } from "fastify";
import { authorAddress } from "../../../content/addresses.ts";
import { mergeAuthor } from "../../../content/catalogue/author-merge.ts";
import {
  addGuest,
  deleteAuthor,
  findAuthor,
  ownAuthor,
  updateAuthor,
  updateOwnProfile,
} from "../../../content/catalogue/authors.ts";
import { isInEditorsHands } from "../../../content/catalogue/bylines.ts";
import { type Filled, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { catalogueRoutes } from "./catalogue.ts";
import { recordRoutes } from "./records.ts";

const ANY_MEMBER = { config: { role: "contributor" } } as const;

export const authors: Routes = (app, { db }) => {
  catalogueRoutes(app, db, { kind: "authors", merge: mergeAuthor });

  recordRoutes(app, db, {
    plural: "authors",
    find: async (db, site, id) => {
      const author = await findAuthor(db, site, id);
      return { ...author, isInEditorsHands: await isInEditorsHands(db, author) };
    },
    create: addGuest,
    update: updateAuthor,
    remove: deleteAuthor,
    listOf: ({ slug }) => authorAddress(slug ?? ""),
    notices: { saved: "Author saved.", removed: "Author deleted. Their posts are kept." },
  });

  async function showProfile(reply: FastifyReply, filled?: Filled): Promise<FastifyReply> {
    const record = await ownAuthor(db, reply.request.site);
    return reply.page("authors/profile", {
      record,
      isInEditorsHands: await isInEditorsHands(db, record),
      values: { ...record, ...filled?.values },
      error: filled?.error,
    });
  }

  app.get("/profile", ANY_MEMBER, (_, reply) => showProfile(reply));

  app.post("/profile", ANY_MEMBER, ({ site, base }, reply) =>
    submit(
      reply,
      async (fields) => {
        await updateOwnProfile(db, site, fields);
        return reply.done(`${base}/profile`, "Profile saved.");
      },
      (filled) => showProfile(reply, filled),
    ),
  );
};
