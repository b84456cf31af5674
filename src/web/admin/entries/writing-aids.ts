import { z } from "zod";
import { ENTRY_FIELDS } from "../../../content/entries/fields.ts";
import { MAX_BODY } from "../../../content/entries/form.ts";
import { findLinkable } from "../../../content/entries/linkable.ts";
import { replacedByPage } from "../../../content/entries/pages.ts";
import { EntrySlugs } from "../../../content/entries/slugs.ts";
import { sectionsOf } from "../../../content/sections.ts";
import { Invalid } from "../../../errors.ts";
import { lines, parse } from "../../../fields.ts";
import { editorOptions } from "../../../markdown/options.ts";
import { queryNumber, queryText } from "../../forms.ts";
import type { Routes } from "../../services.ts";
import { ENTRY_BODY_LIMIT } from "./editor.ts";

const Markdown = z.object({
  body: lines("The text", MAX_BODY),
  language: ENTRY_FIELDS.language.parser.catch(""),
});

/** What the editor asks while the writer types. Nothing here changes the site. */
export const writingAids: Routes = (app, { db, builders }) => {
  /** The slug that a save would give, or why it would be refused. */
  app.get("/slug", async (request) => {
    const { site } = request;
    const sections = await sectionsOf(db, site);
    const slugs = new EntrySlugs(db, site, sections);
    const entry = {
      id: queryNumber(request, "id"),
      kind: queryText(request, "kind") === "page" ? ("page" as const) : ("post" as const),
      guid: queryText(request, "guid"),
      title: queryText(request, "title"),
      path: "",
      section_id: queryNumber(request, "section_id") ?? sections[0]?.id ?? null,
      published_at: null,
    };
    const typed = queryText(request, "slug").trim();
    try {
      const slug = await (typed ? slugs.fromTyped(entry, typed) : slugs.fromTitle(entry));
      return { slug, replaces: entry.kind === "page" ? await replacedByPage(db, site, slug) : undefined };
    } catch (error) {
      if (error instanceof Invalid) return { problem: error.message };
      throw error;
    }
  });

  app.get("/linkable", async (request) => ({
    entries: await findLinkable(db, request.site, queryText(request, "q")),
  }));

  /** In a builder, where slow Markdown holds up nobody. */
  app.post("/markdown", { bodyLimit: ENTRY_BODY_LIMIT }, async (request) => {
    const { body, language } = parse(Markdown, request.body);
    const { html, warnings } = await builders
      .inTurn(request.site)
      .run("markdown", { body, ...editorOptions(request.site, language || undefined) });
    return { html, warnings };
  });
};
