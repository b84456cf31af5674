import { expect, test } from "vitest";
import { plainText } from "../../src/markdown/plain-text.ts";
import { countWords } from "../../src/markdown/word-count.ts";
import { EVERY_BLOCK, fence, render } from "./render.ts";

test.each([
  ["One *two*.\n\n<!--more-->\n\nThree", "One two."],
  ["One <!-- more --> two", "One"],
  ["<p>One &amp; two<!--more--></p><p>Three</p>", "One & two"],
  ["<!--more-->\n\nOne", "One"],
  ["Type `<!--more-->` here", "Type <!--more--> here"],
  [
    `# Title\n\n${fence("js", "code")}\nOne[^1]\n\n::: solution\nSecret\n:::\n\n- Two\n\n[^1]: Note`,
    "One Two",
  ],
  [`${fence("mermaid", "graph LR\nA --> B")}\n![Alt](a.png "Caption")\n\n$$x$$\n\n> [!NOTE]\n> One`, "One"],
  ["::: solution\nSecret\n\n<!--more-->\n:::\n\nOne", "One"],
  ["Half is $\\frac{1}{2}$, not $\\sqrt{x+1}^2$", "Half is 1/2, not (√(x+1))²"],
  ["$E = mc^2$, $x_1^{n+1}$ and $e^{xy}$", "E=mc², x₁ⁿ⁺¹ and e^(xy)"],
  ["Then $\\nonsense{x}$ follows", "Then … follows"],
  [
    "$$a$$\n\nIts inverse is\n\n$$b$$\n\nfor all days.\n\n$$c$$\n\nDone.",
    "Its inverse is … for all days. Done.",
  ],
  [
    "- Milk\n- Eggs\n  1. brown\n  2. white\n- [x] Bread\n\nThen home.",
    "Milk · Eggs · brown · white · Bread · Then home.",
  ],
  ["Pack:\n\n- Oars.\n\n- “Rope!”\n\n- `tar`", "Pack: Oars. “Rope!” tar"],
  ["<dl><dt>Ebb<dd>Going out</dl>", "Ebb · Going out"],
  ["| Port | Range |\n|-|-|\n| Hull | 6 |\n\nBig tides.", "Big tides."],
  ["## Tides\n\n| Port | Range |\n|-|-|\n| Hull | |\n| Rye | 6 |", "Tides · Port · Range · Hull · Rye · 6"],
  ["$$\\frac{a}{b}$$", "a/b"],
  ['![Alt](a.png "Low water")\n\n![Alt](b.png "High water")', "Low water · High water"],
  [fence("bookmark", "url: /a/\ntitle: Two tides."), "Two tides."],
  [`${fence("js", "code")}\n::: solution\nSecret\n:::`, ""],
  ["on ~~Monday~~ Tuesday", "on Tuesday"],
  ["milk, ~~eggs~~, tea, ~~jam~~.", "milk, tea."],
  ["on Tuesday <del>or *so*</del>, <s>a</s><strike>b</strike> at <small>ten</small>", "on Tuesday, at ten"],
  ['on <span style="text-decoration: line-through">Monday</span> Tuesday', "on Tuesday"],
  ["<del>\n\nWrong.\n\n</del>\n\n- ~~Milk~~\n- Eggs", "Eggs"],
  ["", ""],
])("the summary of %j", async (text, summary) => {
  expect((await render(text)).summary).toBe(summary);
});

test.each([
  ["a word", "seventh, ".repeat(50), `${"seventh, ".repeat(21)}seventh…`],
  ["a Chinese character", "字".repeat(300), `${"字".repeat(199)}…`],
  ["an emoji", "👩‍🚀".repeat(100), `${"👩‍🚀".repeat(39)}…`],
  ["500 characters, before a late marker", `${"word ".repeat(200)}<!--more-->`, `${"word ".repeat(99)}word…`],
])("a long summary is cut at %s", async (_where, text, summary) => {
  expect((await render(text)).summary).toBe(summary);
});

test.each([
  ["It's un*believ*able — a well-known café.", 5],
  ["# One\n\n- two\n- three", 3],
  ["你好，世界 hello ひらがな𠮷", 10],
  ["<div>One<br>two</div><script>three</script>", 2],
])("%j has %i words", async (text, count) => {
  expect(countWords((await render(text, { cleanHtml: false })).html)).toBe(count);
});

test.each([
  ["<h2>A</h2><p>b<em>c</em>\n d</p><table><tr><td>e<td>f</table>", "A\nbc d\ne\nf"],
  ['<p title="1 > 0">1 < 2 &lt;b&gt;&nbsp;&eacute;</p>', "1 < 2 <b> é"],
  [
    'a<SCRIPT>"<script>"</SCRIPT><style>b</style><!-- <p> --><svg><svg></svg><text>c</text></svg><svg/>d',
    "ad",
  ],
  ["<math><semantics><mi>x</mi><annotation>\\tex</annotation></semantics></math>", "x"],
  ["<ruby>港<rp>(<rt>みなと<rp>)</ruby>へ", "港へ"],
  ['a<p title="unclosed', "a"],
])("the plain text of %j", (html, text) => {
  expect(plainText(html)).toBe(text);
});

test("the plain text of a post holds what a reader reads", async () => {
  const text = plainText((await render(EVERY_BLOCK)).html);
  expect(text).toContain("\nLists and tables\nRead the tide table\n");
  expect(text).toMatch(/save\.\nTides follow the moon more than the sun\.$/);
  expect(text).not.toMatch(/Builder|Sailing|var\(|#/);
});
