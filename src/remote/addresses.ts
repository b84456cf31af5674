// Keeps an address that a user gave from reaching into the server's own network.
import { lookup } from "node:dns";
import { BlockList, isIP, type LookupFunction } from "node:net";
import type { Config } from "../config/config.ts";
import { Invalid } from "../errors.ts";
import type { Flag } from "../fields.ts";

/** Says whether an IP address may be connected to. */
export type Allows = (address: string) => boolean;

export class PrivateAddress extends Invalid {
  constructor(host: string) {
    super(
      `${host} is a private address, which only the operator can allow, with PRESSRUN_ALLOW_PRIVATE_ADDRESSES=true.`,
    );
  }
}

function rangesOf(...ranges: string[]): BlockList {
  const list = new BlockList();
  for (const range of ranges) {
    const [network = "", bits] = range.split("/");
    list.addSubnet(network, Number(bits), isIP(network) === 6 ? "ipv6" : "ipv4");
  }
  return list;
}

const SPECIAL_V4 = rangesOf(
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12"],
  ...["192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15"],
  ...["198.51.100.0/24", "203.0.113.0/24", "224.0.0.0/3"],
);
/** Everything else, IPv4 in IPv6 clothing included, is not on the public internet. */
const GLOBAL_V6 = rangesOf("2000::/3");
/** Tunnels, which may lead to any IPv4 address, and ranges for documentation. */
const SPECIAL_V6 = rangesOf("2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20");

/** Whether an IP address is anything but a host on the public internet. */
export function isPrivateAddress(address: string): boolean {
  if (isIP(address) === 4) return SPECIAL_V4.check(address, "ipv4");
  return isIP(address) !== 6 || !GLOBAL_V6.check(address, "ipv6") || SPECIAL_V6.check(address, "ipv6");
}

export function allowedBy(config: Pick<Config, "allowsPrivateAddresses">): Allows {
  return (address) => config.allowsPrivateAddresses || !isPrivateAddress(address);
}

/** A deploy target or a webhook. */
interface Chosen {
  by_operator: Flag;
}

/** What an operator chose may lead anywhere. */
export function allowedFor(config: Pick<Config, "allowsPrivateAddresses">, { by_operator }: Chosen): Allows {
  return by_operator === 1 ? () => true : allowedBy(config);
}

/** So where it leads, and with what secrets, only an operator may change. */
export function isLockedFor(user: { is_admin: Flag }, chosen: Chosen | undefined): boolean {
  return chosen?.by_operator === 1 && !user.is_admin;
}

/**
 * The `lookup` option for a connection to `host`. The socket connects to the very addresses that were checked,
 * so a name cannot change its answer in between. An IP address needs no look-up, so it is refused here.
 */
export function guardedLookup(host: string, allows: Allows): LookupFunction {
  const bare = host.replace(/^\[|\]$/g, "");
  if (isIP(bare) && !allows(bare)) throw new PrivateAddress(host);
  return (name, options, answer) =>
    lookup(name, options, (error, found, family) => {
      const addresses = [found ?? []].flat().map((one) => (typeof one === "string" ? one : one.address));
      answer(error ?? (addresses.every(allows) ? null : new PrivateAddress(host)), found, family);
    });
}

/** One IPv6 subscriber has a whole /64. */
export function networkOf(ip: string): string {
  if (ip.includes(".")) return ip.replace(/^.*:/, "");
  const [head = [], tail = []] = ip.split("::").map((half) => half.split(":").filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => "0");
  return [...head, ...zeros, ...tail].slice(0, 4).join(":");
}
