import { type Saving, savingWords } from "../../src/web/admin/entries/editor-words.ts";
import { element } from "../dom/element.ts";
import type { Failure } from "./requests.ts";

/** The end of the state in words, and the line under the bar when something is wrong. */
export class SaveState {
  readonly #form: HTMLFormElement;
  readonly #label: HTMLElement;
  readonly #trouble: HTMLElement;
  #isFailing = false;

  constructor(form: HTMLFormElement, label: HTMLElement, trouble: HTMLElement) {
    this.#form = form;
    this.#label = label;
    this.#trouble = trouble;
  }

  /** A failure stays in view until a request gets through. */
  saving(): void {
    if (!this.#isFailing) this.#name("saving");
  }

  /** There turned out to be nothing to send. */
  idle(state: "saved" | "kept"): void {
    if (this.#label.dataset.state === "saving") this.#name(state);
  }

  /** The page itself says why. */
  refused(): void {
    if (this.#isFailing) return;
    this.#name("refused");
    this.#explain("");
  }

  settled(state: "saved" | "kept", isOvertaken = false): void {
    this.#isFailing = false;
    this.#name(state);
    this.#explain(
      isOvertaken
        ? "This has been saved somewhere else since you opened it. Your next save will show you both texts."
        : "",
    );
  }

  failed(failed: Failure, isInBrowser: boolean): void {
    this.#isFailing = true;
    this.#name(failed.failure);
    const text = isInBrowser
      ? "Your text is kept in this browser."
      : "This browser cannot store your text, so keep this tab open.";
    if (failed.failure === "refused") this.#explain(`${failed.reason} ${text}`);
    else if (failed.failure === "offline") this.#explain(`The server cannot be reached. ${text}`);
    else {
      const link = element("a", { href: "/login", target: "_blank" }, "Sign in again in a new tab");
      this.#explain(`Your sign-in has expired. ${text} `, link);
    }
  }

  #name(state: Saving): void {
    const words = savingWords(this.#form.dataset.state ?? "", state);
    if (this.#label.dataset.state !== state) this.#label.dataset.state = state;
    if (this.#label.textContent !== words) this.#label.textContent = words;
  }

  #explain(text: string, ...links: HTMLElement[]): void {
    // A screen reader announces every change.
    if (text && this.#trouble.firstChild?.textContent === text) return;
    this.#trouble.replaceChildren(...(text ? [text, ...links] : []));
  }
}
