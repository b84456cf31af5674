import { toHTML } from "@portabletext/to-html";
import { load } from "cheerio";
import { expect, test } from "vitest";
import { seeded } from "../../support/random.ts";
import { mixtures } from "../render.ts";
import { block, partsIn, published, read, seen, span, write } from "./convert.ts";

const RUNS = 300;
const WORDS = [
  ..."*_`~$\\[]()<>!#|&:;-+=\"'^{}.@",
  ...[
    "**",
    "~~",
    "```",
    "$$",
    "1.",
    "2)",
    "---",
    "===",
    ":::",
    "::: solution",
    "[ ]",
    "[^1]",
    "[!NOTE]",
    "{#a}",
  ],
  ...[
    "<script>",
    "</p>",
    "<!--",
    "&amp;",
    "&#65;",
    "https://example.org/a_b",
    "www.example.org",
    "a@example.org",
  ],
  ...["word", "a", "7", "提示：", "é", "😀", "\u00a0", "\u3000", " ", " ", " ", "    ", "\t", "\n", "\n\n"],
];

function randomBlocks(seed) {
  const { between, pick, some, chance } = seeded(seed);
  const many = (most, make) => Array.from({ length: between(1, most) }, make);
  const markDefs = [
    { _type: "link", _key: "one", href: "https://example.org/a_(b)?c=1&amp;d" },
    { _type: "link", _key: "two", href: "/a)b", title: 'A "title" | *here*' },
  ];
  const marks = () => [
    ...some(["strong", "em", "code", "strike-through", "sup"], 0.2),
    ...(chance(0.2) ? [pick(["one", "two"])] : []),
  ];
  const words = () => many(4, () => pick(WORDS)).join("");
  let level = 0;
  return many(5, () => {
    const children = many(4, () => span(words(), ...marks()));
    children.splice(between(0, children.length), 0, span("x"));
    level = chance(0.4) ? between(1, level + 1) : 0;
    const style = level ? "normal" : pick(["normal", "normal", "h2", "blockquote"]);
    return block(children, {
      markDefs,
      style,
      ...(level && { level, listItem: level % 2 ? "bullet" : "number" }),
    });
  });
}

test("random blocks are published as the format's own renderer shows them", async () => {
  const components = {
    block: { blockquote: ({ children }) => `<blockquote><p>${children}</p></blockquote>` },
    marks: {
      "strike-through": ({ children }) => `<s>${children}</s>`,
      sup: ({ children }) => `<sup>${children}</sup>`,
      link: ({ children, value }) => `<a href="${value.href.replaceAll("&", "&amp;")}">${children}</a>`,
    },
    escapeHTML: (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  };
  for (let seed = 1; seed <= RUNS; seed++) {
    const blocks = randomBlocks(seed);
    const markdown = write(blocks);
    const $ = load(await published(markdown), null, false);
    $("h2 > a[href^='#']").each((_, link) => void $(link).replaceWith($(link).contents()));
    $("*").removeAttr("id").removeAttr("title").removeAttr("dir");
    const theirs = toHTML(blocks, { components }).replaceAll("</blockquote><blockquote>", "");
    expect(seen($.html()), `seed ${seed}: ${markdown}`).toBe(seen(theirs));
    expect(
      partsIn(read(markdown)).map(({ _type }) => _type),
      `seed ${seed}`,
    ).not.toContain("markdown");
  }
});

test("random Markdown is published the same after a trip through Portable Text", async () => {
  const pieces = [
    ...[
      "\n",
      "\n",
      "\n\n",
      "\n\n",
      "\n* ",
      "\n  + ",
      "\n1. ",
      "\n7) ",
      "\n- [x] ",
      "\n> ",
      "\n> [!TIP] ",
      "\n  ",
      "\n# ",
    ],
    ...[
      "\n::: solution ",
      "\n:::\n",
      "\n```js\n",
      "\n```\n",
      "\n\n---\n",
      "\n| a | b |\n|:-|-|\n| ",
      " | ",
      "\n<hr>\n\n",
    ],
    ...[
      "word",
      "word ",
      " two",
      " ",
      "**b**",
      "*i*",
      "`c`",
      "~~s~~",
      "$x$",
      "\\*",
      "<sup>2</sup>",
      "<br>",
      "\\\n",
      "&amp;",
    ],
    ...[
      "[a](/b)",
      "[r]",
      "\n\n[r]: /r\n",
      "![p](/p.png)",
      '![p](/p.png "C"){.wide}',
      "[^n]",
      "\n\n[^n]: ",
      " {#id}",
    ],
  ];
  for (const text of mixtures(pieces, RUNS, 14).map((mixture) => `${mixture}\n`)) {
    const blocks = read(text);
    expect(write(blocks, text), text).toBe(text);
    if (blocks.some(({ _type }) => _type === "markdown")) continue;
    const again = write(blocks);
    expect
      .soft(seen(await published(again)), JSON.stringify([text, again]))
      .toBe(seen(await published(text)));
  }
});
