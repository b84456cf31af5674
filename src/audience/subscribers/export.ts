import type { Db, Ref } from "../../db/tables.ts";
import { type State, subscribersOf } from "./subscribers.ts";

/** In words that other services' imports know, where they have one. */
const EXPORTED_AS: Record<State, string> = {
  active: "subscribed",
  pending: "awaiting_approval",
  left: "unsubscribed",
  refused: "undeliverable",
};

const AT_ONCE = 2000;

/** The list as CSV, read in steps. No stored address holds a comma, a quote or a space, so no cell is quoted. */
export async function* subscribersCsv(db: Db, site: Ref, state?: State): AsyncGenerator<string> {
  const query = subscribersOf(db, site, state).selectAll().orderBy("id").limit(AT_ONCE);
  yield "email,status,created_at,confirmed_at\r\n";
  for (let after = 0; ; ) {
    const rows = await query.where("id", ">", after).execute();
    if (rows.length === 0) return;
    after = rows.at(-1)?.id ?? after;
    yield rows
      .map(
        (row) =>
          `${[defused(row.email), EXPORTED_AS[row.state], row.created_at, row.confirmed_at].join()}\r\n`,
      )
      .join("");
  }
}

/** A spreadsheet takes a cell that begins with one of these signs for a formula. */
function defused(cell: string): string {
  return cell.replace(/^(?='*[=+@-])/, "'");
}

export function undefused(cell: string): string {
  return cell.replace(/^'(?='*[=+@-])/, "");
}
