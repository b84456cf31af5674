import { IANAZone } from "luxon";
import { isTimeZone } from "../../../time.ts";

const OFFSET = /^([+-])(\d\d):?(\d\d)$/;

/** The zone for what a source states. For a mere offset, `current` is better if it has that offset at some season. */
export function zoneFor(stated: string, current: string): string | undefined {
  const [, sign, hours, minutes] = OFFSET.exec(stated) ?? [];
  if (!sign) return isTimeZone(stated) ? stated : undefined;
  const offset = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
  const year = new Date().getUTCFullYear();
  const offsetsOf = (zone: string) =>
    [0, 6].map((month) => IANAZone.create(zone).offset(Date.UTC(year, month)));
  if (offsetsOf(current).includes(offset)) return current;
  if (offset === 0) return "UTC";
  // The signs in these names are the other way round.
  const fixed = `Etc/GMT${offset > 0 ? "-" : "+"}${Math.abs(offset) / 60}`;
  if (isTimeZone(fixed)) return fixed;
  return Intl.supportedValuesOf("timeZone").find((zone) => offsetsOf(zone).includes(offset));
}
