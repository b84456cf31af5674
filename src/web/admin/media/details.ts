import type { FastifyReply } from "fastify";
import { mayChangeFile } from "../../../content/sites/roles.ts";
import { findFile, MAX_ALT, markdownFor, setAlt } from "../../../media/library.ts";
import { deleteFile } from "../../../media/remove.ts";
import { renameFile } from "../../../media/rename.ts";
import { replaceFile } from "../../../media/replace.ts";
import { MediaStore } from "../../../media/store.ts";
import { usesOf } from "../../../media/uses.ts";
import { type Filled, idOf, submit } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { receiveFile } from "./upload.ts";

/** One file's page: its alt text, where it is used, and renaming, replacing and deleting it. */
export const mediaDetails: Routes = (app, { db, storage }) => {
  async function show(reply: FastifyReply, view: "file" | "delete", filled?: Filled): Promise<FastifyReply> {
    const { site } = reply.request;
    const file = await findFile(db, site, idOf(reply.request));
    const uses = await usesOf(db, site, file.name);
    return reply.page(`media/${view}`, {
      file,
      mayChange: mayChangeFile(site, file),
      isOthersToo: uses.some(({ where }) => where === "elsewhere"),
      uses,
      markdown: markdownFor(file),
      maxAlt: MAX_ALT,
      values: { alt: file.alt, name: file.name, ...filled?.values },
      error: filled?.error,
    });
  }

  app.get("/media/:id", (_, reply) => show(reply, "file"));

  app.post("/media/:id", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        await setAlt(db, request.site, idOf(request), fields);
        return reply.done(`${request.base}/media/${idOf(request)}`, "Description saved.");
      },
      (filled) => show(reply, "file", filled),
    ),
  );

  app.post("/media/:id/rename", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const name = await renameFile(db, new MediaStore(storage, request.site), idOf(request), fields);
        return reply.done(`${request.base}/media/${idOf(request)}`, `The file is now named ${name}.`);
      },
      (filled) => show(reply, "file", filled),
    ),
  );

  app.post("/media/:id/replace", (request, reply) =>
    submit(
      reply,
      async () => {
        const store = new MediaStore(storage, request.site);
        const before = await findFile(db, request.site, idOf(request));
        const { id, name } = await receiveFile(request, (upload) =>
          replaceFile(db, store, before.id, upload),
        );
        const renamed = name === before.name ? "" : ` It is of another type, so it is now named ${name}.`;
        return reply.done(`${request.base}/media/${id}`, `File replaced.${renamed}`);
      },
      (filled) => show(reply, "file", filled),
    ),
  );

  app.post("/media/:id/delete", (request, reply) =>
    submit(
      reply,
      async (fields) => {
        const store = new MediaStore(storage, request.site);
        await deleteFile(db, store, idOf(request), { evenIfUsed: fields.confirmed === "true" });
        return reply.done(`${request.base}/media`, "File deleted.");
      },
      (filled) => show(reply, "delete", filled),
    ),
  );
};
