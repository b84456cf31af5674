// One try at delivering a message.
import { STATUS_CODES } from "node:http";
import type { Config } from "../config/config.ts";
import { Invalid } from "../errors.ts";
import { allowedFor } from "../remote/addresses.ts";
import { inPlainWords } from "../remote/failures.ts";
import { type Answer, HttpClient, waitAskedFor } from "../remote/http.ts";
import { unseal } from "../storage/secrets.ts";
import { inSeconds } from "../time.ts";
import type { Delivery, Webhook } from "./deliveries.ts";
import { signedHeaders } from "./message.ts";

export interface Attempt {
  isTaken: boolean;
  /** For the log. */
  answer: string;
  /** The receiver wants no more messages. */
  isGone?: boolean;
  askedSeconds?: number | undefined;
}

/** For the whole exchange, so a receiver that answers drop by drop gains nothing. */
const LIMIT_MS = 15_000;
const ANSWER_CHARACTERS = 200;
/** A renewed secret's forerunner signs too, so that the receiver can be changed at leisure. */
const OVERLAP_SECONDS = 24 * 3600;

/** The present secret comes first. */
export async function secretsOf(dataDir: string, { secrets, renewed_at }: Webhook): Promise<string[]> {
  const { secret = "", former } = await unseal(dataDir, secrets).catch(() => {
    throw new Invalid(
      "The secret cannot be read: the server’s key is missing or has changed. Renew the secret.",
    );
  });
  return former && (renewed_at ?? "") > inSeconds(-OVERLAP_SECONDS) ? [secret, former] : [secret];
}

export async function send(
  config: Config,
  webhook: Webhook,
  { message_id, body }: Pick<Delivery, "message_id" | "body">,
  signal?: AbortSignal,
): Promise<Attempt> {
  const cut = new AbortController();
  const abort = (): void => cut.abort();
  const limit = setTimeout(abort, LIMIT_MS);
  signal?.addEventListener("abort", abort);
  let client: HttpClient | undefined;
  let secrets: string[] = [];
  try {
    secrets = await secretsOf(config.dataDir, webhook);
    signal?.throwIfAborted();
    const { pathname, search } = new URL(webhook.url);
    const call = {
      method: "POST",
      path: pathname + search,
      headers: signedHeaders(message_id, body, secrets),
      body,
    };
    client = new HttpClient(webhook.url, { allows: allowedFor(config, webhook), signal: cut.signal });
    return attemptOf(await client.callOnce(call, ANSWER_CHARACTERS), secrets);
  } catch (failure) {
    // Cut off by the queue, which is no fault of the receiver's.
    signal?.throwIfAborted();
    return { isTaken: false, answer: inPlainWords(failure, secrets) };
  } finally {
    clearTimeout(limit);
    signal?.removeEventListener("abort", abort);
    client?.close();
  }
}

function attemptOf(answer: Answer, secrets: string[]): Attempt {
  const { status, headers, text } = answer;
  const isRedirect = status >= 300 && status < 400;
  // The start of a web page says nothing.
  const words = /html/.test(headers["content-type"] ?? "") && /^\s*</.test(text) ? "" : text.trim();
  const said = isRedirect
    ? `Redirects are not followed. Change the URL to ${headers.location ?? "the new one"}`
    : words;
  const line = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim();
  return {
    isTaken: status >= 200 && status < 300,
    answer: inPlainWords(said ? `${line}: ${said}` : line, secrets),
    isGone: status === 410,
    askedSeconds: waitAskedFor(answer),
  };
}
