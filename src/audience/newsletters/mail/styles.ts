// How a letter looks. Some mail programs drop a style sheet, so the sheet has only what a letter can do without.
import type { Direction } from "../../../markdown/direction.ts";
import { attribute } from "../../../markdown/escape.ts";

export const WIDTH = 600;
export const MARGIN = 20;
export const COLUMN = WIDTH - 2 * MARGIN;

export const FONT =
  "font-family:-apple-system,BlinkMacSystemFont,'Segoe UI',Roboto,Helvetica,Arial,sans-serif";
export const CODE_FONT = "font-family:Menlo,Consolas,monospace";
export const RULE = "1px solid #d5d9de";
export const PANEL = "#f3f4f6";
export const SMALL_PRINT = "font-size:14px;line-height:1.5;color:#565e68";
export const GAP = "margin:0 0 20px";

const USUAL_ACCENT = "#0b55b0";

/** The site's colour, made readable on a light page and on a dark one. */
export interface Accent {
  light: string;
  dark: string;
}

export function accentOf(chosen: string): Accent {
  const channels = [...Buffer.from((chosen || USUAL_ACCENT).slice(1), "hex")];
  return {
    light: mixedUntil(channels, 0, (luminance) => luminance <= 0.15),
    dark: mixedUntil(channels, 255, (luminance) => luminance >= 0.36),
  };
}

function mixedUntil(channels: number[], grey: number, isReadable: (luminance: number) => boolean): string {
  const luminanceOf = (color: number[]): number =>
    [0.2126, 0.7152, 0.0722].reduce((sum, share, at) => sum + share * ((color[at] ?? 0) / 255) ** 2.2, 0);
  let mixed = channels;
  while (!isReadable(luminanceOf(mixed))) mixed = mixed.map((value) => value + (grey - value) / 20);
  return `#${Buffer.from(mixed).toString("hex")}`;
}

/** Mail programs know no `inline-start`. */
export function startOf(direction: Direction): "left" | "right" {
  return direction === "rtl" ? "right" : "left";
}

/** Outlook pads nothing but a table's cell. */
export function table(cells: string, style = GAP): string {
  return `<table role="presentation" width="100%" cellpadding="0" cellspacing="0" style="${style}"><tr>${cells}</tr></table>`;
}

export function panel(html: string, style = "padding:14px 16px"): string {
  const cell = `<td class="panel" style="background:${PANEL};border-radius:6px;${style}">${html}</td>`;
  return table(cell, `${GAP};table-layout:fixed`);
}

export function link(url: string | undefined, html: string, { light }: Accent): string {
  return url ? `<a${attribute("href", url)} style="color:${light}">${html}</a>` : html;
}

export function button(url: string | undefined, html: string, { light }: Accent): string {
  const inside = `<a class="button"${attribute("href", url)} style="display:inline-block;padding:11px 22px;color:#ffffff;font-weight:600;text-decoration:none">${html}</a>`;
  const shape = `<table role="presentation" align="center" cellpadding="0" cellspacing="0" style="margin:0 auto"><tr><td align="center" style="background:${light};border-radius:6px;mso-padding-alt:11px 22px">${inside}</td></tr></table>`;
  return table(`<td align="center">${shape}</td>`);
}

/** Classes of highlight.js, with their colours on a light page and on a dark one. */
const CODE_COLORS = [
  ["comment quote meta", "#565e68", "#a3adb8"],
  ["keyword deletion", "#b3202c", "#ff948c"],
  ["string regexp name addition", "#14682f", "#7ddb8a"],
  ["number literal attr attribute variable", "#0b55b0", "#82bfff"],
  ["title section type", "#6f3bc4", "#d2aeff"],
] as const;

export const CODE_CLASSES = new Map(
  CODE_COLORS.flatMap(([names], index) => names.split(" ").map((name) => [`hljs-${name}`, `c${index}`])),
);

/** In two sheets, as Gmail drops the whole of one that has a rule it does not know. */
export function styleSheets({ dark }: Accent): string {
  const code = (scheme: 1 | 2): string =>
    CODE_COLORS.map((colors, index) => `.c${index}{color:${colors[scheme]}}`).join("");
  return `<style>${code(1)}</style>
<style>:root{color-scheme:light dark}@media (prefers-color-scheme:dark){
.page{background:#16181c!important}
.page,.page td,.page th,.page a.ink{color:#e4e8ed!important}
.page a{color:${dark}!important}
.page a.button{color:#ffffff!important}
.page .small,.page .small a{color:#a3adb8!important}
.page .panel{background:#24272d!important}
.page .rule{border-color:#41464e!important}
${code(2)}}</style>
<!--[if mso]><style>td,th{font-family:Arial,sans-serif;font-size:17px}</style><![endif]-->`;
}
