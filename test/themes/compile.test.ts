import { Drop, Liquid } from "liquidjs";
import { expect, test } from "vitest";
import { renderCompiled } from "../../src/themes/compile.ts";
import { escapeFor } from "../../src/themes/escaping.ts";
import { registerRenderTag } from "../../src/themes/tags.ts";
import { seal, Variables } from "../../src/themes/variables.ts";
import { seeded } from "../support/random.ts";

class Post extends Variables {
  get Title() {
    return "<T>";
  }
  get Tags() {
    return ["a", "b"];
  }
}
seal(Post);
class Wrapped extends Drop {
  valueOf() {
    return "w";
  }
}

const globals = {
  page: new Post(),
  site: { Posts: [new Post(), new Post()], Words: { a: "x" } },
  list: [3, 1, 2],
  none: null,
  wrapped: new Wrapped(),
};
const VALUES = [
  "page.Title",
  "page.Tags",
  "page.Tags.size",
  "page.size",
  "page.first",
  "page.nothing.more",
  'page["Title"]',
  "site.Posts.first.Title",
  "site.Posts[1].Tags.last",
  "site.Words[a]",
  "list",
  "list[-1]",
  "none",
  "wrapped",
  "a",
  "b",
  "item",
  "forloop.index",
  "forloop.parentloop.first",
  "1",
  "0",
  "2.5",
  '"a"',
  '""',
  '"<&>"',
  "true",
  "false",
  "nil",
  "empty",
  "blank",
  "(1..3)",
];
const FILTERS = [
  "upcase",
  "size",
  "default: b",
  "append: page.Title",
  'join: "-"',
  "sort",
  "reverse",
  "first",
  "plus: 1",
  "raw",
  'map: "Title"',
];
const OPERATORS = ["==", "!=", "<", ">", "<=", ">=", "contains", "and", "or"];

function templateFrom({ pick, between, chance }) {
  const value = () => pick(VALUES);
  const filtered = () => [value(), ...Array.from({ length: between(0, 2) }, () => pick(FILTERS))].join(" | ");
  const condition = () =>
    `${chance(0.15) ? "not " : ""}${value()}${Array.from({ length: between(0, 2) }, () => ` ${pick(OPERATORS)} ${value()}`).join("")}`;
  const name = () => pick(["a", "b", "page"]);
  const block = (depth) => Array.from({ length: between(1, 3) }, () => piece(depth)).join("");
  const leaves = [
    () => pick([" text ", "\n"]),
    () => `{{${pick(["", "-"])} ${filtered()} }}`,
    () => `{% assign ${name()} = ${filtered()} -%}`,
    () => `{% liquid\nif ${condition()}\necho ${filtered()}\nendif %}`,
    () => `{% render "part", a: ${value()}, ${pick(["b", "page"])}: ${value()} %}`,
    () =>
      pick([
        '{% render "part" for list as a %}',
        '{% include "part" %}',
        "{% cycle 1, 2 %}",
        "{% increment b %}",
        "{% raw %}{{ a }}{% endraw %}",
      ]),
    () => `{% if ${condition()} %}{% ${pick(["break", "continue"])} %}{% endif %}`,
  ];
  const nests = [
    (inner) =>
      `{% if ${condition()} %}${inner()}{% elsif ${condition()} %}${inner()}{% else %}${inner()}{% endif %}`,
    (inner) =>
      `{% unless ${condition()} %}${inner()}{% elsif ${condition()} %}${inner()}{% else %}${inner()}{% endunless %}`,
    (inner) =>
      `{% for item in ${value()} ${pick(["", "limit: 2", "reversed"])} %}${inner()}{% else %}${inner()}{% endfor %}`,
    (inner) => `{% capture ${name()} %}${inner()}{% endcapture %}`,
    (inner) => `{% case ${value()} %}{% when ${value()} %}${inner()}{% else %}${inner()}{% endcase %}`,
  ];
  const piece = (depth) => (depth > 0 && chance(0.5) ? pick(nests)(() => block(depth - 1)) : pick(leaves)());
  return block(3);
}

test("compiled templates give what Liquid itself gives", () => {
  const outputEscape = (value) => escapeFor("html", value);
  const options = {
    outputEscape,
    globals,
    cache: true,
    templates: { part: "({{ a }} {{ b }} {{ page.Title }}{% assign a = 7 %})" },
  };
  const [plain, compiled] = [new Liquid(options), new Liquid(options)];
  renderCompiled(compiled, outputEscape);
  registerRenderTag(
    compiled,
    (file) => compiled.parseFileSync(file),
    (_call, _values, render) => render(),
  );

  const random = seeded(1);
  let characters = 0;
  for (let turn = 0; turn < 1000; turn++) {
    const template = templateFrom(random);
    const expected = plain.parseAndRenderSync(template);
    expect(compiled.parseAndRenderSync(template), template).toBe(expected);
    characters += expected.length;
  }
  expect(characters).toBeGreaterThan(5000);
});
