// A backup is a zip of this manifest, the database as SQLite, and each upload at sites/<folder>/media/<sha256>.
// The format is the same whatever the installation's database and storage, so any can restore it.
import { z } from "zod";
import { refuseNewer } from "../db/migrate.ts";
import { Invalid } from "../errors.ts";

export const MANIFEST = "manifest.json";
export const DATABASE = "pressrun.sqlite";
export const FORMAT = "pressrun-backup";
export const VERSION = 1;

const Heading = z.object({ format: z.literal(FORMAT), version: z.unknown() });

const Manifest = Heading.extend({
  version: z.literal(VERSION),
  created_at: z.iso.datetime(),
  migrations: z.array(z.string().regex(/^[\w-]{1,255}$/)).min(1),
  rows: z.record(z.string(), z.int()),
  database_sha256: z.string(),
  /** Whether it has the media files. Each is named by its SHA-256, so they need no list. */
  media: z.boolean(),
  /** Media files that the installation had already lost. */
  lost: z.array(z.string()),
  /** The slug of its one site, if it is not of the whole installation. */
  site: z.string().optional(),
});

export type Manifest = z.output<typeof Manifest>;

export function parseManifest(file: string, text: string): Manifest {
  const json = parseJson(file, text);
  const heading = Heading.safeParse(json);
  if (!heading.success) throw notABackup(file, `its ${MANIFEST} is another program’s`);
  const { version } = heading.data;
  if (typeof version === "number" && version > VERSION)
    throw new Invalid(
      `${file} was written by a newer Pressrun, in format ${version}. Upgrade Pressrun to open it.`,
    );
  const manifest = Manifest.safeParse(json);
  if (!manifest.success)
    throw damaged(file, `${MANIFEST} has no valid ${String(manifest.error.issues[0]?.path[0])}`);
  refuseNewer(file, manifest.data.migrations);
  return manifest.data;
}

export function notABackup(file: string, reason: string): Invalid {
  return new Invalid(`${file} is not a Pressrun backup: ${reason}.`);
}

export function damaged(file: string, reason: string): Invalid {
  // Names from the file must not reach the terminal as commands.
  const shown = reason.slice(0, 300).replace(/\p{Cc}/gu, "\ufffd");
  return new Invalid(`${file} is damaged or was altered: ${shown.replace(/\.$/, "")}. Use another backup.`);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw notABackup(file, `its ${MANIFEST} is not valid JSON in UTF-8`);
  }
}
