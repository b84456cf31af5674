// The rows of one list of subscribers, however a service wrote it or a spreadsheet saved it.
import { pipeline, Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { Invalid, type Warn } from "../../../errors.ts";
import { plainKey } from "../../../import/input/fields.ts";
import { readOpening, streamText } from "../../../import/input/text.ts";
import type { SourceFile } from "../../../import/items.ts";
import { addressOf } from "../address.ts";
import { undefused } from "../export.ts";
import { ADDRESS_COLUMN, type Cell } from "./columns.ts";

export interface Row {
  /** As a spreadsheet counts. */
  number: number;
  /** The cell of the address, and the address if it holds one. */
  written: string;
  email: string | undefined;
  cell: Cell;
  /** With more cells than the header, it is unknown which of them says that someone left. */
  isShifted: boolean;
}

interface Header {
  names: string[];
  addressAt: number;
}

const MAX_ROW = 2 ** 20;

export async function* rowsOf(file: SourceFile, warn: Warn): AsyncGenerator<Row> {
  let header: Header | undefined;
  let above: string[] = [];
  let number = 0;
  for await (const cells of recordsOf(file, warn)) {
    number++;
    if (cells.every((cell) => !cell.trim())) continue;
    // Under a header in another language, the first address shows its column.
    header ??= namedHeader(cells) ?? headerAbove(cells, above, file);
    above = cells;
    if (!header) continue;
    const { names, addressAt } = header;
    const written = cells[addressAt]?.trim() ?? "";
    if (ADDRESS_COLUMN.test(plainKey(written))) continue;
    const cell: Cell = (column) => cells[names.indexOf(column)]?.trim() ?? "";
    const isShifted = cells.slice(names.length).some((extra) => extra.trim());
    yield { number, written, email: addressIn(written), cell, isShifted };
  }
  if (!header)
    throw new Invalid(
      `${file.path} has no column of e-mail addresses. Choose a CSV file with one named “email”.`,
    );
}

function namedHeader(cells: string[]): Header | undefined {
  const names = cells.map(plainKey);
  const addressAt = names.findIndex((name) => ADDRESS_COLUMN.test(name));
  return addressAt < 0 ? undefined : { names, addressAt };
}

function headerAbove(cells: string[], above: string[], file: SourceFile): Header | undefined {
  const addressAt = cells.findIndex(addressIn);
  if (addressAt < 0) return undefined;
  if (cells.filter((cell) => cell.trim()).length === 1 && above.length < cells.length)
    return { names: cells.map(() => ""), addressAt };
  if (above.length >= cells.length) return { names: above.map(plainKey), addressAt };
  throw new Invalid(
    `${file.path} has several columns and no header. Add a first row that names them, with “email” above the addresses.`,
  );
}

/** Also as `Ada <ada@example.org>`, or as a link. */
function addressIn(cell: string): string | undefined {
  const text = /<([^<>]+)>$/.exec(cell.trim())?.[1] ?? cell;
  return addressOf(undefused(text.replace(/^mailto:|\p{Cf}/giu, "")));
}

async function* recordsOf(file: SourceFile, warn: Warn): AsyncGenerator<string[]> {
  const parser = parse({
    delimiter: delimiterOf(await readOpening(file)),
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: MAX_ROW,
  });
  try {
    // A failure reaches the loop through the parser.
    yield* pipeline(Readable.from(streamText(file, { warn })), parser, () => {});
  } catch (error) {
    throw error instanceof CsvError ? new Invalid(`${file.path} is not valid CSV. ${error.message}.`) : error;
  }
}

/** The one that sets the address's column apart, in the first line where any does. */
function delimiterOf(opening: string): string {
  for (const line of opening.replaceAll('"', "").split("\n")) {
    const found = [",", ";", "\t", "|"].find((delimiter) => {
      const cells = line.split(delimiter);
      return namedHeader(cells) || cells.some(addressOf);
    });
    if (found) return found;
  }
  return ",";
}
