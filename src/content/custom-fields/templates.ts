// The template that an entry has chosen. It keeps one that the theme lacks, for when a theme has it again.
import type { Db } from "../../db/tables.ts";
import { Invalid } from "../../errors.ts";
import type { Manifest } from "../../themes/manifest.ts";
import type { Site } from "../sites/site.ts";
import { manifestOf, themeRef } from "../themes/files.ts";

interface Chooser {
  kind: "post" | "page";
  template: string;
}

/** Names with their labels. The first is the usual one. */
export function templateChoices(manifest: Manifest, { kind, template }: Chooser): [string, string][] {
  const choices = new Map([["", "The usual one"], ...Object.entries(manifest.templates?.[kind] ?? {})]);
  if (!choices.has(template)) choices.set(template, `${template} (not in this theme)`);
  return [...choices];
}

async function offeredTo(db: Db, site: Site, { kind }: Chooser): Promise<string[]> {
  return Object.keys((await manifestOf(db, themeRef(site))).templates?.[kind] ?? {});
}

/** The entry's template if it can be chosen now, or else the usual one. */
export async function offeredTemplate(db: Db, site: Site, entry: Chooser): Promise<string> {
  return entry.template && (await offeredTo(db, site, entry)).includes(entry.template) ? entry.template : "";
}

export async function requireTemplate(db: Db, site: Site, entry: Chooser): Promise<void> {
  const offered = await offeredTo(db, site, entry);
  if (["", ...offered].includes(entry.template)) return;
  const advice = offered.length > 0 ? `Choose one of: ${offered.join(", ")}.` : "Choose the usual one.";
  throw new Invalid(
    `The theme has no template “${entry.template}” for a ${entry.kind}. ${advice}`,
    "template",
  );
}
