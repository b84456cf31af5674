import { createReadStream } from "node:fs";
import http, { type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import https from "node:https";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { UserError } from "../errors.ts";
import type { LocalFile } from "../files.ts";
import { type Allows, guardedLookup } from "./addresses.ts";
import { Busy, SILENCE_MS, silence, wasCut } from "./failures.ts";

export interface Call {
  method: string;
  /** Encoded, and with its query. */
  path: string;
  headers: Record<string, string>;
  body?: string | LocalFile;
  /** Whether a success is given as a stream, and not read. */
  streams?: boolean;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  stream?: IncomingMessage;
}

export interface Reach {
  allows: Allows;
  /** Ends whatever the connection is doing. */
  signal: AbortSignal;
}

const MAX_ANSWER_BYTES = 32 * 2 ** 20;
const TRIES = 4;
/** A longer wait is left to the next deploy. */
const MAX_WAIT_SECONDS = 65;

/** Calls one provider's API. It follows no redirect, which would take the credentials elsewhere. */
export class HttpClient {
  readonly #origin: URL;
  readonly #signal: AbortSignal;
  readonly #transport: typeof http | typeof https;
  readonly #agent: http.Agent;
  #isClosed = false;

  constructor(url: string, { allows, signal }: Reach) {
    this.#origin = new URL(url);
    this.#signal = signal;
    this.#transport = this.#origin.protocol === "https:" ? https : http;
    const lookup = guardedLookup(this.#origin.hostname, allows);
    this.#agent = new this.#transport.Agent({ keepAlive: true, lookup });
  }

  /** Waits and asks again when told to slow down, or when a call that is safe to repeat meets a fault. */
  async call(call: Call): Promise<Answer> {
    const isSafe = call.method !== "POST";
    for (let tries = 1; ; tries++) {
      const answer = await this.#send(call).catch((failure: unknown) => {
        if (!isSafe || !wasCut(failure) || tries === TRIES || this.#isClosed) throw failure;
      });
      if (!answer) {
        // Mostly the server has closed a connection that was kept, so the first repeat does not wait.
        await setTimeout((tries - 1) * 500, undefined, { signal: this.#signal });
        continue;
      }
      const isBusy = answer.status === 429 || answer.status === 503;
      const seconds = waitAskedFor(answer) ?? 2 ** (tries - 1);
      const givesUp = tries === TRIES || seconds > MAX_WAIT_SECONDS;
      if (isBusy && givesUp) throw new Busy(answer.status, seconds);
      if (givesUp || !(isBusy || (answer.status >= 500 && isSafe))) return answer;
      await setTimeout(seconds * 1000, undefined, { signal: this.#signal });
    }
  }

  /** One try, which reads only the start of the answer. Once its status has come, nothing makes it fail. */
  async callOnce(call: Call, maxCharacters: number): Promise<Answer> {
    const response = await this.#request(call);
    let text = "";
    try {
      for await (const chunk of response.setEncoding("utf8")) {
        text += chunk;
        if (text.length >= maxCharacters) break;
      }
    } catch {
      // What has come will do.
    }
    return {
      status: response.statusCode ?? 0,
      headers: response.headers,
      text: text.slice(0, maxCharacters),
    };
  }

  close(): void {
    this.#isClosed = true;
    this.#agent.destroy();
  }

  async #send(call: Call): Promise<Answer> {
    const response = await this.#request(call);
    const answer = { status: response.statusCode ?? 0, headers: response.headers, text: "" };
    if (call.streams && answer.status === 200) return { ...answer, stream: response };
    return { ...answer, text: await textOf(response) };
  }

  #request({ method, path, headers, body = "" }: Call): Promise<IncomingMessage> {
    const length = typeof body === "string" ? Buffer.byteLength(body) : body.size;
    return new Promise<IncomingMessage>((resolve, reject) => {
      const request = this.#transport.request(this.#origin, {
        method,
        path,
        headers: {
          "user-agent": "Pressrun",
          ...(method !== "GET" && { "content-length": length }),
          ...headers,
        },
        agent: this.#agent,
        signal: this.#signal,
        timeout: SILENCE_MS,
      });
      request.on("response", resolve).on("error", reject);
      // A server that switches protocols causes neither of those.
      request.on("close", () => reject(new UserError("The server’s answer was not HTTP.")));
      request.on("timeout", () => request.destroy(silence()));
      if (typeof body === "string") request.end(body);
      else pipeline(createReadStream(body.source), request).catch(reject);
    });
  }
}

/** Stricter than a URL needs, as S3's signatures ask. */
export function encodeSegments(path: string): string {
  const escaped = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(path)
    .replaceAll("%2F", "/")
    .replace(/[!'()*]/g, escaped);
}

async function textOf(response: IncomingMessage): Promise<string> {
  let text = "";
  for await (const chunk of response.setEncoding("utf8")) {
    text += chunk;
    if (text.length > MAX_ANSWER_BYTES) throw new UserError("The server’s answer is too long.");
  }
  return text;
}

/** `Retry-After` holds seconds or a date, and `X-RateLimit-Reset` a Unix time. */
export function waitAskedFor({ status, headers }: Answer): number | undefined {
  const after = headers["retry-after"] ?? "";
  if (/^\d+$/.test(after)) return Number(after);
  const until = Date.parse(after) || (status === 429 && Number(headers["x-ratelimit-reset"]) * 1000);
  return until ? Math.max(1, Math.ceil((until - Date.now()) / 1000)) : undefined;
}
