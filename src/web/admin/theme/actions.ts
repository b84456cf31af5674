import type { FastifyReply, FastifyRequest } from "fastify";
import { openPreview } from "../../../content/previews/links.ts";
import { siteInTheme } from "../../../content/previews/subjects.ts";
import { discardDrafts, resetTheme } from "../../../content/themes/edits.ts";
import type { ThemeRef } from "../../../content/themes/files.ts";
import { deleteTheme, findTheme, thumbnailOf, wholeTheme } from "../../../content/themes/themes.ts";
import type { Db } from "../../../db/tables.ts";
import { NotFound } from "../../../errors.ts";
import { keepWorking } from "../../../publish/theme-trial.ts";
import { mediaTypeOf } from "../../../storage/media-types.ts";
import { zipOf } from "../../../storage/zip.ts";
import { sendZip } from "../../forms.ts";
import { previewUrl } from "../../host/preview.ts";
import type { Routes } from "../../services.ts";

/** The route's `:theme`. */
export function themeOf(db: Db, request: FastifyRequest): Promise<ThemeRef> {
  return findTheme(db, request.site, (request.params as Record<string, string>).theme);
}

export function editorUrl({ base }: FastifyRequest, { theme }: ThemeRef, path?: string): string {
  return `${base}/theme/${theme}/files${path ? `?${new URLSearchParams({ path })}` : ""}`;
}

export async function leadToPreview(db: Db, reply: FastifyReply, ref: ThemeRef): Promise<FastifyReply> {
  const { site } = reply.request;
  const link = await openPreview(db, site, await siteInTheme(db, site, ref));
  return reply.done(await previewUrl(db, site, link, "theme"));
}

/** What can be done with a theme as a whole. */
export const themeActions: Routes = (app, services) => {
  const { db } = services;

  app.get("/theme/:theme/thumbnail", async (request, reply) => {
    const thumbnail = await thumbnailOf(db, await themeOf(db, request));
    if (!thumbnail) throw new NotFound("This theme has no thumbnail.");
    // The bytes are a tenant's. Whatever they are, a browser takes them for a picture or for nothing.
    reply.header("content-security-policy", "sandbox; default-src 'none'");
    return reply.type(mediaTypeOf(thumbnail.path)).send(thumbnail.content);
  });

  app.get("/theme/:theme/download", async (request, reply) => {
    const ref = await themeOf(db, request);
    // In a folder of the theme's name, so that unpacking it scatters nothing.
    const files = [...(await wholeTheme(db, ref))].map(([path, content]) => ({
      path: `${ref.theme}/${path}`,
      content,
    }));
    return sendZip(reply, ref.theme, zipOf(files));
  });

  app.post("/theme/:theme/preview", async (request, reply) =>
    leadToPreview(db, reply, await themeOf(db, request)),
  );

  app.post("/theme/:theme/discard", async (request, reply) => {
    const ref = await themeOf(db, request);
    await discardDrafts(db, ref);
    return reply.done(editorUrl(request, ref), "Drafts discarded.");
  });

  app.post("/theme/:theme/reset", async (request, reply) => {
    const ref = await themeOf(db, request);
    await resetTheme(db, ref, keepWorking(services, request.site, ref));
    return reply.done(editorUrl(request, ref), "The theme is back to its original.");
  });

  app.post("/theme/:theme/delete", async (request, reply) => {
    await deleteTheme(db, await themeOf(db, request));
    return reply.done(`${request.base}/theme`, "Theme deleted.");
  });
};
