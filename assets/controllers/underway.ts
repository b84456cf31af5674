import { Controller } from "@hotwired/stimulus";

const FIRST_PAUSE_MS = 700;
const LAST_PAUSE_MS = 10_000;

/** One request serves all the rows of a list. */
let loading: Promise<Document | undefined> | undefined;

/** Replaces an entry's "Publishing…" with what came of it, once the site's state is no longer busy. */
export default class extends Controller<HTMLElement> {
  static override values = { url: String, pause: { type: Number, default: FIRST_PAUSE_MS } };
  declare readonly urlValue: string;
  declare readonly pauseValue: number;
  #timer: number | undefined;

  override connect(): void {
    this.#timer = setInterval(() => this.#look(), this.pauseValue);
  }

  override disconnect(): void {
    clearInterval(this.#timer);
  }

  async #look(): Promise<void> {
    if (document.hidden || document.querySelector(".publish-state[data-tone=busy]")) return;
    clearInterval(this.#timer);
    loading ??= load(this.urlValue).finally(() => {
      loading = undefined;
    });
    const fresh = (await loading)?.querySelector(`.state-words[data-entry="${this.element.dataset.entry}"]`);
    // If it is still under way, it asks again later.
    fresh?.setAttribute("data-underway-pause-value", String(Math.min(this.pauseValue * 2, LAST_PAUSE_MS)));
    if (fresh) this.element.replaceWith(fresh);
  }
}

async function load(url: string): Promise<Document | undefined> {
  const answer = await fetch(url, { redirect: "error" }).catch(() => undefined);
  return answer && new DOMParser().parseFromString(await answer.text(), "text/html");
}
