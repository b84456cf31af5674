import { Controller } from "@hotwired/stimulus";
import { namesIn } from "../../src/content/entries/category-names.ts";
import type { Choice } from "../controllers/name-picker.ts";
import { element } from "../dom/element.ts";
import { isComposing } from "../dom/keys.ts";
import { showNotice } from "./refresh.ts";

const nameOf = (box: HTMLInputElement): string => box.parentElement?.textContent?.trim() ?? "";

/** One box finds a post's categories and adds new ones. A new one is only a name until the post is saved. */
export default class extends Controller {
  static override targets = ["input", "list", "found", "status"];
  declare readonly inputTarget: HTMLInputElement;
  declare readonly listTarget: HTMLElement;
  /** The ticked categories that the page did not come with, so that text recovered from the browser has them too. */
  declare readonly foundTarget: HTMLInputElement;
  declare readonly statusTarget: HTMLElement;

  override connect(): void {
    this.#adopt(this.inputTarget.value);
  }

  /** Safari ends a composition with an Enter that the suggestions would take for a choice. */
  guard(event: KeyboardEvent): void {
    if (isComposing(event)) event.stopPropagation();
  }

  enter(event: KeyboardEvent): void {
    if (!event.defaultPrevented) this.#add(this.inputTarget.value);
  }

  chosen({ detail }: CustomEvent<Choice & { adds?: string }>): void {
    if (detail.adds) this.#add(detail.adds);
    else this.#announce([this.#tick(detail.name, String(detail.id))]);
  }

  refilled(): void {
    const found: [string, string][] = JSON.parse(this.foundTarget.value || "[]");
    for (const [name, id] of found) this.#tick(name, id);
    this.#adopt(this.inputTarget.value);
  }

  /** What was typed to find a category is not the name of another. */
  clear(): void {
    this.inputTarget.value = "";
    const found = this.#boxes.filter((box) => box.name && box.checked && "found" in box.dataset);
    this.foundTarget.value =
      found.length > 0 ? JSON.stringify(found.map((box) => [nameOf(box), box.value])) : "";
  }

  #add(typed: string): void {
    this.#announce(this.#adopt(typed));
  }

  #announce(ticked: HTMLInputElement[]): void {
    this.clear();
    if (ticked.length > 0) this.statusTarget.textContent = `Added ${ticked.map(nameOf).join(", ")}.`;
    this.listTarget.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Turns names into ticks. */
  #adopt(typed: string): HTMLInputElement[] {
    const ticked = namesIn(typed, this.#boxes.map(nameOf)).map((name) => this.#tick(name));
    this.clear();
    return ticked;
  }

  #tick(name: string, id?: string): HTMLInputElement {
    const known = id ? this.#boxes.find(({ value }) => value === id) : this.#named(name);
    const found: Record<string, string> = id ? { name: "category_ids", value: id, "data-found": "" } : {};
    const box = known ?? element("input", { type: "checkbox", class: "form-check-input", ...found });
    box.checked = true;
    this.listTarget.prepend(box.parentElement ?? element("label", { dir: "auto" }, box, name));
    return box;
  }

  /** In the order that they were typed in, by which the server knows a name that has a comma of its own. */
  addNames({ formData }: FormDataEvent): void {
    const added = this.#boxes
      .filter((box) => box.checked && !box.name)
      .map(nameOf)
      .reverse();
    formData.set("new_categories", [...added, this.inputTarget.value].filter(Boolean).join(", "));
  }

  /** Takes the list that the server shows after a save. */
  saved({ detail: page }: CustomEvent<Document>): void {
    const fresh = page.getElementById(this.listTarget.id) as HTMLElement;
    const ids = new Set([...fresh.querySelectorAll("input")].map(({ value }) => value));
    const ticked = this.#boxes.filter(({ checked }) => checked);
    const lost = ticked.filter(({ name, value }) => name && !ids.has(value));
    for (const box of lost) showNotice(`The category “${nameOf(box)}” no longer exists, so it was left out.`);
    if (lost.length === 0 && !this.inputTarget.value && ticked.every(({ name }) => name)) return;
    this.listTarget.replaceChildren(...fresh.childNodes);
    this.clear();
  }

  #named(name: string): HTMLInputElement | undefined {
    return this.#boxes.find((box) => nameOf(box).toLowerCase() === name.toLowerCase());
  }

  get #boxes(): HTMLInputElement[] {
    return [...this.listTarget.querySelectorAll("input")];
  }
}
