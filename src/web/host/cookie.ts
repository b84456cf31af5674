import type { IncomingMessage, ServerResponse } from "node:http";
import type { Config } from "../../config/config.ts";

/** A cookie on a site's origin. Under HTTPS its `__Host-` name keeps a sibling site from setting it. */
export class HostCookie {
  readonly #name: string;
  readonly #pattern: RegExp;
  readonly #attributes: string;

  constructor(config: Config, name: string) {
    const isSecure = config.url?.startsWith("https:");
    this.#name = `${isSecure ? "__Host-" : ""}pressrun_${name}`;
    this.#pattern = new RegExp(`(?:^|; *)${this.#name}=([\\w.-]+)`);
    // Lax, since the admin may be under another domain.
    this.#attributes = `Path=/; HttpOnly; SameSite=Lax${isSecure ? "; Secure" : ""}`;
  }

  read({ headers: { cookie } }: IncomingMessage): string | undefined {
    return cookie && this.#pattern.exec(cookie)?.[1];
  }

  set(response: ServerResponse, value: string, seconds: number): void {
    response.setHeader("set-cookie", `${this.#name}=${value}; Max-Age=${seconds}; ${this.#attributes}`);
  }
}
