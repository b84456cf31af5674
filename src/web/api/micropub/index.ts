import multipart from "@fastify/multipart";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Scope } from "../../../accounts/api-tokens.ts";
import { mediaEndpoint, uploadKey, uploadUrl } from "../../../content/upload-urls.ts";
import { NotFound } from "../../../errors.ts";
import { insertFile } from "../../../media/add.ts";
import { findFile } from "../../../media/library.ts";
import { MediaStore } from "../../../media/store.ts";
import { fieldsOf } from "../../forms.ts";
import { sendLibraryFile } from "../../library-file.ts";
import type { Routes } from "../../services.ts";
import { requireScope, siteToken, tokenInHeader } from "../bearer.ts";
import { type Caller, callerWith } from "../caller.ts";
import { Refusal } from "../refusals.ts";
import { type Form, MAX_TEXT_BYTES, onlyFile, withForm } from "../uploads.ts";
import { type Outcome, perform } from "./actions.ts";
import { commandInForm, commandInJson, pairsOf } from "./commands.ts";
import { answerQuery } from "./queries.ts";

export const micropub: Routes = async (app, services) => {
  const { db, storage } = services;
  await app.register(multipart);
  app.removeContentTypeParser("text/plain");

  async function callerOf(request: FastifyRequest, fields: Form["fields"] = []): Promise<Caller> {
    const token = await siteToken(db, request, new Map(fields).get("access_token"));
    return callerWith(services, request, token);
  }

  /** No byte of a file is stored before its sender is known to have one of the scopes. */
  function withUpload<T>(
    request: FastifyRequest,
    scopes: Scope[],
    use: (caller: Caller, form: Form) => Promise<T>,
  ): Promise<T> {
    return withForm(
      request,
      new MediaStore(storage, request.site),
      async (form) => use(await callerOf(request, form.fields), form),
      async ({ fields }) => {
        if (!tokenInHeader(request) && !new Map(fields).has("access_token")) {
          throw new Refusal(
            401,
            "unauthorized",
            "Send a token in the header, or in the form before its files.",
            "Bearer",
          );
        }
        requireScope((await callerOf(request, fields)).token, scopes);
      },
    );
  }

  async function outcomeOf(request: FastifyRequest): Promise<Outcome> {
    if (request.isMultipart()) {
      return withUpload(request, ["create", "draft"], (caller, { fields, files }) =>
        perform(caller, commandInForm(fields), files),
      );
    }
    if (/^application\/json/i.test(request.headers["content-type"] ?? "")) {
      return perform(await callerOf(request), commandInJson(request.body));
    }
    const fields = pairsOf(fieldsOf(request));
    return perform(await callerOf(request, fields), commandInForm(fields));
  }

  app.get("/micropub", async (request) => answerQuery(await callerOf(request), request));

  app.post("/micropub", { bodyLimit: MAX_TEXT_BYTES }, async (request, reply) =>
    send(reply, await outcomeOf(request)),
  );

  app.post("/micropub/media", (request, reply) =>
    withUpload(request, ["media", "create", "draft"], async ({ installation, site, store }, form) => {
      const { file } = await insertFile(db, store, onlyFile(form));
      return { url: uploadUrl(mediaEndpoint(installation, site), file), isNewUrl: true };
    }).then((outcome) => send(reply, outcome)),
  );

  // A wrong key is answered like a wrong name, so that nobody learns what the library holds.
  app.get<{ Params: { key: string; name: string } }>("/micropub/media/:key/:name", async (request, reply) => {
    const { site, params } = request;
    const file = await findFile(db, site, params.name).catch((error: unknown) => {
      if (!(error instanceof NotFound)) throw error;
    });
    if (!file || uploadKey(file) !== params.key || site.suspended_at || site.visibility === "private")
      throw new Refusal(404, "not_found", "There is no such file.");
    reply.raw.setHeader("access-control-allow-origin", "*");
    reply.raw.setHeader("x-robots-tag", "noindex");
    await sendLibraryFile(reply, storage, file);
  });
};

function send(reply: FastifyReply, { isNewUrl, ...answer }: Outcome): FastifyReply {
  if (isNewUrl) reply.code(201).header("location", answer.url);
  return reply.send(answer);
}
