import { Controller } from "@hotwired/stimulus";

const EVERY_MS = 5000;

/** Tells the server that this entry is open, and shows who else has it open. */
export default class extends Controller<HTMLElement> {
  #timer: number | undefined;
  #request: AbortController | undefined;

  override connect(): void {
    this.#timer = setInterval(() => this.stay(), EVERY_MS);
    // After a reload, the old page's farewell may have come later than the request for this one.
    void this.stay();
  }

  override disconnect(): void {
    clearInterval(this.#timer);
  }

  async stay(): Promise<void> {
    const url = this.#url;
    if (!url || this.#request) return;
    const request = new AbortController();
    this.#request = request;
    const patience = setTimeout(() => request.abort(), 4 * EVERY_MS);
    const { signal } = request;
    const { words = "" } = await fetch(url, {
      method: "POST",
      headers: { accept: "application/json" },
      signal,
    })
      .then((response) => response.json())
      .catch(() => ({}));
    clearTimeout(patience);
    this.#request = undefined;
    // A screen reader announces every change.
    if (this.element.textContent !== words) this.element.textContent = words;
  }

  leave(): void {
    this.#request?.abort();
    if (this.#url) navigator.sendBeacon(`${this.#url}/end`);
  }

  /** A new entry has none until it is first autosaved. */
  get #url(): string | undefined {
    const action = document.getElementById("entry")?.getAttribute("action") ?? "";
    return /\/\d+$/.test(action) ? `${action}/presence` : undefined;
  }
}
