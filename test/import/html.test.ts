import { load } from "cheerio";
import { expect, test } from "vitest";
import { withoutDeadHtml } from "../../src/import/readers/dead-html.ts";
import { htmlToMarkdown } from "../../src/markdown/from-html/convert.ts";
import { createParser } from "../../src/markdown/syntax.ts";
import { seeded } from "./seeded.ts";

const convert = (html, note = () => {}) => htmlToMarkdown(html, { note });

const FLASH =
  '<object width="4"><param name="movie" value="http://vimeo.com/moogaloop.swf?clip_id=123&amp;server=vimeo.com">\n<embed src="x.swf"></embed></object>';

test.each([
  ["<p>1. a</p><p># b</p><p>$4 *c* &lt;d&gt; e_f</p>", "1\\. a\n\n\\# b\n\n\\$4 \\*c\\* \\<d> e_f"],
  ["<b>a </b>b<i>“c”</i>d", "**a** b<em>“c”</em>d"],
  [
    '<a href="/a (1).pdf" title="T">a</a> http://b.example/c_d_',
    '[a](/a%20\\(1\\).pdf "T") <http://b.example/c_d_>',
  ],
  [
    '<span style="font-family: Arial">a</span> <span style="color: red">b</span>',
    'a <span style="color: red">b</span>',
  ],
  ['<p style="display:none">a</p>', '<div style="display:none">\n\na\n\n</div>'],
  ['<h2 id="a-b">A b</h2><h2 id="c">D</h2>', '## A b\n\n## <a id="c"></a>D'],
  ['<ol start="3"><li>a<ul><li>b</li></ul></li></ol><ol><li>c</li></ol>', "3. a\n   - b\n\n<!-- -->\n\n1. c"],
  ['<ul><li><input type="checkbox" checked> a</li></ul>', "- [x] a"],
  ['<pre><code class="language-md">```\n\n&lt;a&gt;</code></pre>', "````md\n```\n\n<a>\n````"],
  [
    '<table><tr><th align="right">a|b</th></tr><tr><td>c<br>d</td></tr></table>',
    "| a\\|b |\n| --: |\n| c<br>d |",
  ],
  [
    '<table>\n\n<tr><td colspan="2">*a*</td></tr></table>',
    '<table>\n<tr><td colspan="2">*a*</td></tr></table>',
  ],
  ['<a href="/a"><code>b]:</code></a>', "[<code>b\\]:</code>](/a)"],
  ["<b><i>a</i> <sup><i>!b</i></sup></b>", "***a* <sup><em>!b</em></sup>**"],
  ["<details><summary>Why</summary><p>So</p></details>", "::: solution Why\nSo\n:::"],
  ['<iframe src="http://maps.example/1"></iframe>', '<iframe src="https://maps.example/1"></iframe>'],
  ['<img src="a.jpg" title="Tip">', '<img src="a.jpg" title="Tip">'],
  ["Pack:<li>rope</li><br>\n<li>tar</li>Done", "Pack:\n\n- rope\n- tar\n\nDone"],
  ["<ol><div><li>a</li><li>b</li></div></ol>", "1. a\n2. b"],
  [
    '<script src="https://gist.github.com/ann/12ab.js?file=Tide.rb"></script>',
    "[gist.github.com/ann/12ab](https://gist.github.com/ann/12ab#file-tide-rb)",
  ],
  [FLASH, "```video\nsrc: https://vimeo.com/123\n```"],
  [
    '<embed src="http://www.youtube.com/v/abcdefghijk&hl=en&fs=1">',
    "```video\nsrc: https://www.youtube.com/watch?v=abcdefghijk\n```",
  ],
  ['<embed src="/player.swf" flashvars="id=1&soundFile=%2Fa.mp3">', "```music\nsrc: /a.mp3\n```"],
  [
    '<figure class="alignwide"><img src="a.jpg"><figcaption>Hi</figcaption></figure>',
    '![](a.jpg "Hi"){.wide}',
  ],
  [
    '<figure class="wp-block-gallery"><figure><a href="a.jpg"><img src="a-9x9.jpg" alt="A"></a><figcaption>One</figcaption></figure><figure><a href="/b/"><img src="b.jpg"></a></figure><figcaption><b>Both</b></figcaption></figure>',
    '```gallery\n![A](a.jpg "One")\n[![](b.jpg)](/b/)\n```\n\n**Both**',
  ],
  ['<div class="gallery"><img src="a.jpg"> or <img src="b.jpg"></div>', "![](a.jpg) or ![](b.jpg)"],
  ['<div class="wp-block-button"><a href="/go/">Go</a></div>', "```button\nurl: /go/\nlabel: Go\n```"],
  ['<div class="wp-block-button"><a>Go</a></div>', "Go"],
  ["<p>\\(x_1\\) and $$y^2$$</p>", "$x_1$ and $$y^2$$"],
])("%j", (html, markdown) => {
  expect(convert(html)).toBe(markdown);
});

