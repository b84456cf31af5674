import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import { z } from "zod";
import { Invalid } from "../../errors.ts";
import { parse, requiredLine } from "../../fields.ts";
import type { Installation } from "../installation.ts";

const Typed = z.object({ domain: requiredLine("The domain", 253) });
const LABEL = /^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/;
/** DNS allows 253 characters, and the proof's record puts ten before the name. */
const MAX_LENGTH = 243;

/** A form's `domain` as DNS spells it. */
export function readDomainName(input: unknown): string {
  const { domain: typed } = parse(Typed, input);
  const name = domainToASCII(typed).replace(/\.$/, "");
  if (isIP(name) || isIP(typed.replace(/^\[|\]$/g, "")))
    throw new Invalid("That is an IP address. Give a name, such as example.org.", "domain");
  if (/[/\\:?#@]/.test(typed))
    throw new Invalid("Give the name alone, such as example.org: no https://, port or path.", "domain");
  const labels = name.split(".");
  const isName = labels.length > 1 && labels.every((label) => LABEL.test(label));
  if (!isName || name.length > MAX_LENGTH || name.startsWith("www.www."))
    throw new Invalid(`“${typed}” is not a domain name such as example.org.`, "domain");
  return name;
}

/** A host name from a request, in the form in which names are stored. */
export function plainHost(hostname: string): string {
  return hostname.toLowerCase().replace(/\.$/, "");
}

/** The slug in a host name that is right under a sites domain. */
export function slugIn(host: string, sitesDomain: string): string | undefined {
  const slug = host.endsWith(`.${sitesDomain}`) ? host.slice(0, -sitesDomain.length - 1) : "";
  return /^[a-z0-9-]{1,63}$/.test(slug) ? slug : undefined;
}

export function bareName(name: string): string {
  return name.replace(/^www\.(?=.+\.)/, "");
}

/** The same name with `www.` added or taken away. */
export function twinName(name: string): string {
  return bareName(name) === name ? `www.${name}` : bareName(name);
}

export function refuseServerNames({ url, sites_domain }: Installation, name: string): void {
  for (const host of [name, twinName(name)]) {
    if (host === plainHost(new URL(url).hostname))
      throw new Invalid(`${host} is the address of this admin. Choose another domain.`, "domain");
    if (`.${host}`.endsWith(`.${sites_domain}`))
      throw new Invalid(`${sites_domain} and the names under it belong to this server.`, "domain");
  }
}
