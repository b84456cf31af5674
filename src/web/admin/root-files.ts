import { isUtf8 } from "node:buffer";
import multipart from "@fastify/multipart";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { inUnits } from "../../amounts.ts";
import { type Effect, effectOf } from "../../content/root-files/effects.ts";
import {
  deleteRootFile,
  findRootFile,
  ROOT_FILE_LIMITS as LIMITS,
  listRootFiles,
  rootFilePath,
  saveRootFile,
} from "../../content/root-files/files.ts";
import { type Question, Unconfirmed } from "../../content/selection.ts";
import { Invalid } from "../../errors.ts";
import { line, lines, parse } from "../../fields.ts";
import { type Filled, idOf } from "../forms.ts";
import type { Routes } from "../services.ts";
import { submitSelection } from "./selection.ts";

/** A line break is sent as six bytes. */
const LIMITED = { bodyLimit: 7 * LIMITS.bytes };

const BELONGS_IN_WELL_KNOWN = /^([a-z][\w-]*|security\.txt|assetlinks\.json|nostr\.json)$/;

const Form = z
  .object({
    path: line("The name", 1000),
    content: lines("The text", LIMITS.bytes),
    /** The bytes of a file that was chosen a step earlier. */
    upload: z.base64("The uploaded file arrived damaged. Upload it again."),
    /** The path whose effect the owner has been told. */
    confirmed: line("The confirmation", 1000),
  })
  .partial();

export const rootFiles: Routes = async (app, { db }) => {
  // One byte more is read, to tell a file at the limit from one over it.
  await app.register(multipart, {
    throwFileSizeLimit: false,
    limits: { files: 1, fields: 10, fileSize: LIMITS.bytes + 1 },
  });

  async function list(reply: FastifyReply, error?: Error): Promise<FastifyReply> {
    const { site } = reply.request;
    const files = [];
    for (const file of await listRootFiles(db, site))
      files.push({ ...file, effect: await effectOf(db, site, file.path) });
    return reply.page("root-files/index", { files, limits: LIMITS, error });
  }

  async function show(reply: FastifyReply, id?: number, filled?: Filled): Promise<FastifyReply> {
    const file = id === undefined ? undefined : await findRootFile(db, reply.request.site, id);
    const content = file ? textOf(file.content) : "";
    const values = { path: file?.path, content, ...filled?.values };
    return reply.page("root-files/form", { file, values, error: filled?.error });
  }

  function save(reply: FastifyReply, id?: number): Promise<unknown> {
    const { site, base } = reply.request;
    return submitSelection(
      reply,
      `${base}/root-files`,
      async (fields) => {
        const form = parse(Form, fields);
        const stored = id === undefined ? undefined : await findRootFile(db, site, id);
        const path = rootFilePath(form.path ?? stored?.path ?? "");
        const effect = path !== stored?.path && path !== form.confirmed && (await effectOf(db, site, path));
        if (effect) throw new Unconfirmed(questionOn(path, effect), path);
        await saveRootFile(db, site, { path, content: contentOf(form, stored?.content) }, id);
        return `${path} is saved`;
      },
      (filled) => show(reply, id, filled),
    );
  }

  app.get("/root-files", (_, reply) => list(reply));
  app.get("/root-files/new", (_, reply) => show(reply));
  app.get("/root-files/:id", (request, reply) => show(reply, idOf(request)));
  app.post("/root-files", LIMITED, (_, reply) => save(reply));
  app.post("/root-files/:id", LIMITED, (request, reply) => save(reply, idOf(request)));
  app.post("/root-files/:id/delete", async (request, reply) => {
    await deleteRootFile(db, request.site, idOf(request));
    return reply.done(`${request.base}/root-files`, "The file is deleted.");
  });

  /** Saves nothing: it fills in the form, where the file can be given another name or a folder. */
  app.post("/root-files/upload", async (request, reply) => {
    const upload = request.isMultipart() ? await request.file() : undefined;
    const content = await upload?.toBuffer();
    if (!upload?.filename || !content) return list(reply.code(422), new Invalid("Choose a file to upload."));
    const name = upload.filename.slice(0, LIMITS.path);
    if (content.length > LIMITS.bytes)
      return list(reply.code(422), new Invalid(`${name} is too large: ${inUnits(LIMITS.bytes)} at most.`));
    const files = await listRootFiles(db, request.site);
    const same = files.find(({ path }) => [name, `.well-known/${name}`].includes(path));
    return show(reply, same?.id, {
      values: {
        path: same?.path ?? (BELONGS_IN_WELL_KNOWN.test(name) ? `.well-known/${name}` : name),
        upload: content.toString("base64"),
      },
    });
  });
};

/** The file as its text box shows it, if it is text. */
function textOf(content: Buffer): string | undefined {
  return isUtf8(content) && !content.includes(0) ? String(content).replace(/\r\n?/g, "\n") : undefined;
}

/** A text that was not edited keeps its bytes, which a signature may depend on. */
function contentOf({ upload, content }: z.output<typeof Form>, stored: Buffer = Buffer.alloc(0)): Buffer {
  if (upload !== undefined) return Buffer.from(upload, "base64");
  return content === undefined || content === textOf(stored) ? stored : Buffer.from(content);
}

function questionOn(path: string, { isHidden, other }: Effect): Question {
  return {
    title: isHidden ? `A page hides ${path}` : `Use your own ${path}?`,
    text: isHidden
      ? `Readers get ${other} at that address. They get the file only once that page has moved or gone.`
      : `It replaces ${other}. Deleting the file brings that back.`,
    button: isHidden ? "Save anyway" : "Replace it",
  };
}
