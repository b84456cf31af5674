import { Controller } from "@hotwired/stimulus";
import type Sortable from "sortablejs";
import { toast } from "./toasts.ts";

/**
 * Orders its children, each with a `data-id`, by mouse, touch or arrow keys, and saves the order.
 * Rows may hold the order's `version`, and show their `place` as a placeholder. Both are kept up to date.
 */
export default class extends Controller<HTMLElement> {
  static override targets = ["version", "place"];
  static override values = { url: String, field: String };
  declare readonly versionTargets: HTMLInputElement[];
  declare readonly placeTargets: HTMLInputElement[];
  declare readonly urlValue: string;
  declare readonly fieldValue: string;
  #sortable: Sortable | undefined;
  #saved: Element[] = [];
  #saving: Promise<void> = Promise.resolve();

  override async connect(): Promise<void> {
    this.#saved = [...this.element.children];
    const { default: Sortable } = await import("../dom/sortable.ts");
    const options = {
      handle: ".handle",
      animation: 150,
      forceFallback: true,
      onUpdate: () => this.#changed(),
    };
    this.#sortable = Sortable.create(this.element, options);
    this.element.dataset.ready = "";
  }

  override disconnect(): void {
    this.#sortable?.destroy();
  }

  up({ target }: KeyboardEvent): void {
    const row = (target as Element).closest("[data-id]");
    // The neighbour is moved, so that the handle keeps the focus.
    if (row?.previousElementSibling) this.#move(() => row.after(row.previousElementSibling ?? ""));
  }

  down({ target }: KeyboardEvent): void {
    const row = (target as Element).closest("[data-id]");
    if (row?.nextElementSibling) this.#move(() => row.before(row.nextElementSibling ?? ""));
  }

  #move(move: () => void): void {
    move();
    this.#changed();
  }

  /** One save at a time, so that they cannot arrive out of order. */
  #changed(): void {
    this.#saving = this.#saving.then(() => this.#save());
  }

  async #save(): Promise<void> {
    const rows = [...this.element.querySelectorAll(":scope > [data-id]:not(.sortable-fallback)")];
    if (rows.every((row, index) => row === this.#saved[index])) return;
    const problem = await this.#send(rows.map((row) => Number(row.getAttribute("data-id"))));
    if (problem) {
      this.element.append(...this.#saved);
      toast(`The order was not saved. ${problem}`, { isError: true });
      return;
    }
    this.#saved = rows;
    const first = Math.min(...this.placeTargets.map(({ placeholder }) => Number(placeholder)));
    for (const place of this.placeTargets)
      place.placeholder = String(first + rows.findIndex((row) => row.contains(place)));
    toast("Order saved.");
    this.dispatch("changed", { prefix: "site" });
  }

  async #send(ids: number[]): Promise<string | undefined> {
    const response = await fetch(this.urlValue, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ [this.fieldValue]: ids, version: this.versionTargets[0]?.value }),
      redirect: "error",
    }).catch(() => undefined);
    if (!response) return "The server could not be reached.";
    const reply: { error?: string; version?: string } = await response.json().catch(() => ({}));
    if (!response.ok) return reply.error ?? `The server answered ${response.status}.`;
    for (const input of this.versionTargets) input.value = reply.version ?? "";
    return undefined;
  }
}
