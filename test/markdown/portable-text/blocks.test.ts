import { markdownToPortableText, portableTextToMarkdown } from "@portabletext/markdown";
import { compileSchema, defineSchema } from "@portabletext/schema";
import { describe, expect, test } from "vitest";
import { FENCE_NAMES } from "../../../src/markdown/fences.ts";
import { EVERY_BLOCK, fence, render } from "../render.ts";
import { block, partsIn, published, read, seen, span, write } from "./convert.ts";

const typesOf = (blocks) => blocks.map(({ _type }) => _type);
const item = (text, level = 1, listItem = "bullet") => block(text, { listItem, level });

async function expectSamePage(markdown, again) {
  expect(seen(await published(again))).toBe(seen(await published(markdown)));
}

describe("reading", () => {
  test("every block has a form of its own, and comes back from it", async () => {
    const blocks = read(EVERY_BLOCK);
    expect(typesOf(blocks)).toEqual(expect.arrayContaining([...FENCE_NAMES, "more", "callout", "footnote"]));
    expect(typesOf(partsIn(blocks)).filter((type) => /^(markdown|html)$/.test(type))).toEqual([]);
    await expectSamePage(EVERY_BLOCK, write(blocks));
  });

  test.each([
    [
      "## Way {#route .big}",
      [{ style: "h2", anchor: "route", classes: ["big"], children: [{ text: "Way" }] }],
    ],
    ["a\nb\\\nc<br>\nd", [{ children: [{ text: "a b\nc\nd" }] }]],
    ["[a][r]\n\n[r]: /b 'T'", [{ markDefs: [{ href: "/b", title: "T" }], children: [{ marks: ["link1"] }] }]],
    ["<u>a</u><abbr>", [{ children: [span("a", "underline"), { _type: "html", html: "<abbr>" }] }]],
    ["**$x$**", [{ children: [{ _type: "math", source: "x", marks: ["strong"] }] }]],
    ['[![A](/a.png "C"){.full}](/b)', [{ src: "/a.png", alt: "A", title: "C", href: "/b", width: "full" }]],
    [
      "3. a\n\n4. b\n   - [x] c",
      [{ start: 3, loose: true }, { level: 1 }, { listItem: "task", level: 2, checked: true }],
    ],
    ["- a\n\n  b", [{ _type: "list", kind: "bullet", items: [{ content: [{}, {}] }] }]],
    ["- a\n* b", [{ listItem: "bullet" }, { _type: "list" }]],
    ["> a\n>\n> b\n\n> c", [{ style: "blockquote" }, { style: "blockquote" }, { _type: "blockquote" }]],
    ["> [!TIP] *Go*\n> a", [{ tone: "tip", heading: [{ children: [span("Go", "em")] }], content: [{}] }]],
    [
      fence("rust,no_run", "\na\n"),
      [{ _type: "code", language: "rust", info: "rust,no_run", code: "\na\n" }],
    ],
    [fence("button", "URL: /a\nlabel: Go: now"), [{ _type: "button", url: "/a", label: "Go: now" }]],
    [fence("music", "no key"), [{ _type: "code", language: "music", code: "no key" }]],
    [
      "| | |\n|-|-:|\n| `a\\|b` | |",
      [{ headerRows: 0, alignment: [null, "right"], rows: [{ cells: [{}, {}] }] }],
    ],
    ["[](/empty)", [{ _type: "markdown", markdown: "[](/empty)" }]],
    [`${"> ".repeat(30)}a`, [{ _type: "markdown" }]],
    ["", []],
  ])("%j", async (markdown, expected) => {
    expect(read(markdown)).toMatchObject(expected);
    await expectSamePage(markdown, write(read(markdown)));
  });

  test("keys are unique, and an edit changes only those of its own block", () => {
    const keys = (markdown) => read(markdown).map(({ _key }) => _key);
    const [one, twin, two] = keys("One\n\nOne\n\nTwo");
    expect(keys("New\n\nOne\n\nOne\n\nTwo!")).toEqual([
      expect.any(String),
      one,
      twin,
      expect.not.stringMatching(two),
    ]);
    const parts = partsIn(read(EVERY_BLOCK.repeat(2))).filter(({ _type }) => _type !== "link");
    expect(new Set(parts.map(({ _key }) => _key)).size).toBe(parts.length);
  });

  test("an address that is used again and again does not make the answer huge", () => {
    const markdown = `[r]: /${"a".repeat(50_000)}\n\n${"[r]\n\n".repeat(5000)}`;
    const blocks = read(markdown);
    expect(JSON.stringify(blocks).length).toBeLessThan(5_000_000);
    expect(write(blocks, markdown)).toBe(markdown);
  });
});

describe("the format's own converter", () => {
  const standard = `# Tides\n\nIt is **high**, *low*, ~~gone~~, \`slack\` and [far](/far "Far").\n\n- a\n  1. b\n- c\n\n> Calm\n
![Boat](/boat.png "Low water")\n\n---\n\n${fence("js", "let a;")}\n| A | B |\n|:-|-:|\n| **1** | ![x](/x.png) |\n
> [!NOTE]\n> Local time\n\n<div>Raw</div>`;

  test("understands what Pressrun reads", () =>
    expectSamePage(standard, portableTextToMarkdown(read(standard))));

  test("is understood by Pressrun", () => expectSamePage(standard, write(markdownToPortableText(standard))));

  test("also with tasks, and with lists and quotes as objects", async () => {
    const markdown = "- [x] a\n- [ ] b\n\n> c\n>\n> > d";
    const schema = compileSchema(defineSchema({ lists: [{ name: "bullet" }, { name: "task" }] }));
    const object =
      (_type) =>
      ({ value }) => ({ _type, _key: "k", ...value });
    for (const types of [
      { blockquote: object("blockquote") },
      { blockquote: object("blockquote"), list: object("list") },
    ])
      await expectSamePage(markdown, write(markdownToPortableText(markdown, { schema, types })));
  });
});

