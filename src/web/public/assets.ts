import { NotFound } from "../../errors.ts";
import { packagePath, releaseId } from "../../package.ts";
import { findFile } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { queryText } from "../forms.ts";
import { decodePath, sendFile } from "../host/files.ts";
import type { Routes } from "../services.ts";

const FOLDERS = { "/assets": "dist/assets", "/static": "static", "/fonts": "dist/fonts" };

const version = (): string => releaseId().slice(0, 12);

/** A bundle's address, which changes with each release so that browsers may keep it. */
export function assetUrl(name: string): string {
  return `/assets/${name}?v=${version()}`;
}

/** The admin's scripts, styles and pictures. */
export const assets: Routes = (app, { config }) => {
  for (const [prefix, folder] of Object.entries(FOLDERS)) {
    app.get(`${prefix}/*`, async (request, reply) => {
      const path = decodePath(request.url)?.slice(prefix.length);
      const file = path ? findFile(packagePath(folder) + path) : undefined;
      if (!file) throw new NotFound("There is no such file.");
      // A chunk's name changes with its content. During an upgrade, a page may name another server's release.
      const isFixed = path?.startsWith("/chunks/") || queryText(request, "v") === version();
      const cache = isFixed ? "public, max-age=31536000, immutable" : "no-cache";
      reply.hijack();
      await sendFile(request.raw, reply.raw, file, { type: mediaTypeOf(file.path), cache });
    });
  }

  // For `npm run dev`: a page keeps asking, and reloads when another process answers.
  if (config.reloads) {
    app.get("/dev/restarts", (_, reply) => {
      reply
        .hijack()
        .raw.writeHead(200, { "content-type": "text/event-stream" })
        .end(`retry: 300\ndata: ${process.pid}\n\n`);
    });
  }
};
