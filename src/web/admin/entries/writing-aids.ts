import { z } from "zod";
import type { EntryKind } from "../../../content/entries/entry.ts";
import { ENTRY_FIELDS } from "../../../content/entries/fields.ts";
import { suggestFiling } from "../../../content/entries/filing.ts";
import { MAX_BODY, readFormFor } from "../../../content/entries/form.ts";
import { hiddenAt } from "../../../content/entries/hidden.ts";
import { findLinkable } from "../../../content/entries/linkable.ts";
import { languageOf } from "../../../content/entries/linked.ts";
import { ownAddress, requireFreePath } from "../../../content/entries/paths.ts";
import { EntrySlugs } from "../../../content/entries/slugs.ts";
import { sectionsOf } from "../../../content/sections/sections.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import { Invalid } from "../../../errors.ts";
import { id, lines, parse } from "../../../fields.ts";
import { editorOptions } from "../../../markdown/options.ts";
import { parseWallClock } from "../../../time.ts";
import { queryNumber, queryText, searchOf } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { ENTRY_BODY_LIMIT } from "./editor-fields.ts";

const Markdown = z.object({
  body: lines("The text", MAX_BODY),
  language: ENTRY_FIELDS.language.parser.catch(""),
  section_id: id("The section").nullable().catch(null),
});

/** What the editor asks while the writer types. Nothing here changes the site. */
export const writingAids: Routes = (app, { db, builders }) => {
  /** The slug that a save would give and what a page there would replace, or why it would be refused. */
  app.get("/slug", async (request) => {
    const { site } = request;
    const sections = await sectionsOf(db, site);
    const slugs = new EntrySlugs(db, site, sections);
    const kind: EntryKind = queryText(request, "kind") === "page" ? "page" : "post";
    const typed = queryText(request, "slug").trim();
    try {
      const { path = "" } = await readFormFor(db, site, kind, { path: queryText(request, "path") });
      const entry = {
        id: queryNumber(request, "id"),
        kind,
        guid: queryText(request, "guid"),
        title: queryText(request, "title"),
        path,
        section_id: queryNumber(request, "section_id") ?? sections[0]?.id ?? null,
        published_at: parseWallClock(queryText(request, "published_at"), site.timezone) ?? null,
      };
      await requireFreePath(db, site, sections, { ...entry, slug: "" });
      const slug = await (typed ? slugs.fromTyped(entry, typed) : slugs.fromTitle(entry));
      const mayHide = kind === "page" && !queryText(request, "home") && hasRole(site, "editor");
      const address = ownAddress(site, sections, { ...entry, slug });
      return { slug, replaces: mayHide ? await hiddenAt(db, site, address, entry.id) : undefined };
    } catch (error) {
      if (error instanceof Invalid) return { problem: error.message };
      throw error;
    }
  });

  app.get("/choices/filing", async (request) => ({
    choices: await suggestFiling(db, request.site, searchOf(request).q),
  }));

  app.get("/linkable", async (request) => ({
    entries: await findLinkable(db, request.site, queryText(request, "q")),
  }));

  /** In a builder, where slow Markdown holds up nobody. */
  app.post("/markdown", { bodyLimit: ENTRY_BODY_LIMIT }, async (request) => {
    const { body, ...entry } = parse(Markdown, request.body);
    const language = languageOf(request.site, await sectionsOf(db, request.site), entry);
    const { html, warnings } = await builders
      .inTurn(request.site)
      .run("markdown", { body, ...editorOptions(request.site, language) });
    return { html, warnings };
  });
};
