// Discussions long enough to have pages, for the property test.

import { insertComment } from "../../src/content/comments/comments.ts";
import { editSite } from "../../src/content/sites/edit.ts";
import { saveSettings } from "../../src/content/sites/settings.ts";

export function commentEdits({ db, site, random, withOne, words }) {
  return {
    "long discussion": [
      2,
      withOne("entries", async ({ id: entry_id }) => {
        if (!site.comments) await saveSettings(db, site, { comments: "true" });
        await editSite(db, site, "edit", async (tx, edit) => {
          const ids = [];
          const replyShare = random.pick([0, 0.5, 1]);
          // Escaped, each is 25 KB, so that a few fill a page.
          for (let count = random.between(10, 40); count > 0; count--) {
            const parent_id = (random.chance(replyShare) && random.pick(ids)) || null;
            const comment = { entry_id, parent_id, author: words(1), body: "&".repeat(5000) };
            ids.push(await insertComment(tx, site, { ...comment, status: "approved" }));
          }
          edit.onlyEntries([entry_id]);
        });
      }),
    ],
  };
}
