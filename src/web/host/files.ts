import { closeSync, fstatSync, openSync, readFileSync, type Stats } from "node:fs";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import send from "@fastify/send";
import { LRUCache } from "lru-cache";
import type { FoundFile } from "../../storage/live-sites.ts";

export interface SendOptions {
  type: string;
  cache: string;
  status?: number;
}

type Encoding = "br" | "gzip" | "identity";

interface Sent {
  file: FoundFile;
  etag: string;
  body: Uint8Array;
}

const TEXT = /^text\/|[/+](json|xml|javascript)\b|opml/;
/** Most addresses: nothing to decode, no query, and no name that is empty or begins with a dot. */
const PLAIN_PATH = /^\/(?:[\w-][\w.-]*(?:\/|$))*$/;
const MAX_TEXT_BYTES = 8 * 2 ** 20;
const MIN_COMPRESSED_BYTES = 256;

/** Text as it is sent, by encoding and path, so that a page's new version takes the place of its old. */
const recent = new LRUCache<string, Sent>({
  maxSize: 64 * 2 ** 20,
  sizeCalculation: ({ body }) => body.length + 1500,
});

const COMPRESS: Record<Encoding, (body: Buffer) => Promise<Buffer>> = {
  br: (body) => promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: promisify(gzip),
  identity: async (body) => body,
};

/** A URL's path, decoded. None if it is malformed, or names a hidden file or a way out of the folder. */
export function decodePath(url: string): string | undefined {
  if (PLAIN_PATH.test(url)) return url;
  try {
    const path = decodeURIComponent(url.split("?", 1)[0] ?? "").normalize();
    return path.startsWith("/") && !/\/\.(?!well-known\/)|\/\/|[\0\\]/.test(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a browser that is sent to this stays on the host, and asks for the path as it is written. */
export function isLocalPath(path: string): boolean {
  return !/\p{Cc}/u.test(path) && decodePath(path.replace(/#.*/, "")) !== undefined;
}

/** Text is compressed and kept in memory. Anything else is streamed, with ranges for players. */
export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: FoundFile,
  { type, cache, status = 200 }: SendOptions,
): Promise<void> {
  // Written out and sent at once: a spread, or any `setHeader`, costs more than finding the file.
  const headers: OutgoingHttpHeaders = {
    "content-type": type,
    "cache-control": cache,
    "x-content-type-options": "nosniff",
  };
  if (!TEXT.test(type) || file.stats.size > MAX_TEXT_BYTES) return stream(request, response, file, headers);

  const encoding = file.stats.size < MIN_COMPRESSED_BYTES ? "identity" : encodingFor(request);
  const key = `${encoding} ${file.path}`;
  let sent = recent.get(key);
  if (sent && !isSameVersion(sent.file, file)) sent = undefined;
  const etag = sent?.etag ?? etagOf(file, encoding);
  if (status === 200 && request.headers["if-none-match"]?.includes(etag)) {
    response.writeHead(304, { etag, vary: "accept-encoding", "cache-control": cache }).end();
    return;
  }
  if (!sent) {
    sent = await encode(file, encoding);
    recent.set(key, sent);
  }
  headers.etag = sent.etag;
  headers.vary = "accept-encoding";
  headers["content-length"] = sent.body.length;
  if (encoding !== "identity") headers["content-encoding"] = encoding;
  response.writeHead(status, headers).end(request.method === "HEAD" ? undefined : sent.body);
}

async function encode(found: FoundFile, encoding: Encoding): Promise<Sent> {
  // A publish may have replaced the file since it was found, so the tag is taken from what was read.
  const { stats, content } = read(found.path);
  const file = { ...found, stats };
  // Copied, since a small Buffer keeps alive the larger one that it was cut from.
  const body = new Uint8Array(await COMPRESS[encoding](content));
  return { file, etag: etagOf(file, encoding), body };
}

/** For two that were found at one path. */
export function isSameVersion({ hash, stats: a }: FoundFile, { hash: other, stats: b }: FoundFile): boolean {
  return hash ? hash === other : a.ino === b.ino && a.mtimeMs === b.mtimeMs && a.size === b.size;
}

/** Names one version of one file. */
function versionOf({ hash, stats: { ino, mtimeMs, size } }: FoundFile): string {
  return hash ?? [ino, Math.round(mtimeMs * 1000), size].map((number) => number.toString(36)).join("-");
}

function etagOf(file: FoundFile, encoding: Encoding): string {
  return `"${versionOf(file)}-${encoding}"`;
}

function read(path: string): { stats: Stats; content: Buffer } {
  const handle = openSync(path, "r");
  try {
    return { stats: fstatSync(handle), content: readFileSync(handle) };
  } finally {
    closeSync(handle);
  }
}

function encodingFor({ headers }: IncomingMessage): Encoding {
  const accepted = String(headers["accept-encoding"] ?? "");
  if (/\bbr\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(accepted)) return "br";
  return /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(accepted) ? "gzip" : "identity";
}

async function stream(
  request: IncomingMessage,
  response: ServerResponse,
  file: FoundFile,
  headers: OutgoingHttpHeaders,
): Promise<void> {
  // A file's time differs from server to server, so where its hash is known, only that tags it.
  const etag = file.hash && etagOf(file, "identity");
  if (etag && request.headers["if-none-match"]?.includes(etag)) {
    response.writeHead(304, { etag, "cache-control": headers["cache-control"] }).end();
    return;
  }
  const options = {
    dotfiles: "allow",
    cacheControl: false,
    contentType: false,
    etag: !etag,
    lastModified: !etag,
  } as const;
  const path = encodeURI(file.path).replace(/[?#]/g, encodeURIComponent);
  const sent = await send(etag ? settledBy(etag, request) : request, path, options);
  const own = sent.statusCode < 400 && { ...headers, ...(etag && { etag }) };
  response.writeHead(sent.statusCode, { ...sent.headers, ...own });
  // A reader who leaves in the middle is no fault of ours.
  await pipeline(sent.stream, response).catch(() => response.destroy());
}

/** The request without the conditions that `etag` meets, since `send` knows only tags of its own. */
function settledBy(etag: string, { method, headers }: IncomingMessage): IncomingMessage {
  const range = (headers["if-range"] ?? etag) === etag ? headers.range : undefined;
  const match = headers["if-match"]?.includes(etag) ? undefined : headers["if-match"];
  return { method, headers: { range, "if-match": match } } as IncomingMessage;
}
