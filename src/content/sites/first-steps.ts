import type { Db } from "../../db/tables.ts";
import { DEFAULT_THEME, STARTING_THEME } from "../../themes/built-in.ts";
import { inSeconds } from "../../time.ts";
import { DESIGN_SETTINGS } from "./fields.ts";
import { hasRole, isOpenTo } from "./roles.ts";
import type { Site } from "./site.ts";
import { sampleImport, unusedWelcome } from "./welcome.ts";

export interface FirstStep {
  name: "post" | "look" | "page";
  isDone: boolean;
}

/** A site has one of these without anyone having chosen it. */
const FIRST_THEMES = [STARTING_THEME, DEFAULT_THEME];
/** A step can be skipped, so the steps also end once a site with a post is this old, or has this many. */
const NEW_SECONDS = 30 * 24 * 3600;
const MANY_POSTS = 5;

/** The steps that the member's role allows. None once they are done, or the site is under way. */
export async function firstSteps(db: Db, site: Site): Promise<FirstStep[]> {
  const welcome = await unusedWelcome(db, site);
  const sample = await sampleImport(db, site);
  const published = async (kind: "post" | "page"): Promise<number> => {
    const entries = db
      .selectFrom("entries")
      .select("id")
      .where((row) => row.and({ site_id: site.id, kind, status: "published" }))
      .where("deleted_at", "is", null)
      .where("id", "!=", welcome?.id ?? 0)
      .where((row) => row("import_id", "is", null).or("import_id", "!=", sample?.id ?? 0))
      .where(isOpenTo(site));
    return (await entries.limit(MANY_POSTS).execute()).length;
  };
  const posts = await published("post");
  if (posts === MANY_POSTS || (posts > 0 && site.created_at < inSeconds(-NEW_SECONDS))) return [];

  const steps: FirstStep[] = [{ name: "post", isDone: posts > 0 }];
  const isStyled =
    !FIRST_THEMES.includes(site.theme) ||
    site.theme_options !== "{}" ||
    DESIGN_SETTINGS.some(({ name }) => site[name] !== "");
  if (hasRole(site, "owner")) steps.push({ name: "look", isDone: isStyled });
  if (hasRole(site, "editor")) steps.push({ name: "page", isDone: (await published("page")) > 0 });
  return steps.every(({ isDone }) => isDone) ? [] : steps;
}
