import type { IncomingMessage, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import type { Previewed } from "../../build/messages.ts";
import { encodeAddress, filePath, MEDIA, SEARCH } from "../../content/addresses.ts";
import { MediaStore } from "../../media/store.ts";
import type { FoundFile } from "../../storage/live-sites.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { escapeMarkup } from "../../themes/escaping.ts";
import { previewFont } from "../../themes/fonts.ts";
import { decodePath, sendFile } from "../host/files.ts";
import { mediaFile, sandboxUpload } from "../host/preview-files.ts";
import { plain } from "../host/responses.ts";
import type { Dressed } from "./folder.ts";
import { type Mistake, SCRIPT } from "./report.ts";
import type { Tools, Workshop } from "./workshop.ts";

const BLANK = `<!DOCTYPE html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><title>A mistake in the theme</title>`;

/** Answers each address of the site, rendering only what is asked for. */
export class Pages {
  readonly #tools: Tools;
  readonly #workshop: Workshop;
  /** A mistake is shown over the page as it last was, so that the writer keeps their place in it. */
  readonly #lastGood = new LRUCache<string, string>({ max: 30 });

  constructor(tools: Tools, workshop: Workshop) {
    this.#tools = tools;
    this.#workshop = workshop;
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { dressed, report } = this.#workshop;
    const sendPage = (status: number, html: string, mistake?: Mistake): void => {
      response.writeHead(status, { "content-type": "text/html; charset=utf-8" });
      response.end(withScript(html, report.version, mistake));
    };
    if (!dressed) return sendPage(500, BLANK);

    // Under the path of the site's own URL, a link that forgets `relative_url` breaks here as it would there.
    const root = dressed.site.url ? new URL(dressed.site.url).pathname : "/";
    const [path, start] = [decodePath(request.url ?? ""), decodePath(root) ?? root];
    if (path !== start && (path === "/" || `${path}/` === start)) return moveTo(response, root);
    if (!path?.startsWith(start)) return plain(response, 404, `Not found. The site is at ${root}.`);
    const address = path.slice(start.length - 1);
    const base = `http://${request.headers.host}${root}`;

    try {
      const render = (at: string) => this.#workshop.render(dressed, base, at);
      const stored = await this.#stored(dressed, address);
      if (stored) {
        sandboxUpload(response, dressed.site, address);
        return await sendFile(request, response, stored, { type: mediaTypeOf(address), cache: "no-cache" });
      }
      const content = dressed.files.get(address) ?? previewFont(address);
      const found: Previewed | undefined = content ? { path: address, content } : await render(address);
      if (!found && !address.endsWith("/") && (await render(`${address}/`)))
        return moveTo(response, `${root}${encodeAddress(address.slice(1))}/`);
      const file = found ?? (await render("/404.html"));
      if (!file?.path.endsWith(".html"))
        return void response.writeHead(200, { "content-type": mediaTypeOf(address) }).end(file?.content);
      this.#lastGood.set(base + address, String(file.content));
      sendPage(found ? 200 : 404, String(file.content));
    } catch (error) {
      sendPage(500, this.#lastGood.get(base + address) ?? BLANK, this.#workshop.mistakeOf(error));
    }
  }

  /** The library's files, and the search index as it was last published. No theme changes them. */
  async #stored({ site }: Dressed, address: string): Promise<FoundFile | undefined> {
    const { db, storage } = this.#tools;
    const path = filePath(address);
    if (address.startsWith(MEDIA)) {
      const content = (await mediaFile(db, site, address))?.content;
      const isStored = typeof content === "object" && "media" in content;
      return isStored ? new MediaStore(storage, site).find(content.media) : undefined;
    }
    const isSearch = [SEARCH, "/scripts/stemmers/"].some((folder) => address.startsWith(folder));
    if (!isSearch || path.endsWith(".html")) return undefined;
    return (await storage.live.open(site.slug, [path])).find(path);
  }
}

/** Not for good: another site may be shown on this port tomorrow. */
function moveTo(response: ServerResponse, location: string): void {
  response.writeHead(302, { location }).end();
}

/** Before all but the doctype, where no tag or comment that the writer has left open can swallow it. */
function withScript(html: string, version: string, mistake: Mistake | undefined): string {
  const data = mistake ? ` data-mistake="${escapeMarkup(JSON.stringify(mistake))}"` : "";
  const script = `<script async src="${SCRIPT}" data-version="${version}"${data}></script>`;
  return html.replace(/^(\s*(<!--[^>]*-->\s*)*<!doctype[^<>]*>)?/i, (doctype) => doctype + script);
}
