import { domainToASCII, domainToUnicode } from "node:url";

const MAX_ADDRESS = 254;

/** No quotes, commas, `%` or `!`, with which one address could reach other mailboxes than it names. */
const ADDRESS = /^([\p{L}\p{M}\p{N}#$&'*+/=?^_`{|}~.-]{1,64})@([\p{L}\p{M}\p{N}.-]+)$/u;
const DOMAIN = /^([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z][a-z\d-]{1,62}$/;

/** An e-mail address in the one spelling that is stored, if the text is one. */
export function addressOf(text: unknown): string | undefined {
  if (typeof text !== "string" || text.length > 2 * MAX_ADDRESS) return undefined;
  const [, name, domain = ""] = ADDRESS.exec(text.normalize("NFKC").trim().toLowerCase()) ?? [];
  const ascii = domainToASCII(domain);
  if (!name || !DOMAIN.test(ascii) || name.length + ascii.length >= MAX_ADDRESS) return undefined;
  return /^\.|\.\.|\.$/.test(name) ? undefined : `${name}@${domainToUnicode(ascii)}`;
}

/** For limits: most providers deliver `ada+1@` to `ada@`, and Gmail also `a.da@`. */
export function mailboxOf(address: string): string {
  const [name = "", domain] = address.split("@");
  return `${name.replace(/\+.*|\./g, "")}@${domain === "googlemail.com" ? "gmail.com" : domain}`;
}
