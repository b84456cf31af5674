// What Pressrun itself puts in a new site: the welcome post, or the sample blog.
import type { Db, Ref } from "../../db/tables.ts";
import { isUnedited } from "../entries/imported.ts";
import { editSite } from "./edit.ts";

// An import knows the post by these words, also in installations that an earlier release made.
export const WELCOME_TITLE = "Welcome to Pressrun";
export const WELCOME = `This is your first post, and it is already live as plain static HTML.

## What next

- **Edit this post** or write a new one. Each time you save, the site republishes itself.
- **Add a page**, such as *About*, and show it in the navigation.
- **Choose a theme** and make it yours.

Posts are written in Markdown, so code looks like code:

\`\`\`js
console.log("Hello, readers");
\`\`\`
`;

/** The site's welcome post, for as long as it is only Pressrun's: nobody has edited it or commented on it. */
export function unusedWelcome(db: Db, site: Ref): Promise<{ id: number; guid: string } | undefined> {
  return db
    .selectFrom("entries")
    .select(["id", "guid"])
    .where((entry) => entry.and({ site_id: site.id, slug: "welcome", title: WELCOME_TITLE, body: WELCOME }))
    .where("import_id", "is", null)
    .where(isUnedited)
    .where(({ not, exists, selectFrom }) =>
      not(exists(selectFrom("comments").select("entry_id").whereRef("entry_id", "=", "entries.id"))),
    )
    .executeTakeFirst();
}

export function removeWelcome(db: Db, site: Ref): Promise<void> {
  return editSite(db, { id: site.id }, "Removed the welcome post", async (tx) => {
    const welcome = await unusedWelcome(tx, site);
    if (welcome) await tx.deleteFrom("entries").where("id", "=", welcome.id).execute();
  });
}

/** The sample blog's import is known by this name. */
export const SAMPLE_NAME = "Pressrun’s sample blog";

/** The import that brought the sample blog, until it is undone. */
export function sampleImport(db: Db, site: Ref): Promise<Ref | undefined> {
  return db
    .selectFrom("imports")
    .select("id")
    .where((row) => row.and({ site_id: site.id, name: SAMPLE_NAME }))
    .where("finished_at", "is not", null)
    .where("undone_at", "is", null)
    .orderBy("id")
    .executeTakeFirst();
}
