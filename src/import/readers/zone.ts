import { FixedOffsetZone, IANAZone } from "luxon";
import { readDate, statedOffset } from "./dates.ts";

/** One for each rule of summer time that many people live by. */
const ZONES =
  `America/New_York America/Chicago America/Denver America/Los_Angeles America/Anchorage America/Halifax
  America/St_Johns America/Mexico_City America/Sao_Paulo America/Santiago Europe/London Europe/Berlin Europe/Athens
  Europe/Moscow Europe/Istanbul Africa/Cairo Asia/Jerusalem Asia/Tehran Australia/Adelaide Australia/Sydney
  Pacific/Auckland`.split(/\s+/);

/** Works out a blog's time zone from how far its clock was from UTC on each date. */
export class Clock {
  /** One for each month and offset, which is in minutes. */
  readonly #readings = new Map<string, { at: number; offset: number }>();

  /** WordPress has each date twice: on the blog's clock, and in GMT. */
  add(local: string, gmt: string): void {
    const [clock = 0, at = 0] = [local, gmt].map((date) => Date.parse(`${date.replace(" ", "T")}Z`));
    this.addOffset(at, Math.round((clock - at) / 60_000));
  }

  addOffset(at: number, offset: number): void {
    if (at > 0 && offset % 15 === 0 && Math.abs(offset) <= 14 * 60)
      this.#readings.set(`${new Date(at).toISOString().slice(0, 7)} ${offset}`, { at, offset });
  }

  /** The zone that explains the most dates. A plain offset wins a tie, since it claims no place. */
  zone(): string | undefined {
    const readings = [...this.#readings.values()];
    const fixed = [...new Set(readings.map(({ offset }) => offset))].map(FixedOffsetZone.instance);
    const zones = fixed.length > 1 ? [...fixed, ...ZONES.map(IANAZone.create)] : fixed;
    const fits = zones.map((zone) => readings.filter(({ at, offset }) => zone.offset(at) === offset).length);
    const best = zones[fits.indexOf(Math.max(...fits))];
    return best?.isUniversal && best.name !== "UTC" ? best.formatOffset(0, "short") : best?.name;
  }
}

/** The zone in which dates are written, if most of them have an offset, and that is not just UTC's. */
export function zoneOfDates(written: string[]): string | undefined {
  const clock = new Clock();
  let lead = 0;
  for (const text of written.filter(Boolean)) {
    const [date, offset] = [readDate(text, { timezone: "UTC", note: () => {} }), statedOffset(text)];
    if (!date) continue;
    lead += offset === undefined ? -1 : 1;
    if (offset !== undefined) clock.addOffset(date.getTime(), offset);
  }
  const zone = lead > 0 ? clock.zone() : undefined;
  return zone === "UTC" ? undefined : zone;
}
