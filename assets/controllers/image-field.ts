import { Controller } from "@hotwired/stimulus";
import { pictureUrl } from "../media/item.ts";

/** Shows the image that a field names, and lets the writer choose another from the library. */
export default class extends Controller {
  static override targets = ["input", "controls", "picture", "name", "choose", "remove"];
  static override values = { base: String };
  declare readonly inputTarget: HTMLInputElement;
  declare readonly controlsTarget: HTMLElement;
  declare readonly pictureTarget: HTMLImageElement;
  declare readonly nameTarget: HTMLElement;
  declare readonly chooseTarget: HTMLElement;
  declare readonly removeTarget: HTMLElement;
  declare readonly baseValue: string;

  override connect(): void {
    this.inputTarget.hidden = true;
    this.controlsTarget.classList.remove("d-none");
    this.draw();
  }

  async choose(): Promise<void> {
    const { pickMedia } = await import("../media/picker.ts");
    const item = await pickMedia(this.baseValue, "image");
    if (item) this.set(item.name);
  }

  /** For a picture on another site. */
  type(): void {
    this.inputTarget.hidden = false;
    this.inputTarget.focus();
    this.inputTarget.select();
  }

  remove(): void {
    this.set("");
    this.chooseTarget.focus();
  }

  draw(): void {
    const name = this.inputTarget.value;
    this.pictureTarget.hidden = this.removeTarget.hidden = !name;
    this.nameTarget.textContent = name;
    if (!name) return;
    this.pictureTarget.src = pictureUrl(this.baseValue, name, "?size=small");
  }

  missing(): void {
    this.pictureTarget.hidden = true;
    if (this.inputTarget.value) this.nameTarget.textContent = `Not found: ${this.inputTarget.value}`;
  }

  private set(name: string): void {
    this.inputTarget.value = name;
    this.inputTarget.dispatchEvent(new Event("input", { bubbles: true }));
    this.draw();
  }
}
