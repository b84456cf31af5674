import { Controller } from "@hotwired/stimulus";
import type { MediaItem } from "./item.ts";

type Field = HTMLTextAreaElement;

const PATIENCE_MS = 20_000;
const UNREACHED = "Not saved yet: the server cannot be reached.";

/** Saves each picture's description when its field is left. Until the server has it, the tab keeps it. */
export default class extends Controller<HTMLFormElement> {
  static override targets = ["field", "save"];
  static override values = { base: String };
  declare readonly fieldTargets: Field[];
  declare readonly saveTargets: HTMLElement[];
  declare readonly baseValue: string;
  /** The fields that are not saved, and why. */
  readonly #failed = new Map<Field, string>();
  /** One request at a time, so that an older text never lands on a newer. */
  #sending: Promise<void> = Promise.resolve();

  override connect(): void {
    for (const field of this.fieldTargets) {
      field.value = this.#kept(field) ?? field.value;
      if (field.value !== this.#wasOf(field).value) this.#failed.set(field, "Not saved yet.");
      this.#show(field);
    }
  }

  keep({ target }: Event): void {
    const field = target as Field;
    this.#kept(field, field.value);
    this.#show(field);
  }

  changed({ target }: Event): void {
    this.#save(target as Field);
  }

  /** Enter goes on to the next picture, and with Shift to the one before. */
  step(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    const field = event.target as Field;
    if (this.#failed.has(field)) this.#save(field);
    const next = this.fieldTargets[this.fieldTargets.indexOf(field) + (event.shiftKey ? -1 : 1)];
    next?.closest("li")?.scrollIntoView({ block: "nearest" });
    if (next) next.focus();
    else field.blur();
  }

  saveAll(): void {
    for (const field of this.#failed.keys()) this.#save(field);
  }

  retry(): void {
    for (const [field, cause] of this.#failed) if (cause === UNREACHED) this.#save(field);
  }

  warn(event: Event): void {
    if (this.#failed.size > 0) event.preventDefault();
  }

  #save(field: Field): void {
    this.#sending = this.#sending.then(async () => {
      const fault = await this.#send(field);
      if (fault) this.#failed.set(field, fault);
      else this.#failed.delete(field);
      this.#show(field, "Saved");
    });
  }

  /** Gives the cause, if it fails. */
  async #send(field: Field): Promise<string | undefined> {
    const [was, sent] = [this.#wasOf(field), field.value];
    const body = new URLSearchParams({ [field.name]: sent });
    if (!was.disabled) body.set(was.name, was.value);
    const headers = { accept: "application/json" };
    const options = {
      method: "POST",
      body,
      headers,
      keepalive: true,
      signal: AbortSignal.timeout(PATIENCE_MS),
    };
    const response = await fetch(this.element.action, options).catch(() => undefined);
    const answer: { items?: MediaItem[]; error?: string } = (await response?.json().catch(() => ({}))) ?? {};
    if (response?.status === 401) return "Not saved yet. Sign in again in another tab.";
    // Its writer has now been told of the other text, so the next save replaces that.
    if (response?.status === 409) was.disabled = true;
    if (!answer.items) return answer.error ?? UNREACHED;

    this.#kept(field, null);
    Object.assign(was, { value: answer.items[0]?.alt ?? sent, disabled: false });
    if (field.value !== sent) this.#kept(field, field.value);
    // A described picture leaves that list, so what was its next page now begins on this one.
    if (location.search.includes("filter=undescribed"))
      document.querySelector("a[rel=next]")?.setAttribute("href", location.href);
    return undefined;
  }

  #show(field: Field, otherwise = ""): void {
    const fault = this.#failed.get(field);
    field.classList.toggle("is-invalid", fault !== undefined);
    field.nextElementSibling?.replaceChildren(fault ?? otherwise);
    for (const bar of this.saveTargets) bar.hidden = this.#failed.size === 0;
  }

  /** Holds the text that the server had when last asked. */
  #wasOf(field: Field): HTMLInputElement {
    return field.previousElementSibling as HTMLInputElement;
  }

  /** Reads, sets or drops the tab's copy. It is kept under the text that it replaces, and so lapses with that. */
  #kept(field: Field, text?: string | null): string | null {
    const key = `pressrun:${this.baseValue}/${field.name} ${this.#wasOf(field).value}`;
    try {
      if (text === null) sessionStorage.removeItem(key);
      else if (text !== undefined) sessionStorage.setItem(key, text);
      return sessionStorage.getItem(key);
    } catch {
      // The browser's storage may be full or switched off.
      return null;
    }
  }
}