test("a picture on the writer's own computer is left out, also from a table, and named", () => {
  const notes = [];
  const html =
    '<p>A<img src="file:///C:/Users/ann/a.png"></p><table><tr><td><img src="C:\\b.png"></td></tr></table>';

  expect(convert(html, (note) => notes.push(note))).toBe("A\n\n<table><tr><td></td></tr></table>");
  expect(notes).toEqual([expect.stringContaining("a.png was left out"), expect.stringContaining("b.png")]);
});

test.each([
  [`A\n${FLASH}\nB`, "A\n\n```video\nsrc: https://vimeo.com/123\n```\n\nB"],
  [`- ${FLASH}`, '- <iframe src="https://player.vimeo.com/video/123?dnt=1" allowfullscreen></iframe>'],
  [
    '<script src="//gist.github.com/1.js"></script>',
    '<a href="https://gist.github.com/1">gist.github.com/1</a>',
  ],
  ['A![b](file:///b.png "B") <img src="c.png">', 'A <img src="c.png">'],
  [`~~~\n${FLASH}\n~~~`, `~~~\n${FLASH}\n~~~`],
])("inside Markdown, %j", (markdown, mended) => {
  expect(withoutDeadHtml(markdown, () => {})).toBe(mended);
});

test.each(["span", "blockquote"])("a thousand unclosed <%s>s lose no words", (name) => {
  const notes = [];
  const markdown = convert(`<${name}>word `.repeat(1000), (note) => notes.push(note));

  expect(markdown.match(/word/g)).toHaveLength(1000);
  expect(notes).toEqual([expect.stringContaining("more than 200 deep")]);
});

/** Each visible character, with the meaning that the elements around it give it. */
function marked(html) {
  const meanings = { b: "strong", i: "em", del: "s" };
  const walk = (node, marks) => {
    if (node.type === "text")
      return [...node.data.replace(/\s/g, "")].map((each) => `${each} ${[...new Set(marks)].sort()}`);
    const own = /^(p|div|span|body)$/.test(node.name) ? [] : [meanings[node.name] ?? node.name];
    return (node.children ?? []).flatMap((child) => walk(child, [...marks, ...own]));
  };
  return walk(load(html)("body")[0], []);
}

test("any mix of elements and awkward characters renders as the same text with the same marks", () => {
  const { pick, times } = seeded(7);
  const parser = createParser();
  const bits = [
    ..."ab字1  *_`~$[]()!#-+=|:.\\“",
    "&lt;",
    "&gt;",
    "&amp;",
    "amp;",
    "1. ",
    ":::",
    "<br>",
    "<br><br>",
    "<!-- c -->",
  ];
  const some = (make) => times(pick([1, 2, 3]), make).join("");
  const words = () => some(() => pick(bits));
  const within = (name, inner) => `<${name}>${inner}</${name.split(" ")[0]}>`;
  const inline = (names) =>
    some(() => {
      const name = pick(["", "", ...names]);
      const others = name === "code" || names.length < 5 ? [] : names.filter((each) => each !== name);
      return name ? within(name, inline(others)) : words();
    });
  const line = () => inline(["b", "i", "del", "code", 'a href="/a"', "sup"]);
  const blocks = (depth) =>
    some(() =>
      pick([
        () => within(pick(["p", "p", "div", "h2"]), line()),
        () => within("blockquote", depth ? blocks(depth - 1) : line()),
        () =>
          within(
            pick(["ul", "ol"]),
            some(() => within("li", line() + (depth ? blocks(depth - 1) : ""))),
          ),
      ])(),
    );

  for (const html of times(600, (_, round) => (round < 450 ? within("p", line()) : blocks(1)))) {
    expect(marked(parser.render(convert(html))).join("|"), `${html}\n${convert(html)}`).toBe(
      marked(html).join("|"),
    );
  }
});
