// A letter's HTML around the post's text.
import type { Site } from "../../../content/sites/site.ts";
import { directionOf } from "../../../markdown/direction.ts";
import { attribute, escapeHtml } from "../../../markdown/escape.ts";
import { shorten } from "../../../markdown/summary.ts";
import { imageTag, pictureNamed, type Source } from "./source.ts";
import { button, FONT, GAP, link, MARGIN, RULE, SMALL_PRINT, startOf, styleSheets, WIDTH } from "./styles.ts";

/** Only its last occurrence counts. Nothing that a member typed comes after the footer's, so none can forge it. */
export const UNSUBSCRIBE = "about:unsubscribe";

const LOGO = { width: 240, height: 48 };
/** Fills the inbox's line after the summary, where the site's name and the title would come again. */
const BLANKS = "&#847;&zwnj;&nbsp;".repeat(40);

/** All but `body` is plain text. */
export interface Contents {
  site: Pick<Site, "title" | "language" | "logo">;
  /** The post's. */
  language: string;
  title: string;
  summary: string;
  author: string;
  date: string;
  cover: string;
  body: string;
  /** Whether `body` is all of the post. */
  isWhole: boolean;
}

export function reasonOf({ site }: Contents, { words }: Source): string {
  return (words.reason ?? "").replace("{1}", () => site.title);
}

export function htmlPart(contents: Contents, source: Source): string {
  const { site, title, summary, author, date, body } = contents;
  const { words, accent, url } = source;
  const word = (name: string): string => escapeHtml(words[name] ?? "");
  const [ofSite, ofPost] = [speaking(site.language), speaking(contents.language)];
  const byline = [escapeHtml(author), escapeHtml(date), link(url, word("read_on_web"), accent)];
  const cover = pictureNamed(source, contents.cover);
  return `<!doctype html>
<html lang="${site.language}" dir="${directionOf(site.language)}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="x-apple-disable-message-reformatting">
<title>${escapeHtml(title || site.title)}</title>
${styleSheets(accent)}
</head>
<body class="page" style="margin:0;background:#ffffff">
${summary && `<div style="display:none;max-height:0;overflow:hidden;mso-hide:all">${escapeHtml(shorten(summary, 200))}${BLANKS}</div>`}
<table class="page" role="presentation" width="100%" cellpadding="0" cellspacing="0" style="background:#ffffff"><tr><td align="center">
<!--[if mso]><table role="presentation" width="${WIDTH}" cellpadding="0" cellspacing="0"><tr><td><![endif]-->
<table role="presentation" width="100%" cellpadding="0" cellspacing="0" style="max-width:${WIDTH}px;table-layout:fixed"><tr>
<td style="padding:28px ${MARGIN}px;${FONT};font-size:17px;line-height:1.6;color:#1f2328;word-wrap:break-word;-webkit-text-size-adjust:100%">
<div ${ofSite};margin:0 0 28px;padding:0 0 16px;border-bottom:3px solid ${accent.light}">${masthead(contents, source)}</div>
${title && `<h1 ${ofPost};margin:0 0 10px;font-size:30px;line-height:1.2"><a class="ink"${attribute("href", url)} style="color:#1f2328;text-decoration:none">${escapeHtml(title)}</a></h1>`}
<p class="small" ${ofSite};margin:0 0 24px;${SMALL_PRINT}">${byline.filter(Boolean).join(" &nbsp;·&nbsp; ")}</p>
${cover ? `<div style="${GAP};text-align:center">${imageTag(cover)}</div>` : ""}
<div ${ofPost}">${body}</div>
${button(url, word(contents.isWhole ? "read_on_web" : "read_more"), accent)}
<p class="small rule" ${ofSite};margin:32px 0 0;padding:16px 0 0;border-top:${RULE};${SMALL_PRINT}">${escapeHtml(reasonOf(contents, source))}<br>
<a href="${UNSUBSCRIBE}" style="color:#565e68">${word("unsubscribe")}</a></p>
</td></tr></table>
<!--[if mso]></td></tr></table><![endif]-->
</td></tr></table>
</body>
</html>
`;
}

/** Attributes up to an open `style`. Each part has its own, as web mail drops the `html` element. */
function speaking(language: string): string {
  const direction = directionOf(language);
  return `lang="${language}" dir="${direction}" style="text-align:${startOf(direction)}`;
}

/** The name stands beside the logo too, since many programs load no picture until they are asked. */
function masthead({ site }: Contents, source: Source): string {
  const logo = pictureNamed(source, site.logo);
  const widest = Math.min(LOGO.width, LOGO.height * (logo?.ratio ?? 1));
  // A logo in dark ink would vanish from a dark page.
  const image = logo && imageTag({ ...logo, alt: "" }, widest, "background:#ffffff;border-radius:4px");
  const name = `<span style="vertical-align:middle">${escapeHtml(site.title)}</span>`;
  return `<a class="ink"${attribute("href", source.urls.absolute("/"))} style="color:#1f2328;font-size:19px;font-weight:700;text-decoration:none">${image ? `${image} &nbsp;` : ""}${name}</a>`;
}
