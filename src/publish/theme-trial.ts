import type { TrialRequest } from "../build/messages.ts";
import type { Site } from "../content/sites/site.ts";
import type { Vet } from "../content/themes/edits.ts";
import { DRAFT, LIVE, manifestOf, storedFiles, type ThemeRef, themeRef } from "../content/themes/files.ts";
import { optionsCarriedTo } from "../content/themes/options.ts";
import type { Proposal } from "../content/themes/proposal.ts";
import type { Db } from "../db/tables.ts";
import { Invalid, Overloaded, UserError } from "../errors.ts";
import type { ThemeFiles } from "../themes/built-in.ts";
import { checkTheme } from "../themes/check.ts";
import { isTemplate, Theme } from "../themes/theme.ts";
import type { BuilderPool } from "./pool.ts";

type Tools = { db: Db; builders: BuilderPool };

/** Parsing a large template takes too long for the server, so a builder does it. */
export function soundSyntax({ builders }: Tools, site: Site): Vet {
  return async (files) => {
    const templates = new Map([...files].filter(([path]) => isTemplate(path)));
    const fault = await faultOf(builders.inTurn(site).run("checkSyntax", templates));
    if (fault) throw new Invalid(fault);
  };
}

/** Refuses a theme that is about to be installed, unless the site can be published with it. */
export async function vetNewTheme(tools: Tools, site: Site, name: string, files: ThemeFiles): Promise<void> {
  const problem = await soundSyntax(
    tools,
    site,
  )(files)
    .then(() => tryTheme(tools, site, themeRef(site, name), checkTheme(name, files)))
    .catch(asFault);
  if (problem) {
    throw new Invalid(
      `Nothing was installed, because the site cannot be published with this theme: ${problem}`,
    );
  }
}

/**
 * Renders a page of each kind with a theme and its drafts, or else `themeFiles`, and gives the first error.
 * This finds what parsing cannot, such as a missing partial or an endless loop.
 */
export async function tryTheme(
  tools: Tools,
  site: Site,
  ref: ThemeRef,
  themeFiles?: ThemeFiles,
): Promise<string | undefined> {
  return tryRequest(tools, site, await requestFor(tools.db, site, ref, themeFiles));
}

async function requestFor(db: Db, site: Site, ref: ThemeRef, themeFiles?: ThemeFiles): Promise<TrialRequest> {
  const manifest = themeFiles ? new Theme(ref.theme, themeFiles).manifest : await manifestOf(db, ref, DRAFT);
  const settings = { theme_options: await optionsCarriedTo(db, site, manifest) };
  return { siteId: site.id, theme: ref.theme, themeFiles, settings };
}

function tryRequest({ builders }: Tools, site: Site, request: TrialRequest): Promise<string | undefined> {
  return faultOf(builders.inTurn(site).run("trial", request));
}

/**
 * The first error of a change to the site's own theme, unless the theme fails already, since mending it may take
 * several changes. A fault in what the site does not use yet excuses no change that would stop it publishing.
 */
async function newFault(tools: Tools, site: Site, changed: TrialRequest): Promise<string | undefined> {
  const fault = await tryRequest(tools, site, changed);
  if (!fault) return undefined;
  const ref = themeRef(site);
  const live = await requestFor(tools.db, site, ref, await storedFiles(tools.db, ref, LIVE));
  if (!(await tryRequest(tools, site, live))) return fault;
  if (await tryRequest(tools, site, { ...live, asItIs: true })) return undefined;
  return tryRequest(tools, site, { ...changed, asItIs: true });
}

function faultOf(task: Promise<void>): Promise<string | undefined> {
  return task.then(() => undefined, asFault);
}

/** Throws again what is not the theme's fault. */
function asFault(error: unknown): string {
  if (error instanceof UserError && !(error instanceof Overloaded)) return error.message;
  throw error;
}

/** The theme as readers would get it, without its drafts. */
export async function tryLiveTheme(tools: Tools, site: Site, ref: ThemeRef): Promise<string | undefined> {
  return tryTheme(tools, site, ref, await storedFiles(tools.db, ref, LIVE));
}

/** The first error of a design as readers would get it. A theme that fails already may still be restyled. */
export async function tryDesign(
  tools: Tools,
  site: Site,
  { theme, settings }: Pick<Proposal, "theme" | "settings">,
): Promise<string | undefined> {
  const request = { siteId: site.id, theme, withoutDrafts: true, settings };
  return theme === site.theme ? newFault(tools, site, request) : tryRequest(tools, site, request);
}

/** Refuses to break the site's own theme. */
export function keepWorking(tools: Tools, site: Site, ref: ThemeRef): Vet {
  return async (files) => {
    const problem =
      ref.theme === site.theme && (await newFault(tools, site, await requestFor(tools.db, site, ref, files)));
    if (problem)
      throw new Invalid(`Nothing was changed, because the site could not be published after it: ${problem}`);
  };
}
