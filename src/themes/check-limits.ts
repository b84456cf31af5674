import { inUnits, MB } from "../amounts.ts";
import { Invalid, TooLong } from "../errors.ts";

/** docs/themes/reference.md lists these. */
export const THEME_LIMITS = {
  files: 1000,
  fileBytes: 10 * MB,
  bytes: 30 * MB,
  templateBytes: 500 * 1024,
  allTemplateBytes: 2 * MB,
  /** Tags and lines. The time to parse them grows faster than their number. */
  templatePieces: 10_000,
  /** Storing a theme that is at every limit held up a server of two cores for 0.5 to 0.9 seconds. */
  allTemplatePieces: 50_000,
};

/** Needs only the sizes, so that a zip is refused before any of it is unpacked. */
export function checkSizes(sizes: [path: string, bytes: number][]): void {
  if (sizes.length > THEME_LIMITS.files) {
    throw new Invalid(`The theme has more than ${THEME_LIMITS.files.toLocaleString("en")} files, the limit.`);
  }
  for (const [path, bytes] of sizes) checkBytes(path, bytes, THEME_LIMITS.fileBytes);
  const total = sizes.reduce((sum, [, bytes]) => sum + bytes, 0);
  checkBytes("Unpacked, the theme", total, THEME_LIMITS.bytes);
}

export function checkBytes(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new TooLong(`${what} is larger than ${inUnits(limit)}, the limit.`);
}

export function checkPieces(what: string, pieces: number, limit: number): void {
  if (pieces <= limit) return;
  throw new Invalid(`${what} has more than ${limit.toLocaleString("en")} tags and lines, the limit.`);
}
