import { encodeAddress } from "../../../content/addresses.ts";
import { isSettled } from "../../../content/entries/imported.ts";
import { redirectSource } from "../../../content/redirects/addresses.ts";
import { Invalid } from "../../../errors.ts";
import type { Address } from "../../items.ts";
import { noteIn } from "../../report.ts";
import type { Note } from "../../warnings.ts";
import type { Import } from "../context.ts";
import type { Survey } from "../survey.ts";
import type { Places } from "./places.ts";

/** Addresses here are from the site's root, whatever its URL. */
export const ANY_SITE = "http://site.invalid/";

/** An address as it would be typed into the form for redirects. */
export function asTyped(address: Address): string {
  return address.replace(/^[^?#]*/, encodeAddress);
}

/** Gives each old address to one new one. */
export class OldAddresses {
  /** Where each leads. Empty for a redirect that the site already had. */
  readonly #targets: Map<Address, string>;
  readonly #occupied: Set<string>;
  readonly #importing: Import;

  constructor(importing: Import, targets: Map<Address, string>, occupied: Set<string>) {
    this.#importing = importing;
    this.#targets = targets;
    this.#occupied = occupied;
  }

  static async read(
    importing: Import,
    { outlines }: Survey,
    { byKey, occupied }: Places,
  ): Promise<OldAddresses> {
    const targets = new Map<Address, string>();
    // A permalink outranks a slug that another entry once had.
    for (const { key, permalink, status } of outlines) {
      const address = byKey.get(key)?.address;
      if (permalink && address && status === "published" && !targets.has(permalink))
        targets.set(permalink, address);
    }
    const stored = await importing.db
      .selectFrom("redirects")
      .leftJoin("entries", "entries.id", "entry_id")
      .select("source")
      .where("redirects.site_id", "=", importing.site.id)
      .where(isSettled)
      .execute();
    for (const { source } of stored) targets.set(source, "");
    return new OldAddresses(importing, targets, occupied);
  }

  /** Whether the site had a redirect from it before, as after an earlier import. */
  isKept(address: Address): boolean {
    return this.#targets.get(address) === "";
  }

  /** Those of the addresses that can redirect to `target`. `warn` hears of any that will lead elsewhere. */
  claim(addresses: Address[], target = "", warn?: Note): Address[] {
    const sources = new Set<Address>();
    for (const address of addresses) {
      const source = address === target ? target : this.#checked(address, warn);
      // A host answers `/a` with `/a/` by itself.
      if (!source || source === target || `${source}/` === target) continue;
      const isFree = (this.#targets.get(source) ?? target) === target;
      if (isFree) sources.add(source);
      if (isFree) this.#targets.set(source, target);
      if (!isFree || this.#occupied.has(source))
        warn?.(`Its old address ${source} leads to something else now.`, "address");
    }
    return [...sources];
  }

  #checked(address: Address, warn: Note | undefined): Address | undefined {
    try {
      return redirectSource(asTyped(address), ANY_SITE);
    } catch (error) {
      if (!(error instanceof Invalid || error instanceof URIError)) throw error;
      const message = `${address.slice(0, 200)} has no redirect. ${error.message}`;
      (warn ?? noteIn(this.#importing.report))(message, "address");
      return undefined;
    }
  }
}
