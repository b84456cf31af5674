import type { FastifyReply } from "fastify";
import type { Previewed } from "../../build/messages.ts";
import { encodeAddress, filePath, hostedOrigin, MEDIA } from "../../content/addresses.ts";
import { plainHost } from "../../content/domains/names.ts";
import { addressOfEntry } from "../../content/entries/entry.ts";
import { readInstallation } from "../../content/installation.ts";
import { findLink } from "../../content/previews/links.ts";
import { type PreviewLink, subjectOf } from "../../content/previews/subjects.ts";
import { type Site, siteById } from "../../content/sites/site.ts";
import { DRAFT, LIVE, themeRef, themeWith } from "../../content/themes/files.ts";
import type { Db } from "../../db/tables.ts";
import { UserError } from "../../errors.ts";
import { MediaStore } from "../../media/store.ts";
import type { FoundFile } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { previewFont } from "../../themes/fonts.ts";
import { statusOf } from "../http-errors.ts";
import type { Routes } from "../services.ts";
import { decodePath, sendFile } from "./files.ts";
import { BEHIND_GATE, Gate } from "./gate/gate.ts";
import { frameScript, problemPage, withBanner } from "./preview-banner.ts";
import { isPageFile, mediaFile, sandboxUpload } from "./preview-files.ts";
import { type Preview, PreviewRenderer } from "./preview-renderer.ts";
import { NOT_FOUND, sendNotFound } from "./responses.ts";
import { PREVIEW_PREFIX } from "./sites.ts";

/** Where a link shows its entry. Its own address may change while the link is out, and `/` is the home page. */
const ENTRY = "/_draft";
const HEADERS = {
  "cache-control": "no-store",
  "x-robots-tag": "noindex, nofollow, noarchive",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};
const SEALED = "sandbox allow-same-origin; default-src 'self' data: 'unsafe-inline'; frame-src 'none'";

/** Under a link's URL, every address of the site has its preview. */
async function baseOf(db: Db, site: Site, link: PreviewLink): Promise<string> {
  return `${hostedOrigin(await readInstallation(db), site.slug)}${PREVIEW_PREFIX}${link.token}`;
}

export async function previewUrl(
  db: Db,
  site: Site,
  link: PreviewLink,
  of: "entry" | "theme",
): Promise<string> {
  return (await baseOf(db, site, link)) + (of === "entry" ? ENTRY : "/");
}

