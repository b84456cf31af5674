import { Controller } from "@hotwired/stimulus";
import { toast } from "../controllers/toasts.ts";
import { filledIn } from "../dom/form.ts";

/** Sends a menu's form without leaving the page, and shows the form that comes back in its place. */
export default class extends Controller<HTMLElement> {
  static override targets = ["form", "choices", "status"];
  static override values = { choices: String };
  declare readonly formTarget: HTMLFormElement;
  declare readonly choicesTarget: HTMLElement;
  declare readonly statusTarget: HTMLElement;
  declare readonly choicesValue: string;
  #finding: AbortController | undefined;
  #sending: Promise<void> = Promise.resolve();
  #isLeaving = false;

  /** One at a time, each from the form that the last one brought. */
  send(event: SubmitEvent): void {
    event.preventDefault();
    const button = (event.submitter as HTMLButtonElement | null)?.value ?? "enter";
    this.#sending = this.#sending
      .then(() => this.#send(button))
      .catch(() => toast("The server cannot be reached. Nothing is lost: try again.", { isError: true }));
  }

  /** The second click of a double click would add the item again. */
  once(event: MouseEvent): void {
    if (event.detail > 1 && (event.target as Element).closest(".menu-add button")) event.preventDefault();
  }

  typed({ target }: Event): void {
    const input = target as HTMLInputElement;
    if (input.name === "q") this.#find(input.value);
    const title = input.closest("li")?.querySelector("[data-title]");
    if (!title) return;
    if (input.name === "label") title.textContent = input.value.trim() || input.placeholder;
    this.changed();
  }

  changed(): void {
    this.formTarget.dataset.changed = "";
    this.formTarget.querySelector("[data-automatic]")?.setAttribute("hidden", "");
    this.formTarget.querySelector("[data-edited]")?.removeAttribute("hidden");
    this.#markChoices();
  }

  say({ detail }: { detail: string }): void {
    this.statusTarget.textContent = detail;
  }

  warn(event: BeforeUnloadEvent): void {
    if ("changed" in this.formTarget.dataset && !this.#isLeaving) event.preventDefault();
  }

  async #send(button: string): Promise<void> {
    const sent = String(filledIn(this.formTarget));
    const body = new URLSearchParams(`${sent}&${new URLSearchParams({ do: button })}`);
    const response = await fetch(this.formTarget.action, { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const next = page.querySelector<HTMLFormElement>(".menu-form");
    if (!next) return this.#sendAsPage(button);

    if (response.redirected) {
      toast("Menu saved.");
      this.dispatch("changed", { prefix: "site" });
    }
    if (String(filledIn(this.formTarget)) === sent) return this.#replaceWith(next, button);
    // It was edited while the answer was on its way, and that must not be lost.
    if (!response.redirected) return this.#send(button);
    const version = (form: HTMLFormElement) => form.elements.namedItem("version") as HTMLInputElement;
    version(this.formTarget).value = version(next).value;
  }

  /** The answer is a sign-in or an error page, which holds the form and can send it again. */
  #sendAsPage(button: string): void {
    this.#isLeaving = true;
    this.formTarget.append(
      Object.assign(document.createElement("input"), { type: "hidden", name: "do", value: button }),
    );
    this.formTarget.submit();
  }

  #replaceWith(next: HTMLFormElement, button: string): void {
    const { scrollTop } = this.choicesTarget;
    const focusedId = document.activeElement?.id;
    const { top } = this.choicesTarget.getBoundingClientRect();
    next.querySelector("[autofocus]")?.removeAttribute("autofocus");
    this.formTarget.replaceWith(next);
    this.choicesTarget.scrollTop = scrollTop;

    const touched = next.querySelector("[data-touched]");
    const name = touched?.querySelector("[data-title]")?.textContent;
    const problem = next.querySelector<HTMLElement>("[data-problem], .is-invalid");
    if (problem) {
      problem.focus();
      return;
    }
    if (button === "automatic") toast("The automatic menu is back. Save to use it.");
    else if (button.startsWith("unpack")) this.say({ detail: "The pages are listed one by one." });
    else if (name) {
      toast(`Added “${name}” at the end of the menu.`);
      // On a phone the list is above the choices, and has just pushed them down.
      scrollBy(0, this.choicesTarget.getBoundingClientRect().top - top);
    }
    const same = [...next.querySelectorAll("button")].find((one) => one.value === button && !one.hidden);
    const again = button === "enter" ? document.getElementById(focusedId ?? "") : same;
    const first = (touched ?? next).querySelector("summary");
    (again?.closest("details")?.querySelector("summary") ?? again ?? first)?.focus();
  }

  /** The server has not seen what was removed here, and a search does not send it the menu. */
  #markChoices(): void {
    const form = new FormData(this.formTarget);
    const targets = form.getAll("target");
    const present = form.getAll("kind").map((kind, index) => `add ${kind} ${targets[index]}`);
    for (const button of this.choicesTarget.querySelectorAll("button"))
      button.toggleAttribute("data-present", present.includes(button.value));
  }

  async #find(q: string): Promise<void> {
    this.#finding?.abort();
    this.#finding = new AbortController();
    const { signal } = this.#finding;
    try {
      const response = await fetch(`${this.choicesValue}?${new URLSearchParams({ q })}`, {
        signal,
        redirect: "error",
      });
      if (!response.ok) throw new Error(response.statusText);
      this.choicesTarget.innerHTML = await response.text();
      this.#markChoices();
      this.say({ detail: `${this.choicesTarget.querySelectorAll("button").length} found.` });
    } catch {
      if (!signal.aborted) toast("The search did not work. Press Enter to try again.", { isError: true });
    }
  }
}
