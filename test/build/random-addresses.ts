// The edits that move many lists at once, for the property test.

import { sectionsOf, updateSection } from "../../src/content/sections/sections.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";

export function addressEdits({ db, site, random: { pick }, withOne }) {
  return {
    "word for later pages": [1, () => saveSettings(db, site, { paginate_path: pick(["", "p", "page"]) })],
    "section's page size": [
      1,
      withOne("sections", ({ id }) => updateSection(db, site, id, { page_size: pick(["", "1", "3"]) })),
    ],
    "main section's slug": [
      1,
      async () => {
        const [main] = await sectionsOf(db, site);
        await updateSection(db, site, main.id, { slug: pick(["blog", "posts", "posts"]) });
      },
    ],
  };
}
