import { Controller } from "@hotwired/stimulus";

/** Adds "select all" to a list of checkboxes, and keeps its buttons off while none is ticked. */
export default class extends Controller {
  static override targets = ["all", "matching", "box", "button", "count"];
  declare readonly allTarget: HTMLInputElement;
  /** "Select all that match", which a list of one page does not have. */
  declare readonly matchingTargets: HTMLInputElement[];
  declare readonly boxTargets: HTMLInputElement[];
  declare readonly buttonTargets: HTMLButtonElement[];
  declare readonly countTarget: HTMLElement;

  override connect(): void {
    this.allTarget.classList.remove("invisible");
    if (this.matchingTargets[0]?.checked) this.tickAll(true);
    this.update();
  }

  toggle({ target }: Event): void {
    this.tickAll((target as HTMLInputElement).checked);
  }

  update(): void {
    const ticked = this.boxTargets.filter((box) => box.checked).length;
    const [matching] = this.matchingTargets;
    this.allTarget.checked = ticked === this.boxTargets.length;
    this.allTarget.indeterminate = ticked > 0 && !this.allTarget.checked;
    if (matching && !this.allTarget.checked) matching.checked = false;
    matching?.parentElement?.classList.toggle("invisible", ticked === 0);
    this.countTarget.textContent = ticked > 0 ? `, ${matching?.checked ? "all" : ticked} selected` : "";
    for (const button of this.buttonTargets) button.disabled = ticked === 0;
  }

  private tickAll(checked: boolean): void {
    for (const box of this.boxTargets) box.checked = checked;
  }
}
