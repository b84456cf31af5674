import { Controller } from "@hotwired/stimulus";
import { pictureUrl } from "../media/item.ts";
import { field } from "./fields.ts";

/** The cover, above the title. Its field among the settings stays the truth. */
export default class extends Controller {
  static override targets = ["picture", "label", "remove"];
  static override values = { base: String };
  declare readonly pictureTarget: HTMLImageElement;
  declare readonly labelTarget: HTMLElement;
  declare readonly removeTarget: HTMLElement;
  declare readonly baseValue: string;
  #shown = "";

  override connect(): void {
    this.draw();
  }

  async choose(): Promise<void> {
    const { pickMedia } = await import("../media/picker.ts");
    const item = await pickMedia(this.baseValue, "image");
    if (item) this.#set(item.name);
  }

  remove(): void {
    this.#set("");
    this.labelTarget.parentElement?.focus();
  }

  draw(): void {
    const name = this.#field.value;
    if (name === this.#shown) return;
    this.#shown = name;
    this.pictureTarget.hidden = this.removeTarget.hidden = !name;
    this.labelTarget.textContent = name ? "Change the cover" : "Add a cover";
    if (name) this.pictureTarget.src = pictureUrl(this.baseValue, name);
  }

  #set(name: string): void {
    this.#field.value = name;
    for (const type of ["input", "change"]) this.#field.dispatchEvent(new Event(type, { bubbles: true }));
  }

  get #field(): HTMLInputElement {
    return field(this.element.closest("form") as HTMLFormElement, "cover");
  }
}
