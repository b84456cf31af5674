import { MAX_SUGGESTIONS, suggestChoices } from "../../content/catalogue/choices.ts";
import { searchOf } from "../forms.ts";
import type { Routes } from "../services.ts";

/** What a picker suggests. */
export const choices: Routes = (app, { db }) => {
  for (const kind of ["categories", "authors", "sections"] as const) {
    app.get(`/choices/${kind}`, async (request) => {
      const found = await suggestChoices(db, request.site, kind, searchOf(request).q, MAX_SUGGESTIONS + 1);
      return { choices: found.slice(0, MAX_SUGGESTIONS), hasMore: found.length > MAX_SUGGESTIONS };
    });
  }
};
