import { codeOf, messageOf, UserError } from "../errors.ts";
import { type Instant, inSeconds } from "../time.ts";

/** How long a server may say nothing. */
export const SILENCE_MS = 60_000;
const MAX_LENGTH = 500;
const FIRST_RETRY_SECONDS = 10;
const LAST_RETRY_SECONDS = 3600;
/** However long a provider asks for. */
const MAX_WAIT_SECONDS = 24 * 3600;

/** The provider wants to be left alone for a while. */
export class Busy extends UserError {
  readonly seconds: number;

  constructor(status: number, seconds: number) {
    super(`The provider is busy or has had too many requests (HTTP ${status}), and asks to wait.`);
    this.seconds = seconds;
  }
}

/** The provider takes no file of more than `maxBytes`. */
export class TooLarge extends UserError {
  readonly maxBytes: number;

  constructor(message: string, maxBytes: number) {
    super(message);
    this.maxBytes = maxBytes;
  }
}

const NO_SUCH_HOST = "The server’s name was not found. Check its spelling.";
const UNREACHABLE = "The server cannot be reached from here.";
const CUT = "The connection was cut.";
const SILENT = "The server did not answer in time.";

const PLAIN_WORDS: Record<string, string> = {
  ENOTFOUND: NO_SUCH_HOST,
  EAI_AGAIN: NO_SUCH_HOST,
  ECONNREFUSED: "The server refused the connection. Check its address and port.",
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
  ECONNRESET: CUT,
  EPIPE: CUT,
  ERR_STREAM_PREMATURE_CLOSE: CUT,
  ETIMEDOUT: SILENT,
  ABORT_ERR: SILENT,
  EPROTO: "The server does not speak HTTPS at that address.",
  EACCES: "Pressrun is not permitted to write there.",
  EROFS: "That disk is read-only.",
  ENOSPC: "The disk is full.",
  ENOTDIR: "A file is in the place of a folder. Check the target’s path.",
  EISDIR: "A folder is in the place of a file.",
};

/** When to try again. The wait doubles with each failure before this one, unless the server asks for longer. */
export function nextTry(earlierFailures: number, askedSeconds = 0): Instant {
  const backoff = Math.min(FIRST_RETRY_SECONDS * 2 ** earlierFailures, LAST_RETRY_SECONDS);
  return inSeconds(Math.max(backoff, Math.min(askedSeconds, MAX_WAIT_SECONDS)));
}

export function wasCut(failure: unknown): boolean {
  return PLAIN_WORDS[codeOf(failure) ?? ""] === CUT;
}

export function silence(): UserError {
  return new UserError(SILENT);
}

/** A failure as it is stored and shown. A server may echo what it was sent, so secrets are struck out. */
export function inPlainWords(failure: unknown, secrets: string[]): string {
  const code = codeOf(failure) ?? "";
  const words = (Object.hasOwn(PLAIN_WORDS, code) && PLAIN_WORDS[code]) || messageOf(failure);
  const text = secrets
    .filter(Boolean)
    .reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), words)
    .replace(/(Basic|Bearer) [\w+/=.-]{16,}/g, "$1 [hidden]")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
}
