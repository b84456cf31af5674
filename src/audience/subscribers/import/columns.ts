// What the exports of Substack, Ghost, Mailchimp, Buttondown and Pressrun say of a subscriber. Names are `plainKey`s.

import { plainKey } from "../../../import/input/fields.ts";
import { cellFlag } from "../../../import/input/spreadsheet.ts";
import type { State } from "../subscribers.ts";

/** A row's cell in a column, trimmed. It is empty if the file has no such column. */
export type Cell = (column: string) => string;
export type Standing = State | "unconfirmed" | "unclear";

export const ADDRESS_COLUMN = /^(email(address|adresse)?|subscriberemail|adresseemail)$/;
export const JOINED_COLUMNS = [
  "createdat",
  "startdate",
  "optintime",
  "confirmtime",
  "subscriptiondate",
  "creationdate",
];

/** Buttondown's types and Mailchimp's statuses. Those who have stopped paying still get the free mails. */
const STATUSES: [Standing, string][] = [
  ["left", "unsubscribed complained removed deleted archived cancelled canceled"],
  ["refused", "undeliverable cleaned bounced blocked spammy disabled"],
  ["pending", "awaitingapproval"],
  ["unconfirmed", "unactivated unconfirmed pending nonsubscribed transactional"],
  [
    "active",
    "subscribed active confirmed regular free paid comped premium gifted trialed unpaid churning churned paused pastdue upcoming",
  ],
];
const BY_STATUS = new Map(
  STATUSES.flatMap(([standing, names]) => names.split(" ").map((name) => [name, standing])),
);

/** A zip's other files may hold addresses too: Substack lists who opened each post. */
export function isListInZip(path: string): boolean {
  return /(^|\/)(email_list|members?|((un|non)?subscribe(d|rs)|cleaned))[^/]*\.csv$/i.test(path);
}

/** Mailchimp has a file for each status, and nothing in that of people who never subscribed tells it apart. */
export function standingOfFile(path: string): Standing {
  const [, status = ""] = /(?:^|\/)(unsubscribe|cleaned|non-?subscribed)[^/]*$/i.exec(path) ?? [];
  return BY_STATUS.get(plainKey(status).replace(/e$/, "ed")) ?? "active";
}

/** Substack's `active_subscription` and "Cancel date" are about paying, and say nothing of mail. */
export function standingOf(cell: Cell, ofFile: Standing): Standing {
  if (["unsubtime", "unsubscriptiondate", "unsubscribedat", "deletedat"].some(cell)) return "left";
  if (cell("cleantime")) return "refused";
  for (const [column, whenLeft] of [
    ["emaildisabled", true],
    ["subscribedtoemails", false],
    ["subscribed", false],
  ] as const) {
    const said = cell(column) ? cellFlag(cell(column)) : !whenLeft;
    if (said !== !whenLeft) return said === whenLeft ? "left" : "unclear";
  }
  const status = cell("subscribertype") || cell("emailmarketingstatus") || cell("status");
  if (status) return BY_STATUS.get(plainKey(status)) ?? "unclear";
  // Buttondown's newer name for the status. In Substack's it is a plan, which may be called anything.
  const type = BY_STATUS.get(plainKey(cell("type")));
  return type && type !== "active" ? type : ofFile;
}
