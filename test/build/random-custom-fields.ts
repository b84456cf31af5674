// Custom fields and templates, and a theme that reads them, for the property test.

import { FIELD_TYPES } from "../../src/themes/custom-fields.ts";
import { declare, field, fill } from "./custom-values.ts";

const NAMES = ["year", "client", "due-on", "logo"];
const VALUES = [9, 10, "9", "Ann & Co", "2024-05-31", "1999-01-01", true, false, "a.png", "/about/"];

export const WITH_FIELDS = {
  "theme.json": JSON.stringify({
    fields: { post: [field("year", "number"), field("logo", "picture")], page: [field("due-on", "date")] },
    templates: { post: { wide: "Wide" }, page: { wide: "Wide", bare: "Bare" } },
  }),
  "partials/card.html": `{{ post.Title }} {{ post.Params.due-on | date: "%F %z" }} {{ post.Params.logo.Srcset }}`,
  "_default/list.html": `{% assign pager = site.RegularPages | where: "Params.year" | sort: "Params.year" | paginate: 2 %}
    {% for post in pager.PageItems %}{% render "partials/card.html", post: post %}{% endfor %}`,
  "_default/archive.html": `{{ site.RegularPages | sort: "Params.due-on" | map: "Slug" }} {{ site.Posts | where: "Params.logo" | size }}`,
  "_default/single.html": `{% render "partials/entry-fields.html" %}`,
  "_default/wide.html": "{{ page.Params | json }}",
  "_default/bare.html": "{{ page.Template }}",
};

export function customFieldEdits({ db, site, random: { pick, some, chance }, rows, withOne }) {
  const declaration = (name) => {
    const type = pick(FIELD_TYPES);
    return field(name, type, {
      ...(type === "choice" && { choices: ["9"] }),
      ...(chance(0.2) && { shown: false }),
    });
  };
  return {
    "declared fields": [
      3,
      async () =>
        declare({ db, site }, pick([null, ...(await rows("sections"))]), some(NAMES, 0.6).map(declaration)),
    ],
    "custom values": [
      8,
      withOne("entries", (entry) =>
        fill({ db, site }, entry, Object.fromEntries(some(NAMES, 0.7).map((name) => [name, pick(VALUES)])), {
          template: pick(["", "wide", "bare", "gone"]),
        }),
      ),
    ],
  };
}
