// The page that asks for the passphrase. It is the same at every address, and does not even name the site.
import type { IncomingMessage, ServerResponse } from "node:http";
import { escapeUTF8 } from "entities";
import { LRUCache } from "lru-cache";
import { directionOf } from "../../../markdown/direction.ts";
import { wordsFor } from "../../../themes/words.ts";
import { PRIVATE, RETRY_SECONDS } from "../responses.ts";
import gateWords from "./words.json" with { type: "json" };

const STATUS = { wrong: 401, too_often: 429, unavailable: 503 };

export type Problem = keyof typeof STATUS;

interface Shown {
  language: string;
  /** Where a member signs in. */
  visitUrl?: string;
  problem?: Problem;
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'";
const STYLE = `
html { background: Canvas }
main { max-width: 22rem; margin: 18vh auto 2rem; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif }
h1 { margin: 0; font-size: 1.5rem }
p { margin: .5rem 0 1.5rem }
label { font-weight: 600 }
input, button { box-sizing: border-box; width: 100%; margin: .25rem 0 .5rem; padding: .6rem .75rem; border: 1px solid #858585; border-radius: .5rem; font: inherit }
button { border-color: CanvasText; background: CanvasText; color: Canvas; font-weight: 600; cursor: pointer }
#problem { margin: 0 0 .75rem; color: #b3261e }
@media (prefers-color-scheme: dark) { #problem { color: #ffb4ab } }
a { display: inline-block; margin-top: 1.25rem; color: inherit; font-size: .875rem; opacity: .75 }`;

const wordsIn = new LRUCache<string, Record<string, string>>({
  max: 100,
  memoMethod: (language) => wordsFor(language, { words: gateWords }),
});

export function sendGate(request: IncomingMessage, response: ServerResponse, shown: Shown): void {
  const body = Buffer.from(gatePage(shown));
  if (shown.problem === "unavailable") response.setHeader("retry-after", RETRY_SECONDS);
  response.writeHead(STATUS[shown.problem ?? "wrong"], {
    "content-type": "text/html; charset=utf-8",
    "content-length": body.length,
    "content-security-policy": POLICY,
    "cache-control": PRIVATE,
    // A feed reader asks for a password when it sees Basic. A browser would cover the page with a box of its own.
    "www-authenticate": isBrowser(request) ? "Passphrase" : 'Basic realm="Private site", charset="UTF-8"',
  });
  response.end(request.method === "HEAD" ? undefined : body);
}

/** Over plain HTTP, a browser says only what it accepts. */
function isBrowser({ headers }: IncomingMessage): boolean {
  return "sec-fetch-dest" in headers || /^(text\/(html|css)|image\/)/.test(headers.accept ?? "");
}

function gatePage({ language, visitUrl, problem }: Shown): string {
  const words = wordsIn.memo(language);
  return `<!DOCTYPE html>
<html lang="${words.language}" dir="${directionOf(words.language ?? "en")}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>${words.heading}</title>
<style>${STYLE}</style>
<main>
<h1>${words.heading}</h1>
<p>${words.lead}</p>
<form method="post">
<label for="passphrase">${words.passphrase}</label>
<input type="password" id="passphrase" name="passphrase" autocomplete="current-password" required autofocus${problem ? ' aria-describedby="problem"' : ""}>
${problem ? `<p id="problem" role="alert">${words[problem]}</p>` : ""}
<button>${words.enter}</button>
</form>
${visitUrl ? `<a href="${escapeUTF8(visitUrl)}">${words.member}</a>` : ""}
</main>
</html>
`;
}
