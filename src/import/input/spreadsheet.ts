import { flagOf, textOf } from "./fields.ts";

const TRUE =
  /^(wahr|vrai|verdadero|verdadeiro|vero|waar|sant|sand|sann|tosi|prawda|pravda|igaz|doğru|истина)$/i;
const FALSE = /^(falsch|faux|falso|onwaar|falskt?|usann|epätosi|fałsz|nepravda|hamis|yanliş|ложь)$/i;
const SHORT_DATE = /^(\d\d?)[/-](\d\d?)[/-](\d{2}|\d{4})\b/;
/** Spreadsheets count days from here. */
const DAY_ZERO = Date.UTC(1899, 11, 30);

/** A spreadsheet saves true and false in its user's language. */
export function cellFlag(cell: string | undefined): boolean | undefined {
  const text = textOf(cell);
  return TRUE.test(text) || (FALSE.test(text) ? false : flagOf(text));
}

/** A column of dates, for `readDate`. One such as 25/12/2024 tells the order of day and month in all. */
export function cellDates(cells: string[]): string[] {
  const isPastTwelve = (part: number) => cells.some((cell) => Number(SHORT_DATE.exec(cell)?.[part]) > 12);
  const [dayFirst, monthFirst] = [isPastTwelve(1), isPastTwelve(2)];
  return cells.map((cell) => {
    if (/^\d{5}([.,]\d+)?$/.test(cell)) {
      return new Date(DAY_ZERO + Math.round(Number(cell.replace(",", ".")) * 86_400) * 1000).toISOString();
    }
    return dayFirst === monthFirst ? cell : cell.replace(SHORT_DATE, dayFirst ? "$1.$2.$3" : "$2.$1.$3");
  });
}
