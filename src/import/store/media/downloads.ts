import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { codeOf, Invalid, messageOf } from "../../../errors.ts";
import { MAX_FILE_BYTES } from "../../../media/limits.ts";
import { type Allows, allowedBy, guardedLookup } from "../../../remote/addresses.ts";
import { webUrl } from "../../links/addresses.ts";
import type { Import } from "../context.ts";

const MAX_FAILURES = 5;
const MAX_TOTAL_GB = 20;

/** One import's downloads. It gives up on a host that is gone, rather than wait for each of its files. */
export class Downloads {
  readonly #rules: DownloadRules;
  readonly #failuresInARow = new Map<string, number>();
  #bytes = 0;

  constructor({ config, signal }: Import) {
    const limits = { maxBytes: MAX_FILE_BYTES, seconds: 300, silentSeconds: 15 };
    this.#rules = { ...limits, allows: allowedBy(config), signal };
  }

  async *fetch(url: string): AsyncGenerator<Buffer> {
    const { host } = new URL(url);
    const failures = () => this.#failuresInARow.get(host) ?? 0;
    if (failures() >= MAX_FAILURES) throw new Invalid(`${host} has stopped answering.`);
    if (this.#bytes > MAX_TOTAL_GB * 2 ** 30)
      throw new Invalid(`One import downloads ${MAX_TOTAL_GB} GB at most.`);
    try {
      for await (const chunk of fetchFile(url, this.#rules)) {
        this.#bytes += chunk.length;
        yield chunk;
      }
      this.#failuresInARow.delete(host);
    } catch (error) {
      this.#failuresInARow.set(host, error instanceof Unreachable ? failures() + 1 : 0);
      throw error;
    }
  }
}

export interface DownloadRules {
  allows: Allows;
  maxBytes: number;
  /** For the whole file, redirects included. */
  seconds: number;
  /** For a host that sends nothing. */
  silentSeconds: number;
  signal?: AbortSignal;
}

const MAX_REDIRECTS = 5;

/** The host did not answer at all. */
class Unreachable extends Invalid {}

/** The bytes of a file on another host. Throws `Invalid`, with the cause, if they cannot be had. */
export async function* fetchFile(url: string, rules: DownloadRules): AsyncGenerator<Buffer> {
  const deadline = AbortSignal.timeout(rules.seconds * 1000);
  const signal = AbortSignal.any([deadline, ...(rules.signal ? [rules.signal] : [])]);
  const tooLarge = new Invalid(`It is over the limit of ${rules.maxBytes / 2 ** 20} MB.`);
  let response: IncomingMessage | undefined;
  try {
    response = await follow(url, rules, signal);
    if (Number(response.headers["content-length"]) > rules.maxBytes) throw tooLarge;
    let bytes = 0;
    for await (const chunk of response) {
      bytes += chunk.length;
      if (bytes > rules.maxBytes) throw tooLarge;
      yield chunk;
    }
  } catch (error) {
    rules.signal?.throwIfAborted();
    if (error instanceof Invalid) throw error;
    if (deadline.aborted) throw new Invalid(`It took over ${rules.seconds} seconds to download.`);
    throw new Unreachable(`The download failed (${codeOf(error) ?? messageOf(error)}).`);
  } finally {
    response?.destroy();
  }
}

async function follow(first: string, rules: DownloadRules, signal: AbortSignal): Promise<IncomingMessage> {
  let url = webUrl(first);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!url) throw new Invalid("It leads to an address that is not http or https.");
    const response = await request(url, rules, signal);
    const { statusCode = 0, headers } = response;
    const isPage = /^text\/html/i.test(headers["content-type"] ?? "");
    if (statusCode === 200 && !isPage) return response;
    response.destroy();
    if (statusCode === 200) throw new Invalid("The host sent a web page in its place.");
    if (statusCode < 300 || statusCode > 399 || !headers.location) {
      throw new Invalid(`The host answered with status ${statusCode}.`);
    }
    url = webUrl(headers.location, url.href);
  }
  throw new Invalid(`The host redirected more than ${MAX_REDIRECTS} times.`);
}

function request(url: URL, rules: DownloadRules, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const options = {
      agent: false,
      signal,
      lookup: guardedLookup(url.hostname, rules.allows),
      timeout: rules.silentSeconds * 1000,
      headers: { "user-agent": "Pressrun (import)", accept: "*/*" },
    };
    let answer: IncomingMessage | undefined;
    const sent = (url.protocol === "https:" ? https : http).get(url, options, (response) => {
      answer = response;
      resolve(response);
    });
    sent.on("error", reject);
    sent.on("timeout", () => {
      const silence = new Unreachable(`The host was silent for ${rules.silentSeconds} seconds.`);
      (answer ?? sent).destroy(silence);
    });
  });
}
