import { expect, test } from "vitest";
import { variableNames } from "../../src/build/variables/names.ts";
import { builtInFiles, builtInThemes, SHARED, starterFiles } from "../../src/themes/built-in.ts";
import { Theme } from "../../src/themes/theme.ts";
import { warningsAbout } from "../../src/themes/warnings/index.ts";
import { startSample } from "./built-in-sample.ts";

const LIST = "_default/list.html";

function warningsOf(files, ownCode = "") {
  const own = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
  return warningsAbout(new Theme("mine", own), own, { sections: ["posts"], ownCode }, variableNames());
}

test("a copy of a built-in theme, or of the starter, has no warnings", () => {
  for (const files of [...builtInThemes().map(builtInFiles), starterFiles()])
    expect(warningsOf(Object.fromEntries(files))).toEqual([]);
  expect(builtInThemes()).not.toContain("starter");
});

test("no shared partial reads a name that is warned about", () => {
  for (const name of builtInThemes()) {
    const warnings = warningsOf(Object.fromEntries([...builtInFiles(SHARED), ...builtInFiles(name)]));
    expect(warnings.filter((warning) => !warning.includes("is not used"))).toEqual([]);
  }
});

test.each([
  [
    "{% assign pager = page.Pages | paginate %}{{ pager.Items }}",
    "a pager has no Items. Did you mean PageItems?",
  ],
  ["{{ page.title }}", "page.title is always empty, because a page has no title. Did you mean Title?"],
  ["{% if false %}{{ site.Tilte.size }}{% endif %}", "the site has no Tilte. Did you mean Title?"],
  ["{% for p in site.Posts limit: 2 %}{{ p.Cover.URL }}{% endfor %}", "an image has no URL."],
  ["{{ site.Posts[0].Author.Name }}", "a page has no Name."],
  ["{{ page.Pages.Title }}", "a list has no Title."],
  ["{{ page.Date.Year }}", "a text, date or number has no Year."],
  ['{{ page.Pages | sort: "date" | size }}', "a page has no date. Did you mean Date?"],
  ["{{ 1 | plus: page.Words }}", "a page has no Words."],
  ["{{ site.Params.colour }}", "the theme’s list of options has no colour."],
  ["{{ site.Words.hello }}", "the theme’s list of words has no hello."],
  ["{{ Site.Title }}", "Site is always empty, because nothing sets it. Did you mean site?"],
  ["{% liquid echo page.Body %}", "a page has no Body."],
])("%s is a warning", (source, words) => {
  const warnings = warningsOf({ [LIST]: `<p>\n${source}` });
  expect(warnings).toEqual([expect.stringContaining(words)]);
  expect(warnings[0]).toMatch(/^_default\/list.html, line 2: /);
});

test("follows what is passed to a partial, and what is not", () => {
  const files = {
    [LIST]: '{% for post in page.Pages %}{% render "partials/a.html", entry: post %}{% endfor %}',
    "partials/a.html": '{{ post.Title }}{{ optional }}{% render "./b.html" for entry.Headings as one %}',
    "partials/b.html": "{{ one.Text }}",
  };
  expect(warningsOf(files)).toEqual([
    "partials/a.html, line 1: post is always empty here. Pass it from _default/list.html, with “post: post” after the partial’s name.",
    "partials/b.html, line 1: one.Text is always empty, because a heading has no Text.",
  ]);
});

test("says nothing of what may be right on some page", () => {
  const files = {
    "theme.json": JSON.stringify({
      options: { motto: { type: "text" } },
      words: { de: { hello: "Hallo" } },
      templates: { page: { wide: "Wide" } },
      formats: [{ name: "ics", file: "event.ics", mediaType: "text/calendar", for: ["single"] }],
    }),
    [LIST]: `{{ page.Author.Title }}{{ page.Params.mood.Alt }}{{ site.Params.motto }}{{ site.Words.hello }}
      {{ site.Words[page.Kind] }}{% for one in site.Menus.main offset: continue %}{{ one.Items }}{% endfor %}
      {% for one in page.Pages reversed %}{{ one.Summary }}{{ forloop.index }}{% endfor %}
      {% assign years = page.Pages | group_by: "Date" %}{{ years.first.items }}
      {% assign pager = site.Friends | paginate %}{{ pager.PageItems.first.Feed }}
      {% capture words %}x{% endcapture %}{% increment count %}{{ count }}{% if words == empty %}{% endif %}
      {% include "partials/shared.html" %}{{ learnt }}{% render "partials/kinds/{{ page.Kind }}.html" %}`,
    "partials/shared.html": "{{ words }}{% assign learnt = 1 %}",
    "partials/kinds/home.html": "",
    "partials/footer.html": "",
    "posts/term.html": "",
    "_default/wide.html": '<link href="/a.css">',
    "_default/single.ics": "",
    "static/a.css": '@import "b.css";',
    "static/b.css": "",
    "static/own.js": "",
    "static/photo.jpg": "",
    "README.md": "",
  };
  expect(warningsOf(files, '<script src="/own.js"></script>')).toEqual([]);
});

test("says why a file is not used", () => {
  const paths = "_default/index.html css/a.css notes/list.html partials/b.html single.html static/old.css";
  const files = Object.fromEntries(paths.split(" ").map((path) => [path, ""]));
  expect(warningsOf({ ...files, "partials/a.html": '{% render "partials/b.html" %}' })).toEqual([
    expect.stringMatching(/^_default\/index.html is not used: no page looks for that name.* home.html/),
    "css/a.css is not used: no template renders it, and only what is in static/ is published.",
    "notes/list.html is not used: this site has no section “notes”, and templates for all sections belong in _default/.",
    "partials/a.html is not used: no template renders it.",
    "partials/b.html is not used: no template renders it.",
    "single.html is not used: a template belongs in _default/ or partials/.",
    "static/old.css is not used: no template links to it.",
  ]);
});

test("knows every name that the records of a real site have", async () => {
  const records = `post.Cover post.SharingImage post.Headings.first post.Comments.first post.CommentForm pager
    site.Friends.first site.Home.OutputFormats.first site.Menus site.Menus.main.first site.Endpoints.first
    site.Fonts site.SocialLinks.first`.split(/\s+/);
  const start =
    '{% assign post = site.Posts | find: "Slug", "tides" %}{% assign pager = site.Posts | paginate %}';
  const blog = await startSample("simplecss", { fonts: "modern", social_links: "https://example.org/" });
  const loops = records.map((record) => `{% for field in ${record} %}${record}.{{ field[0] }} {% endfor %}`);
  await blog.useTheme({ "_default/search.html": start + loops.join("") });
  const names = (await blog.read("/search/")).trim().split(" ");
  expect(new Set(names.map((name) => name.replace(/\.\w+$/, "")))).toEqual(new Set(records));
  expect(warningsOf({ [LIST]: start + names.map((name) => `{{ ${name} }}`).join("") })).toEqual([]);
});
