// Themes that read a site in as many ways as possible, for the property test.

import { FIELDS } from "../../src/content/entries/fields.ts";
import { SETTINGS } from "../../src/content/sites/fields.ts";
import { showing } from "../support/samples.ts";

const CARD = `<li>{{ post.LinkTitle }} {{ post.RelPermalink }} {{ post.Summary }} {{ post.Categories | map: "Title" | join }} {{ post.Cover.Srcset }} {{ post.Date | date: "%B" }}</li>`;
/** It reads no text, which changes with every save and would hide a field whose change goes unnoticed. */
const ONLY_FIELDS = `{% for post in site.RegularPages %}${showing("post", FIELDS)}{% endfor %}`;
const COMPANIONS = `{% for one in page.Series %}{{ one.Title }} {{ one.Part }}/{{ one.Count }} {{ one.Prev.Title }} {{ one.Next.Permalink }}{% endfor %}
  {% for one in page.Translations %}{{ one.LanguageName }} {{ one.Permalink }}{% endfor %}`;
const SHAPE = `{{ page.Introduction }} {{ page.Layout }} {{ page.Order }} {{ page.IsSeries }} {{ page.Biography }} {{ page.Picture.Srcset }} {{ page.SocialLinks | map: "URL" }}`;

export const FILTERING = {
  "partials/card.html": CARD,
  "partials/recent.html": `{% assign recent = site.Posts | sort: "Lastmod" | reverse %}{% for post in recent limit: 2 %}{{ post.Title }}{% endfor %}`,
  "partials/bound.html": "{{ page.Title }} {% render 'partials/card.html', post: post %}",
  "_default/baseof.html": `<title>{{ site.Title }} {{ page.Title }}</title>{% for item in site.Navigation %}{{ item.Title }}{% endfor %}{{ page.Content }}{{ "now" | date: "%B %Y" }} {{ site.Words.posts }}`,
  "_default/list.html": `{% assign pager = site.RegularPages | where: "Section", page.Section | sort: "Title" | reverse | paginate: 2 %}
    {% for post in pager.PageItems %}{% render 'partials/bound.html', post: post %}{% endfor %}
    {% render 'partials/pagination.html', pager: pager %}{% for one in page.Categories %}{{ one.Title }} {{ one.Count }}{% endfor %} ${SHAPE}`,
  "_default/single.html": `{{ page.Content }} {{ page.WordCount }} {{ page.Prev.Title }} {{ page.Next.Summary }} {{ page.CommentCount }}
    {{ page.Related | map: "Title" }} {{ page.Direction }} {{ page.Author.Permalink }} {{ page.SharingImage.Permalink }}
    {% assign long = site.Posts | where_exp: "post", "post.WordCount > 4" %}{{ long.size }} ${COMPANIONS}
    ${showing("site", SETTINGS)} {% if page.ShowFriends %}{{ site.Friends | json }}{% endif %}`,
  "_default/archive.html": ONLY_FIELDS,
  "notes/single.html": "{{ page.Plain }} {% render 'partials/recent.html' %}",
  "static/Thing": "a file here, and a folder in the next theme",
  "static/extra.css": "p { color: red }",
};

export const WITH_FORMATS = {
  "theme.json": JSON.stringify({
    options: { logo: { type: "image", default: "a.png" } },
    formats: [
      { name: "index", file: "index.json", mediaType: "application/json", for: ["home", "term"] },
      { name: "text", file: "index.txt", mediaType: "text/plain", for: ["single"] },
    ],
  }),
  "_default/list.json": `{% assign pager = page.Pages | paginate: 3 %}{"next": "{{ pager.Next }}", "posts": {{ pager.PageItems | json }}}`,
  "_default/single.txt": "{{ page.Title }}: {{ page.Plain }}",
  "_default/home.html": `{% assign pager = site.Posts | reverse | paginate: 4 %}{{ site.Params.logo.RelPermalink }}{% for post in pager.PageItems %}{{ post.Content }}{% endfor %}`,
  "_default/single.html": `{% assign pager = page.Categories | paginate: 1 %}{{ pager.PageItems | map: "Permalink" }}{{ page.Lastmod }} ${COMPANIONS}`,
  "_default/archive.html": ONLY_FIELDS,
  "static/Thing/inner.txt": "inside",
  "static/robots.txt": "User-agent: *",
};
