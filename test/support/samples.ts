// Values for every declared field and setting, so that tests take up a new one by themselves.

const BY_TYPE = {
  switch: [true, false],
  picture: ["a.png", "b.png", ""],
  text: ["Café <b>& 重庆", "Two\twords"],
  number: [1, 2, 3, 4],
};

/** For those whose parser takes only some texts. */
const BY_NAME = {
  url: ["https://example.org/blog/", "https://example.org/posts/", ""],
  language: ["de", "en", "ar"],
  path: ["/2019/03/notes.html", "/about/équipe/", "/posts/one/", "/archive/", ""],
  canonical_url: ["https://example.org/first/?a=1&b=2", "http://example.com/", ""],
  timezone: ["Pacific/Auckland", "UTC"],
  visibility: ["hidden", "public"],
  slug_style: ["unicode", "ascii"],
  permalink: ["/:year/:month/:day/:slug/", "/:section/:slug/", "/:slug/", "/:section/:slug.html"],
  paginate_path: ["p", "page"],
  accent_color: ["#aa3366", "#006677", ""],
  fonts: ["technical", "system", "geometric", ""],
  color_scheme: ["dark", "light", "auto", ""],
  home_layout: ["grid", "list", "titles", ""],
  introduction: ["Hello, *you*. ![](/media/a.png)", "See [the posts](/posts/).", ""],
  social_links: ["https://github.com/example\nmailto:a@example.org", "https://example.org/@a", ""],
  custom_css: ["body { background: url(/media/b.png) }", ""],
};

export function samplesOf({ name, type, parser }) {
  const samples = BY_NAME[name] ?? BY_TYPE[type];
  if (samples.every((sample) => parser.safeParse(sample).success)) return samples;
  throw new Error(`The parser of ${name} refuses its samples. Give it its own in test/support/samples.ts.`);
}

/** Liquid that shows each of the fields that themes can read from `owner`, such as `post`. */
export function showing(owner, fields) {
  return fields
    .filter(({ variable }) => variable)
    .map(({ type, variable }) => `{{ ${owner}.${variable}${type === "picture" ? ".RelPermalink" : ""} }}`)
    .join(" ");
}