export const previewHost: Routes = (app, services) => {
  const { db, storage } = services;
  const renderer = new PreviewRenderer(services);
  const gate = new Gate(services);

  /** Whether a private site's gate has answered in the preview's place. */
  async function isStopped(reply: FastifyReply, slug: string): Promise<boolean> {
    const { raw: request, hostname, ip } = reply.request;
    const passage = await gate.pass({ request, response: reply.raw, slug, host: plainHost(hostname), ip });
    if (passage === "stopped") reply.hijack();
    return passage === "stopped";
  }

  async function open(slug: string, token: string): Promise<Preview | undefined> {
    const link = await findLink(db, slug, token);
    if (!link) return undefined;
    const site = await siteById(db, link.site_id);
    const subject = await subjectOf(db, site, link);
    return subject && { site, link, subject, base: `${await baseOf(db, site, link)}/` };
  }

  /** An entry's link has one page. A theme's has them all. */
  async function fileAt(preview: Preview, address: string): Promise<Previewed | undefined> {
    const { site, subject } = preview;
    const isPage = filePath(address).endsWith(".html");
    const themeFile = isPage ? undefined : await staticFile(db, preview, address);
    if (themeFile) return themeFile;
    if (isPageFile(address)) {
      if (!(await renderer.uses(preview, address))) return undefined;
      return address.startsWith(MEDIA) ? mediaFile(db, site, address) : renderer.render(preview, address);
    }
    if ("theme" in subject) return renderer.render(preview, address);
    const isOwn = address === ENTRY || address === (await addressOfEntry(db, site, subject.entry));
    return isOwn ? renderer.render(preview) : undefined;
  }

  async function answer(reply: FastifyReply, preview: Preview, address: string): Promise<unknown> {
    const store = new MediaStore(storage, preview.site);
    const file = await fileAt(preview, address);
    if (file) return send(reply, preview, file, store);

    // A member's link to one entry opens nothing else of a private site.
    if ("entry" in preview.subject && (await isStopped(reply, preview.site.slug))) return;
    const path = filePath(address);
    const live = await storage.live.open(preview.site.slug, [path]);
    const isLivePage = path.endsWith(".html") && live.has(path);
    // In the Design page, the live site would pass for the preview.
    if (isLivePage && !isFramed(preview)) return reply.redirect(encodeAddress(address));
    const published = !isLivePage && (await live.find(path));
    if (published) return stream(reply, published, path);
    const isBrowsing = "theme" in preview.subject && address.endsWith("/");
    const missing = isBrowsing && (await renderer.render(preview, "/404.html"));
    return missing ? send(reply.code(404), preview, missing, store) : notFound(reply, preview.site.slug);
  }

  async function notFound(reply: FastifyReply, slug: string): Promise<void> {
    if (await isStopped(reply, slug)) return;
    const live = await storage.live.open(slug, [NOT_FOUND]);
    // Fetched while a failure can still be answered.
    await live.find(NOT_FOUND);
    reply.hijack();
    return sendNotFound(reply.request.raw, reply.raw, live, BEHIND_GATE);
  }

  app.get(`${PREVIEW_PREFIX}*`, async (request, reply) => {
    const slug = request.hostedSite;
    if (!slug) return reply.callNotFound();
    const [, token = "", address = "/"] =
      /^\/[^/]+\/([\w-]+)(\/.*)?$/s.exec(decodePath(request.url) ?? "") ?? [];
    const preview = await open(slug, token);
    if (!preview) return notFound(reply, slug);
    // A share link may be older than the passphrase, and its page shows more of the site than its entry.
    const isShared = !preview.link.subject;
    if (isShared && preview.site.visibility === "private" && (await isStopped(reply, slug))) return;

    for (const [name, value] of Object.entries(HEADERS)) reply.raw.setHeader(name, value);
    try {
      return await answer(reply, preview, address);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return sendPage(reply.code(statusOf(error)), preview, problemPage(error.message));
    }
  });
};

async function send(
  reply: FastifyReply,
  preview: Preview,
  { path, content }: Previewed,
  store: MediaStore,
): Promise<unknown> {
  // Styles, fonts and pictures stay the same from one change to the next. Only text comes from a template.
  const cache = isFramed(preview) && typeof content !== "string" ? "private, max-age=600" : "no-store";
  if (typeof content === "object" && "media" in content) {
    sandboxUpload(reply.raw, preview.site, path);
    const stored = await store.find(content.media);
    return stored ? stream(reply, stored, path, cache) : reply.code(404).send();
  }
  if (path.endsWith(".html")) return sendPage(reply, preview, String(content));
  return reply.type(mediaTypeOf(path)).header("cache-control", cache).send(content);
}

function isFramed({ subject }: Preview): boolean {
  return "theme" in subject && subject.isFramed === true;
}

function sendPage(reply: FastifyReply, preview: Preview, html: string): FastifyReply {
  const { subject } = preview;
  const note =
    "theme" in subject ? `a preview of the theme ${subject.theme}` : "a preview, not the live page";
  if ("entry" in subject && subject.isSealed)
    return reply.type("text/html; charset=utf-8").header("content-security-policy", SEALED).send(html);
  return reply
    .type("text/html; charset=utf-8")
    .send(withBanner(html, note) + (isFramed(preview) ? frameScript() : ""));
}

function stream(reply: FastifyReply, file: FoundFile, name: string, cache = "no-store"): Promise<void> {
  reply.hijack();
  return sendFile(reply.request.raw, reply.raw, file, { type: mediaTypeOf(name), cache });
}

/** Like a media file, it needs no template, and so spares the builders. */
async function staticFile(
  db: Db,
  { site, subject }: Preview,
  address: string,
): Promise<Previewed | undefined> {
  const path = `static${address}`;
  const theme = await ("theme" in subject
    ? themeWith(db, themeRef(site, subject.theme), [path], subject.withoutDrafts ? LIVE : DRAFT)
    : themeWith(db, themeRef(site), [path], LIVE));
  const content = theme.files.get(path) ?? previewFont(address);
  return content && { path, content };
}
