import { sourcesMatching } from "../../content/redirects/addresses.ts";
import type { Report } from "../report.ts";
import { keptPath, publicPermalink } from "./addresses/permalinks.ts";
import type { Import } from "./context.ts";
import type { Layout } from "./media/relink.ts";
import type { Openness } from "./openness.ts";
import { samplesOf } from "./samples.ts";

/** Adds to the report what was recognised, and how the blog will look here. */
export async function addOutlook(importing: Import, layout: Layout, openness: Openness): Promise<void> {
  const { report, origin, writer } = importing;
  const { facts, belongings } = layout.survey;
  report.title = String(facts.title ?? belongings?.settings.title ?? "").slice(0, 200) || undefined;
  if (openness.isNew && report.existing > 0) report.resumes = true;
  report.software = facts.software;
  report.addresses = addressesIn(layout, openness);
  if (origin.uploadId && !writer) report.samples = await samplesOf(importing, layout);
}

function addressesIn({ survey, places }: Layout, { isNew, keepAddresses }: Openness): Report["addresses"] {
  const known = survey.outlines.filter((outline) => outline.isNew && publicPermalink(outline));
  const changed = known.filter((outline) => {
    const { address = "/" } = places.byKey.get(outline.key) ?? {};
    const old = publicPermalink(outline).replace(/index\.html$/, "");
    return !sourcesMatching({ address, query: "" }).includes(old);
  });
  const couldKeep = isNew && !keepAddresses && !survey.belongings;
  return {
    kept: known.length - changed.length,
    changed: changed.length,
    keepable: couldKeep ? changed.filter(keptPath).length : 0,
  };
}
