// How a reader shows that they know a private site's passphrase: by typing it, or by the cookie that this earned.
import { createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import { type Counter, limitFailures } from "../../../accounts/rate-limits.ts";
import type { Passphrase } from "../../../content/sites/privacy.ts";
import type { Db } from "../../../db/tables.ts";
import { networkOf } from "../../../remote/addresses.ts";
import { verifyPassword } from "../../../storage/passwords.ts";
import type { Services } from "../../services.ts";
import { HostCookie } from "../cookie.ts";

const PASS_SECONDS = 30 * 24 * 3600;

class WrongPassphrase extends Error {}

export class Passes {
  readonly #db: Db;
  readonly #cookie: HostCookie;
  /** A feed reader sends its password with every request, also once it is out of date. */
  readonly #verdicts = new LRUCache<string, Promise<boolean>>({ max: 10_000 });

  constructor({ db, config }: Services) {
    this.#db = db;
    this.#cookie = new HostCookie(config, "pass");
  }

  /** It is signed and not stored, so any server knows it, and nothing is kept of a reader. */
  giveCookie(response: ServerResponse, passphrase: Passphrase): void {
    const until = Date.now() + PASS_SECONDS * 1000;
    this.#cookie.set(response, `${until}.${sign(passphrase, `until ${until}`)}`, PASS_SECONDS);
  }

  hasCookie(request: IncomingMessage, passphrase: Passphrase): boolean {
    const [, until, signature] = /^(\d+)\.([\w-]{43})$/.exec(this.#cookie.read(request) ?? "") ?? [];
    if (!signature || Number(until) < Date.now()) return false;
    return timingSafeEqual(Buffer.from(signature), Buffer.from(sign(passphrase, `until ${until}`)));
  }

  /** By HTTP's Basic scheme, under any user name. */
  async hasPassword({ headers }: IncomingMessage, passphrase: Passphrase, ip: string): Promise<boolean> {
    const [, encoded = ""] = /^basic +(\S+)$/i.exec(headers.authorization ?? "") ?? [];
    const typed = String(Buffer.from(encoded, "base64")).replace(/^[^:]*:/, "");
    if (!typed) return false;
    const key = sign(passphrase, `typed ${typed}`);
    const verdict = this.#verdicts.get(key) ?? this.isRight(typed, passphrase, ip);
    this.#verdicts.set(key, verdict);
    return verdict.catch((error: unknown) => {
      this.#verdicts.delete(key);
      throw error;
    });
  }

  /** Limited like signing in to an account, and counted apart. A new passphrase starts the site's counts again. */
  async isRight(typed: string, { hash, cookie_key }: Passphrase, ip: string): Promise<boolean> {
    const network = networkOf(ip);
    const counters: Counter[] = [
      ["signInFromNetwork", "passphrase", network],
      ["signInToAccountFromNetwork", "passphrase", cookie_key, network],
      ["signInToAccount", "passphrase", cookie_key],
    ];
    try {
      await limitFailures(this.#db, counters, async () => {
        if (!(await verifyPassword(typed.trim(), hash))) throw new WrongPassphrase();
      });
      return true;
    } catch (error) {
      if (error instanceof WrongPassphrase) return false;
      throw error;
    }
  }
}

function sign({ cookie_key }: Passphrase, text: string): string {
  return createHmac("sha256", cookie_key).update(text).digest("base64url");
}
