// An upload to the people in it. All of it is read before any is stored, so a damaged file changes nothing.
import { setImmediate } from "node:timers/promises";
import { MB } from "../../../amounts.ts";
import { inChunks } from "../../../db/query.ts";
import { Invalid } from "../../../errors.ts";
import { listFiles } from "../../../import/input/files.ts";
import { cellDates } from "../../../import/input/spreadsheet.ts";
import type { SourceFile } from "../../../import/items.ts";
import { checkCount, checkSize } from "../../../import/limits.ts";
import { readDate } from "../../../import/readers/dates.ts";
import { type Instant, now } from "../../../time.ts";
import type { Newcomer } from "../subscribers.ts";
import { isListInZip, JOINED_COLUMNS, standingOf, standingOfFile } from "./columns.ts";
import type { Place, Report } from "./report.ts";
import { rowsOf } from "./rows.ts";

export type Listed = Newcomer & Place;

export const LIST_LIMITS = { bytes: 100 * MB, rows: 250_000 };

/** Of two rows for one address, the one that sends less counts. */
const CAUTION = { active: 0, pending: 1, refused: 2, left: 3 };

export async function readSubscribers(path: string, name: string, report: Report): Promise<Listed[]> {
  if (/\.(xlsx?|ods|numbers)$/i.test(name))
    throw new Invalid(`${name} is a spreadsheet. Save it as CSV, and import that.`);
  const listing = await listFiles(path, name, 50_000);
  try {
    const all = [...listing.files.values()];
    const files = all.filter(
      ({ path }) => path === name || isListInZip(path) || (all.length === 1 && /\.csv$/i.test(path)),
    );
    if (files.length === 0)
      throw new Invalid(
        `${name} holds no list of subscribers. Unpack it, and import the CSV file that has their addresses.`,
      );
    checkSize(
      name,
      files.reduce((sum, file) => sum + file.size(), 0),
      LIST_LIMITS.bytes,
    );
    return await withDates(await peopleIn(files, report), report);
  } finally {
    await listing.close();
  }
}

/** Their dates are still as they were written. */
async function peopleIn(files: SourceFile[], report: Report): Promise<Listed[]> {
  const people = new Map<string, Listed>();
  let rows = 0;
  for (const file of files) {
    report.files.push(file.path);
    const ofFile = standingOfFile(file.path);
    for await (const { number, written, email, cell, isShifted } of rowsOf(file, (note) =>
      report.notes.add(note.replace("name its encoding or ", "")),
    )) {
      checkCount("rows", ++rows, LIST_LIMITS.rows);
      const place = { file: file.path, row: number, written: email ?? written };
      const state = standingOf(cell, ofFile);
      if (isShifted) report.tell("shifted", place);
      else if (!email) report.tell("invalid", place);
      else if (state === "unconfirmed" || state === "unclear") report.tell(state, place);
      else {
        const earlier = people.get(email);
        if (earlier) report.tell("repeated", place);
        if (earlier && CAUTION[earlier.state] >= CAUTION[state]) continue;
        const created_at = JOINED_COLUMNS.map(cell).find(Boolean) ?? "";
        people.set(email, { ...place, email, state, created_at, confirmed_at: cell("confirmedat") });
      }
    }
  }
  return [...people.values()];
}

async function withDates(people: Listed[], report: Report): Promise<Listed[]> {
  const today = now();
  const joined = cellDates(people.map(({ created_at }) => created_at));
  const doubt = () =>
    report.notes.add(
      "Some dates are unclear, and today’s stands in for them. Those written like 2024-12-31 are kept.",
    );
  let index = 0;
  for (const some of inChunks(people)) {
    for (const person of some) {
      person.created_at = instantOf(joined[index++] ?? "", doubt) ?? today;
      person.confirmed_at = instantOf(person.confirmed_at ?? "", () => {}) ?? null;
    }
    await setImmediate();
  }
  return people;
}

function instantOf(written: string, doubt: () => void): Instant | undefined {
  let isSure = true;
  const date = readDate(written, {
    timezone: "UTC",
    note: () => {
      isSure = false;
    },
  });
  if (isSure) return date?.toISOString();
  doubt();
  return undefined;
}
