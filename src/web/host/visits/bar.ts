import { escapeUTF8 } from "entities";

export interface Bar {
  /** What the page is, such as "Draft". */
  state: string;
  /** Left out where the screen is narrow. */
  note: string;
  isPublic: boolean;
  link: { label: string; url: string };
  /** Where the form that ends the visit is posted. */
  endUrl: string;
}

const HEIGHT = "44px";
const SHOWN = "html:not(:has(#pressrun-hide:checked))";
const ACTION = `padding:0 10px;line-height:${HEIGHT};cursor:pointer`;
/** Each declaration is important and each selector has an id, so that a theme's rules do not reach in. */
const RULES: [selector: string, declarations: string][] = [
  [
    "#pressrun-bar",
    `all:initial;position:fixed;inset:0 0 auto;z-index:2147483647;display:flex;align-items:center;box-sizing:border-box;height:${HEIGHT};padding:0 6px 0 16px;direction:ltr;background:#1d2024;box-shadow:0 1px #ffffff26;color:#b9bfc7;font:14px system-ui,sans-serif;white-space:nowrap`,
  ],
  ["#pressrun-bar *", "all:unset"],
  ["#pressrun-bar>span", "flex:1;overflow:hidden;text-overflow:ellipsis"],
  ["#pressrun-bar b", "color:#fff;font-weight:600"],
  [
    "#pressrun-bar b::before",
    'content:"";display:inline-block;width:8px;height:8px;margin:0 8px 1px 0;border-radius:50%;background:#f5b83d',
  ],
  ["#pressrun-bar[data-public] b::before", "background:#4cc38a"],
  ["#pressrun-bar small", "margin-left:10px"],
  [
    "#pressrun-bar a",
    "margin:0 6px;padding:0 14px;border-radius:6px;background:#fff;color:#1d2024;font-weight:600;line-height:30px;cursor:pointer",
  ],
  ["#pressrun-bar :is(button,label)", `display:block;${ACTION}`],
  ["#pressrun-bar :is(button,label):hover", "color:#fff"],
  ["#pressrun-bar input", "position:absolute;width:1px;height:1px;opacity:0"],
  [
    "#pressrun-bar :is(a:focus-visible,button:focus-visible,:focus-visible+label)",
    "outline:2px solid #8ab4ff",
  ],
  ["#pressrun-bar:has(:checked)", "display:none"],
];
const STYLE = [
  ...RULES.map(([selector, declarations]) => `${selector}{${declarations.replace(/;|$/g, "!important;")}}`),
  `@media screen{${SHOWN}{margin-top:${HEIGHT}!important;scroll-padding-top:${HEIGHT}}}`,
  "@media (max-width:640px){#pressrun-bar small{display:none!important}}",
  "@media print{#pressrun-bar{display:none!important}}",
].join("");

/**
 * For the very end of a page, where a parser still puts it in the body, so it needs nothing of the theme.
 * It has no script, and is ASCII, which suits a page in any encoding.
 */
export function barHtml({ state, note, isPublic, link, endUrl }: Bar): string {
  return `
<style>${STYLE}</style>
<pressrun-bar id="pressrun-bar" role="region" aria-label="Pressrun" lang="en"${isPublic ? " data-public" : ""}>
<span><b>${escapeUTF8(state)}</b> <small>${escapeUTF8(note)}</small></span>
<a href="${escapeUTF8(link.url)}">${link.label}</a>
<form method="post" action="${escapeUTF8(endUrl)}"><button>End visit</button></form>
<input type="checkbox" id="pressrun-hide"><label for="pressrun-hide">Hide</label>
</pressrun-bar>
`;
}
