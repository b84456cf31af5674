import { SITE_SETTINGS } from "../../../content/sites/fields.ts";
import { fitted, named, noteIn } from "../../report.ts";
import { patternOf } from "../addresses/permalinks.ts";
import type { Import } from "../context.ts";
import type { Openness, Settings } from "../openness.ts";
import type { Survey } from "../survey.ts";
import { zoneFor } from "./zones.ts";

const NOUNS = {
  title: "title",
  description: "description",
  language: "language",
  timezone: "time zone",
  permalink: "pattern for posts’ addresses",
};
const MAX_DESCRIPTION = 500;

/** The settings that will change. The report tells of these, and of those that the site keeps. */
export function chooseSettings({ site, report }: Import, survey: Survey, openness: Openness): Settings {
  const { title, description = "", language, timezone } = survey.facts;
  const note = (message: string) => noteIn(report)(message, "site");
  const stated: Settings = {
    title,
    description: fitted(description.replace(/\s+/g, " ").trim(), MAX_DESCRIPTION, () => {}),
    language,
    timezone: timezone && (zoneFor(timezone, site.timezone) ?? timezone),
    permalink: openness.keepAddresses ? patternOf(survey.outlines, site) : undefined,
  };
  const settings: Settings = {};
  const [taken, kept]: [string[], string[]] = [[], []];
  for (const name of Object.keys(NOUNS) as (keyof Settings)[]) {
    if (!stated[name]) continue;
    const { data, error } = SITE_SETTINGS[name].parser.safeParse(stated[name]);
    if (data === site[name]) continue;
    if (!openness.unset[name])
      kept.push(`${NOUNS[name]} (the old blog’s is “${stated[name].slice(0, 200)}”)`);
    else if (error) note(`The old blog’s ${NOUNS[name]} was left out. ${error.issues[0]?.message}`);
    else {
      settings[name] = data;
      taken.push(name === "description" ? NOUNS[name] : `${NOUNS[name]} (${data})`);
    }
  }
  if (taken.length > 0) note(`The site takes the old blog’s ${named(taken)}.`);
  if (kept.length > 0) note(`The site keeps its own ${named(kept)}.`);
  return settings;
}
