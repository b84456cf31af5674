// Brings the open editor up to date from a page that the server rendered, leaving the text alone.
import { toast } from "../controllers/toasts.ts";
import { element } from "../dom/element.ts";
import { field, typedIn } from "./fields.ts";

export function formIn(page: Document): HTMLFormElement {
  return page.getElementById("entry") as HTMLFormElement;
}

function replace(page: Document, id: string): void {
  // A copy, since one part may lie inside another.
  const fresh = page.getElementById(id)?.cloneNode(true);
  if (fresh) document.getElementById(id)?.replaceChildren(...fresh.childNodes);
}

export function moveTo(form: HTMLFormElement, path: string): void {
  form.setAttribute("action", path);
  history.replaceState(null, "", path);
}

/** The parts that depend on the stored entry alone. */
export function showStored(form: HTMLFormElement, page: Document): void {
  for (const { id } of document.querySelectorAll("[data-refreshed]")) replace(page, id);
  const { state, liveInMs, slugUrlValue, slugSettledValue } = formIn(page).dataset;
  Object.assign(form.dataset, { state, liveInMs, slugUrlValue, slugSettledValue });
  form.dispatchEvent(new Event("saving:refreshed", { bubbles: true }));
}

/** Takes what the save settled, such as the slug, except where the writer has typed on since `sent`. */
export function showSaved(form: HTMLFormElement, page: Document, sent: string): void {
  const [before, now] = [new URLSearchParams(sent), new URLSearchParams(typedIn(form))];
  const isUntouched = (name: string): boolean => String(before.getAll(name)) === String(now.getAll(name));
  for (const name of ["slug", "path", "published_at"].filter(isUntouched)) {
    field(form, name).value = field(formIn(page), name).value;
  }
  // These controls say what to change, so they start afresh once that is done.
  const focused = document.activeElement?.id;
  for (const part of form.querySelectorAll("[data-settled]")) {
    const names = [...part.querySelectorAll("input")].map(({ name }) => name);
    if (names.every(isUntouched)) replace(page, part.id);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  document.title = page.title;
  showStored(form, page);
  showNotices(form, page);
  if (isUntouched("new_categories") && isUntouched("category_ids")) {
    form.dispatchEvent(new CustomEvent("saving:saved", { bubbles: true, detail: page }));
  }
  const notice = page.querySelector(".toast")?.textContent;
  if (notice) toast(notice);
  window.dispatchEvent(new Event("site:changed"));
}

export function showRefused(form: HTMLFormElement, page: Document): void {
  showStored(form, page);
  showNotices(form, page);
  document.querySelector("#entry-notices .alert")?.scrollIntoView({ block: "center" });
  form.dispatchEvent(new Event("saving:refused", { bubbles: true }));
}

/** Stays until the next save. */
export function showNotice(message: string): void {
  document
    .getElementById("entry-notices")
    ?.prepend(element("div", { class: "notice" }, element("p", {}, message)));
}

function showNotices(form: HTMLFormElement, page: Document): void {
  const refused = page.querySelector(".is-invalid")?.getAttribute("name");
  const reason = page.querySelector("#entry-notices .alert")?.textContent ?? "";
  for (const old of form.querySelectorAll(".invalid-feedback")) old.remove();
  for (const input of form.querySelectorAll("[name]:not([type=hidden])")) {
    const isRefused = input.getAttribute("name") === refused;
    input.classList.toggle("is-invalid", isRefused);
    input.ariaInvalid = isRefused ? "true" : null;
    // On a phone the drawer covers the alert.
    if (isRefused && input.closest("#settings"))
      (input.matches("[role=switch]") ? input.nextElementSibling : input)?.after(
        element("div", { class: "invalid-feedback" }, reason),
      );
  }
  replace(page, "entry-notices");
}
