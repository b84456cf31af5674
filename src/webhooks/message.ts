// A message's body and headers, by the Standard Webhooks specification.
import { createHmac, randomBytes } from "node:crypto";
import { counted } from "../amounts.ts";
import type { ChangedEntry, Changes } from "../build/messages.ts";
import { siteUrl } from "../content/addresses.ts";
import { readInstallation } from "../content/installation.ts";
import { siteById } from "../content/sites/site.ts";
import type { Db, Ref } from "../db/tables.ts";
import { type Instant, now } from "../time.ts";

/** One word, and not the line in the publish history, which may name a post that is not public yet. */
export type Cause = "edit" | "schedule" | "command" | "upkeep" | "test";

export interface Message {
  type: "site.published" | "webhook.test";
  timestamp: Instant;
  data: Changes & { site: { id: number; slug: string; title: string; url: string }; cause: Cause };
}

/** The size that the specification recommends. */
const MAX_BYTES = 20_000;
const SECRET_PREFIX = "whsec_";
const ENTRY_LISTS = ["published", "removed", "updated"] as const;
const NO_CHANGES: Changes = { published: [], updated: [], removed: [], addresses: [], truncated: false };

export async function messageAbout(db: Db, site: Ref, cause: Cause, changes = NO_CHANGES): Promise<Message> {
  const { id, slug, title, url } = await siteById(db, site.id);
  const named = { id, slug, title, url: siteUrl(await readInstallation(db), { slug, url }) };
  const type = cause === "test" ? "webhook.test" : "site.published";
  return { type, timestamp: now(), data: { site: named, cause, ...changes } };
}

/** As JSON, with as much of each list as fits: the entries first, then the addresses. */
export function bodyOf(message: Message): string {
  const data = { ...message.data, ...NO_CHANGES, truncated: message.data.truncated };
  let room = MAX_BYTES - Buffer.byteLength(JSON.stringify({ ...message, data }));
  const take = <T>(items: T[]): T[] => {
    const taken: T[] = [];
    for (const item of items) {
      const bytes = Buffer.byteLength(JSON.stringify(item)) + 1;
      if (bytes > room) break;
      room -= bytes;
      taken.push(item);
    }
    data.truncated ||= taken.length < items.length;
    return taken;
  };
  for (const name of ENTRY_LISTS) data[name] = take(message.data[name]);
  data.addresses = take(message.data.addresses);
  return JSON.stringify({ ...message, data });
}

/** One message in the place of two, for a receiver that has had neither. */
export function merged({ data: first }: Message, later: Message): Message {
  const entries = new Map<number, { list: (typeof ENTRY_LISTS)[number]; entry: ChangedEntry }>();
  for (const data of [first, later.data]) {
    for (const list of ENTRY_LISTS) {
      for (const entry of data[list]) {
        const earlier = entries.get(entry.id);
        const isStillNew = list === "updated" && earlier?.list === "published";
        const previous_url =
          list === "updated" && !isStillNew ? (earlier?.entry.previous_url ?? entry.previous_url) : undefined;
        entries.set(entry.id, { list: isStillNew ? "published" : list, entry: { ...entry, previous_url } });
      }
    }
  }
  const data = { ...later.data, truncated: first.truncated || later.data.truncated };
  for (const name of ENTRY_LISTS)
    data[name] = [...entries.values()].filter(({ list }) => list === name).map(({ entry }) => entry);
  data.addresses = [...new Set([...first.addresses, ...later.data.addresses])];
  return { ...later, data };
}

/** A line for the log. */
export function describeMessage({ type, data }: Message): string {
  if (type === "webhook.test") return "A test";
  const parts = ENTRY_LISTS.flatMap((name) => {
    const [first, ...others] = data[name];
    if (!first) return [];
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    return [`“${first.title || "Untitled"}”${more} ${name}`];
  });
  const addresses = `${counted(data.addresses.length, "address", "addresses")} changed`;
  return (parts.join(", ") || addresses) + (data.truncated ? " (list cut short)" : "");
}

export function newMessageId(): string {
  return `msg_${randomBytes(16).toString("hex")}`;
}

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString("base64");
}

/** With a signature for each secret, made for this try. */
export function signedHeaders(id: string, body: string, secrets: string[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
    return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
  });
  return {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": signatures.join(" "),
  };
}