describe("writing", () => {
  test.each([
    "*a* <script>alert(1)</script>",
    "1. a",
    "# a",
    "- a",
    "$x$ [^1] &amp;",
    "www.example.org",
    "::: solution",
  ])("%j stays text wherever it stands", async (text) => {
    const { all } = await render(
      write([
        block(text),
        block(text, { style: "h2" }),
        item(text),
        { _type: "table", rows: [{ _type: "row", cells: [{ _type: "cell", value: [block(text)] }] }] },
        { _type: "solution", heading: [block(text)], content: [block(text)] },
        { _type: "image", src: "/a.png", title: text },
        { _type: "button", url: "/a", label: text },
      ]),
    );
    expect(all("p, h2, li, td, summary, figcaption").map((shown) => shown.trim())).toEqual(
      Array(8).fill(text),
    );
    expect(all("script, em, math, td a")).toEqual([]);
  });

  test.each([
    [[block([span("a "), span("b ", "strong"), span("c", "em", "strong")])], "a **b *c***"],
    [[block([span("end.", "strong"), span("next")])], "<strong>end.</strong>next"],
    [[block(""), block("a", { style: null, markDefs: null }), block(" \n")], "a"],
    [[item("a", 2), item("b", 5), item("c", 3), item("d", 1, "number")], "- a\n  - b\n  - c\n\n1. d"],
    [[item("a", 1, "task"), item("b")], "- [ ] a\n- b"],
    [[{ _type: "code", code: "```\n# a" }], "````\n```\n# a\n````"],
    [[{ _type: "button", url: "/a", label: "b\nurl: /c" }], "```button\nurl: /a\nlabel: b url: /c\n```"],
    [[{ _type: "html", html: "*a*\n\n<b>b</b>" }], "<div>\n*a*&#10;\n<b>b</b>\n</div>"],
  ])("%j", (blocks, markdown) => expect(write(blocks)).toBe(markdown));

  const nested = (depth) => (depth ? { _type: "blockquote", content: [nested(depth - 1)] } : block("a"));
  const link = { _type: "link", _key: "k", href: "javascript:alert(1)" };
  const far = { ...link, href: "a".repeat(100_000) };

  test.each([
    [{ _type: "tweet" }, "[1]._type” is “tweet”, but must be one of: block, image"],
    ["text", "[1]” must be an object"],
    [block([span("a"), span("b", "blink")]), "[1].children[1].marks” has “blink”"],
    [
      { _type: "callout", tone: "tip", content: [item([span("b", "blink")])] },
      "[1].content[0].children[0].marks”",
    ],
    [block("a", { style: "lead" }), "[1].style” must be one of: normal"],
    [block("a", { markDefs: [{ _type: "comment", _key: "k" }] }), "[1].markDefs[0]._type” is “comment”"],
    [block("a", { markDefs: [link] }), "[1].markDefs[0].href” must be a path"],
    [{ _type: "image", asset: {} }, "[1].src” is missing"],
    [{ _type: "image", src: "/a", caption: "b" }, "[1].caption” is not a field"],
    [block("a", { style: "h2", anchor: "b c" }), "[1]” has an anchor"],
    [block([{ _type: "footnote-reference", label: "n" }]), "[1].children[0]” cites “n”, but no footnote"],
    [block([{ _type: "math", source: "a$ *b* $c" }]), "[1]” cannot be stored"],
    [nested(21), "nested more than 20 deep"],
    [nested(1000), "[1]” is nested more than 20 deep"],
    [block("a\n".repeat(50_001)), "more than 50,000 line breaks"],
    [
      block(
        Array(30)
          .fill([span("a", "k"), span("b")])
          .flat(),
        { markDefs: [far] },
      ),
      "more than 2,000,000 characters",
    ],
  ])("refusal %#: says where and why", (sent, message) => {
    expect(() => write([block("Fine"), sent])).toThrow(message);
  });
});

describe("writing over a stored text", () => {
  const stored =
    "\r\nTitle\r\n=====\r\n\r\n\r\n* __a__\r\n* [b]\r\n\r\n[b]: /b\r\n\r\nOld\r\nwords\r\n***\r\n";

  test("what was read changes no byte, whatever its keys", () => {
    expect(
      write(
        read(stored).map((one) => ({ ...one, _key: "other" })),
        stored,
      ),
    ).toBe(stored);
  });

  test("only the block that was changed is spelled anew", () => {
    const blocks = read(stored).with(3, block("New *words*"));
    expect(write(blocks, stored)).toBe(stored.replace("Old\r\nwords", "New \\*words\\*\r\n"));
  });

  test("a fence that was left open does not swallow a new block", () => {
    expect(write([...read("```\na"), block("b")], "```\na")).toBe("```\na\n```\n\nb");
  });
});
