// What is drawn over the page. It is in a shadow tree outside the body, where the theme's styles do not reach.
import type { Mistake } from "../../../src/web/theme-dev/report.ts";
import styles from "./panel.css";

const FOLDED = "pressrun-warnings-folded";

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const problems = element("div", {});
const note = element("p", { className: "note", role: "status" });
const host = Object.assign(document.createElement("pressrun-theme-dev"), { lang: "en" });
host.attachShadow({ mode: "open" }).append(element("style", {}, styles), problems, note);

/** With nothing to say, the page is just as a reader gets it. */
function place(): void {
  if (problems.firstChild || note.firstChild) document.documentElement.append(host);
  else host.remove();
}

export function showNote(text: string): void {
  note.textContent = text;
  place();
}

export function showProblems(mistake: Mistake | undefined, warnings: string[]): void {
  problems.replaceChildren(
    ...(mistake ? [mistakeBox(mistake)] : warnings.length > 0 ? [warningsBox(warnings)] : []),
  );
  place();
}

function mistakeBox({ message, lines }: Mistake): HTMLElement {
  const rows = lines.map(({ number, text, isIt }) =>
    element(isIt ? "mark" : "span", {}, element("i", {}, String(number)), text),
  );
  const box = element(
    "section",
    { role: "alert" },
    element("h1", {}, "The theme has a mistake"),
    element("p", {}, message),
    ...(rows.length > 0 ? [element("pre", {}, ...rows)] : []),
    element(
      "footer",
      {},
      "Mend it and save, and this goes away.",
      element("button", { onclick: () => veil.remove() }, "Hide"),
    ),
  );
  const veil = element("div", { className: "veil" }, box);
  return veil;
}

function warningsBox(warnings: string[]): HTMLElement {
  const box = element(
    "details",
    {
      open: !sessionStorage.getItem(FOLDED),
      ontoggle: () => sessionStorage.setItem(FOLDED, box.open ? "" : "yes"),
    },
    element("summary", {}, warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`),
    element("ul", {}, ...warnings.map((warning) => element("li", {}, warning))),
  );
  return box;
}
