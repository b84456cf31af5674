import type { Section } from "../../content/sections/sections.ts";
import type { Site } from "../../content/sites/site.ts";
import { entryOptions } from "../../markdown/options.ts";
import type { Rendered } from "../../markdown/render.ts";

export interface Introductions {
  home: Rendered | undefined;
  bySection: Map<number, Rendered | undefined>;
}

/** Templates cannot wait for Markdown, so these are rendered with the snapshot. */
export async function renderIntroductions(site: Site, sections: Section[]): Promise<Introductions> {
  const render = async (text: string, guid: string, language: string): Promise<Rendered | undefined> => {
    if (text.trim() === "") return undefined;
    const { renderMarkdown } = await import("../../markdown/render.ts");
    return renderMarkdown(text, entryOptions(site)({ guid, language }));
  };
  const bySection: Introductions["bySection"] = new Map();
  for (const { id, slug, introduction, language } of sections)
    bySection.set(id, await render(introduction, `${site.guid} ${slug}`, language));
  return { home: await render(site.introduction, site.guid, site.language), bySection };
}
