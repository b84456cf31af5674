// A letter's plain part, made from the same body as its HTML.
import { compile } from "html-to-text";
import { type Contents, reasonOf, UNSUBSCRIBE } from "./frame.ts";
import type { Source } from "./source.ts";

const ONE_LINE = { leadingLineBreaks: 1, trailingLineBreaks: 1 };

const convert = compile({
  // A phone would break the lines a second time.
  wordwrap: false,
  formatters: {
    index({ name, children }, walk, builder) {
      const [only, ...others] = children;
      const isShort = others.length === 0 && (only?.data ?? only?.children[0]?.data)?.length === 1;
      builder.addInline((name === "sup" ? "^" : "_") + (isShort ? "" : "("));
      walk(children, builder);
      builder.addInline(isShort ? "" : ")");
    },
    cell({ children }, walk, builder) {
      builder.addInline("| ");
      walk(children, builder);
      builder.addInline(" ");
    },
    picture: ({ attribs }, _walk, builder) => builder.addInline(attribs.alt ? `[${attribs.alt}]` : ""),
  },
  selectors: [
    { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: ["<", ">"] } },
    { selector: "img", format: "picture" },
    ...["h2", "h3", "h4", "h5", "h6"].map((selector) => ({ selector, options: { uppercase: false } })),
    { selector: "hr", options: { length: 10 } },
    { selector: "ul", options: { itemPrefix: "- " } },
    { selector: "s", format: "inlineSurround", options: { prefix: "~", suffix: "~" } },
    { selector: "del", format: "inlineSurround", options: { prefix: "~", suffix: "~" } },
    { selector: "table", format: "block", options: { leadingLineBreaks: 2, trailingLineBreaks: 2 } },
    ...["tr", "td", "dt", "dd", "caption"].map((selector) => ({
      selector,
      format: "block",
      options: ONE_LINE,
    })),
    // Columns made of spaces line up in few mail programs.
    { selector: "td.rule", format: "cell" },
    { selector: "th.rule", format: "cell" },
    { selector: ".math", format: "index" },
    {
      selector: "div[style^=margin]",
      format: "block",
      options: { leadingLineBreaks: 2, trailingLineBreaks: 2 },
    },
  ],
});

export function textPart(contents: Contents, source: Source): string {
  const { site, title, author, date, body, isWhole } = contents;
  const { words, url } = source;
  const parts = [
    [title, [site.title, author, date].filter(Boolean).join(" · ")].join("\n").trim(),
    convert(body)
      .replace(/\n{4,}/g, "\n\n")
      .trim(),
    `${isWhole ? words.read_on_web : words.read_more}\n${url}`,
    `-- \n${reasonOf(contents, source)}\n${words.unsubscribe}\n${UNSUBSCRIBE}`,
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
