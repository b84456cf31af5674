import multipart from "@fastify/multipart";
import type { FastifyReply, FastifyRequest } from "fastify";
import { counted } from "../../../amounts.ts";
import { MEDIA } from "../../../content/addresses.ts";
import { hasRole, mayChangeFile } from "../../../content/sites/roles.ts";
import type { MediaKind } from "../../../db/tables/media.ts";
import { describedIn, describeFiles } from "../../../media/descriptions.ts";
import {
  FILTERS,
  filesAmong,
  listFiles,
  MAX_ALT,
  type MediaFile,
  type MediaQuery,
} from "../../../media/library.ts";
import { LIMITS } from "../../../media/limits.ts";
import { deleteSelected } from "../../../media/remove.ts";
import { MediaStore } from "../../../media/store.ts";
import { wantsJson } from "../../error-pages.ts";
import { type Filled, fieldsOf, queryNumber, queryText, submit } from "../../forms.ts";
import { withQuery } from "../../page-links.ts";
import type { Routes } from "../../services.ts";
import { submitSelection } from "../selection.ts";
import { receiveFiles } from "./upload.ts";

const KINDS: MediaKind[] = ["image", "audio", "video", "file"];

/** The list of files, uploads to it, and what is done to several at once. */
export const mediaLibrary: Routes = async (app, services) => {
  const { db, storage } = services;
  await app.register(multipart);

  async function show(reply: FastifyReply, refused?: Filled | { refusals: string[] }): Promise<unknown> {
    const { request } = reply;
    const query = queryOf(request);
    const list = await listFiles(db, request.site, query);
    if (wantsJson(request)) return { ...list, items: list.items.map((file) => itemOf(request.base, file)) };
    const mayChangeAll = hasRole(request.site, "editor");
    const page = { ...tiles(request, list.items), list, query, mayChangeAll, limits: LIMITS };
    return reply.page("media/index", { ...page, ...refused });
  }

  app.get("/media", (_, reply) => show(reply));

  app.post("/media/delete", (request, reply) =>
    submitSelection(
      reply,
      listUrl(request),
      (fields) => deleteSelected(db, new MediaStore(storage, request.site), queryOf(request), fields),
      (filled) => show(reply, filled),
    ),
  );

  app.post("/media/descriptions", async (request, reply) => {
    const described = (): Promise<MediaFile[]> =>
      filesAmong(db, request.site, describedIn(fieldsOf(request)));
    if (wantsJson(request)) {
      await describeFiles(db, request.site, fieldsOf(request));
      return { items: (await described()).map((file) => itemOf(request.base, file)) };
    }
    return submit(
      reply,
      async (fields) => {
        const count = await describeFiles(db, request.site, fields);
        return reply.done(listUrl(request), count ? `${counted(count, "description")} saved.` : undefined);
      },
      // Not the list: by now it may hold other files than those that were described.
      async (filled) => reply.page("media/descriptions", { ...tiles(request, await described()), ...filled }),
    );
  });

  app.post("/media", async (request, reply) => {
    const { added, refused } = await receiveFiles(request, services);
    const items = added.map((file) => itemOf(request.base, file));
    if (refused.length === 0) {
      if (wantsJson(request)) return reply.code(201).send(items.length === 1 ? items[0] : { items });
      return reply.done(`${request.base}/media`, `${counted(items.length, "file")} added.`);
    }
    const named = refused.map(({ name, cause }) => (name ? `${name}: ${cause}` : cause));
    reply.code(422);
    if (!wantsJson(request)) return show(reply, { refusals: named });
    const isAlone = items.length + refused.length === 1;
    return { ok: false, error: isAlone ? refused[0]?.cause : named.join(" "), items };
  });
};

function queryOf(request: FastifyRequest): MediaQuery {
  return {
    q: queryText(request, "q").trim(),
    kind: KINDS.find((kind) => kind === queryText(request, "kind")),
    filter: FILTERS.find((filter) => filter === queryText(request, "filter")),
    page: queryNumber(request, "page") ?? 1,
  };
}

/** The list, or one of its forms' actions, with the filters and the page of this request. */
function listUrl(request: FastifyRequest, action = ""): string {
  const { q, page, ...choices } = queryOf(request);
  const query = { ...choices, q: q || undefined, page: page > 1 ? page : undefined };
  return withQuery(`${request.base}/media${action}`, query);
}

/** What views/media/tiles.eta needs. */
function tiles(request: FastifyRequest, files: MediaFile[]): object {
  const { base, site } = request;
  return {
    tiles: files.map((file) => ({ ...itemOf(base, file), mayChange: mayChangeFile(site, file) })),
    url: listUrl(request),
    actions: { delete: listUrl(request, "/delete"), describe: listUrl(request, "/descriptions") },
    maxAlt: MAX_ALT,
  };
}

export interface MediaItem extends Pick<MediaFile, "id" | "name" | "kind" | "alt" | "width" | "height"> {
  /** On the published site. */
  url: string;
  /** In the admin. */
  thumbnail: string | null;
}

/** A file as the admin's pages and scripts see it. */
function itemOf(base: string, { id, name, kind, alt, width, height }: MediaFile): MediaItem {
  const thumbnail = kind === "image" ? `${base}/media/files/${name}?size=small` : null;
  return { id, name, url: MEDIA + name, kind, alt, width, height, thumbnail };
}
