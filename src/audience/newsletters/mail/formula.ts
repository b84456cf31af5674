// MathML as a line of HTML, since few mail programs draw it.
import { type ChildNode, type Element, isTag, isText } from "domhandler";
import { textContent } from "domutils";
import { escapeHtml } from "../../../markdown/escape.ts";

const SPACED = /^[=≠≈≡∼<>≤≥≪≫→←↔⇒⇔⟹⟺↦∈∉⊂⊆∪∩×⋅±+−∣]$/;
/** The marks that join the letter before them. */
const ACCENTS: Record<string, string> = {
  "^": "\u0302",
  ˆ: "\u0302",
  "~": "\u0303",
  "˜": "\u0303",
  "‾": "\u0305",
  "¯": "\u0305",
  "˙": "\u0307",
  "→": "\u20d7",
};

/** The class tells the plain part to write `^` and `_`. */
const raised = (html = ""): string => `<sup class="math">${tight(html)}</sup>`;
const lowered = (html = ""): string => `<sub class="math">${tight(html)}</sub>`;
const tight = (html: string): string => html.replace(/ (?!class=)/g, "");

export function formulaOf(node: ChildNode): string {
  if (isText(node))
    return escapeHtml(
      node.data.replace(/\u2061/g, " ").replace(/[\u2062-\u2064]|\p{Variation_Selector}/gu, ""),
    );
  if (!isTag(node) || /^(?:annotation|mphantom)/.test(node.name)) return "";
  const parts = node.children
    .filter((child) => isTag(child) || /^m(?:[inos]|text)$/.test(node.name))
    .map(formulaOf);
  const [base = "", first, second] = parts;
  const all = parts.join("");
  switch (node.name) {
    case "mi":
      return /^\p{L}$/u.test(all) && !node.attribs.mathvariant ? `<i>${all}</i>` : all;
    case "mo":
      return spaced(node, all);
    case "mspace":
      return Number.parseFloat(node.attribs.width ?? "") > 0 ? " " : "";
    case "msup":
      return /^[′″‴]+$/.test(first ?? "") ? all : base + raised(first);
    case "msub":
    case "munder":
      return base + lowered(first);
    case "msubsup":
    case "munderover":
      return `${base}${lowered(first)}${raised(second)} `;
    case "mover":
      return accented(base, first?.trim() ?? "");
    case "menclose":
      return /top/.test(node.attribs.notation ?? "") ? accented(all, "‾") : all;
    case "mfrac":
      // Without a bar it is a binomial, which has its own brackets.
      if (Number.parseFloat(node.attribs.linethickness ?? "") === 0) return `${base}; ${first}`;
      return fractionAmong(node, `${grouped(base)}/${grouped(first)}`);
    case "msqrt":
      return `√${grouped(all)}`;
    case "mroot":
      return `${raised(first)}√${grouped(base)}`;
    case "mtable":
      return parts.join(/\(|\[/.test(textContent(node.prev ?? [])) ? "; " : "<br>");
    case "mtr":
      return parts.filter(Boolean).join(" ");
    default:
      return all;
  }
}

function spaced({ prev, attribs }: Element, sign: string): string {
  if (sign === ",") return ", ";
  const isSign = !prev || attribs.form === "prefix";
  return SPACED.test(sign.replace("&lt;", "<").replace("&gt;", ">")) && !(isSign && /[+−±]/.test(sign))
    ? ` ${sign} `
    : sign;
}

function accented(html: string, mark: string): string {
  const accent = ACCENTS[mark];
  return accent && lettersOf(html).length === 1
    ? html.replace(/(?:<\/i>)?$/, `${accent}$&`)
    : grouped(html) + raised(mark);
}

/** Without brackets, a half of x would read as one over 2x. */
function fractionAmong({ next }: Element, html: string): string {
  return next && isTag(next) && !["mo", "mspace"].includes(next.name) ? `(${html})` : html;
}

function grouped(html = ""): string {
  return /^(?:.\p{M}*|[\d.]+|\([^()]*\))$/u.test(lettersOf(html).join("")) ? html.trim() : `(${html.trim()})`;
}

/** Less its indices, which bind closer than anything. */
function lettersOf(html: string): string[] {
  return [...html.replace(/<(su[bp])\b.*?<\/\1>|<[^>]*>/g, "").trim()];
}
