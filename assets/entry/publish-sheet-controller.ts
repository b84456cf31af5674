import { Controller } from "@hotwired/stimulus";
import { clockIn, dayOf } from "./clock.ts";

const DAY_MS = 24 * 60 * 60 * 1000;

/** Asks when an entry is to appear. It is the second step that keeps a stray tap from publishing. */
export default class extends Controller<HTMLDialogElement> {
  static override targets = ["name", "now", "past", "day", "later", "date", "confirm"];
  static override values = { zone: String, warnsOfPast: Boolean, punctuation: String };
  declare readonly nameTarget: HTMLElement;
  declare readonly nowTarget: HTMLInputElement;
  declare readonly pastTarget: HTMLInputElement;
  declare readonly dayTarget: HTMLElement;
  declare readonly laterTarget: HTMLInputElement;
  declare readonly dateTarget: HTMLInputElement;
  declare readonly confirmTarget: HTMLButtonElement;
  declare readonly zoneValue: string;
  declare readonly warnsOfPastValue: boolean;
  /** The language of the title, if the site has smart punctuation. */
  declare readonly punctuationValue: string;

  /** The date that was chosen, blank for now, or nothing if the writer went back. */
  ask(title: string, date: string): Promise<string | undefined> {
    const clock = clockIn(this.zoneValue);
    const isPast = date !== "" && date <= clock;
    // An old date would bury a post, and a new one would move it, so neither is chosen for the writer.
    const isBuried = this.warnsOfPastValue && date < clockIn(this.zoneValue, Date.now() - DAY_MS);
    void this.#showTitle(title);
    this.nowTarget.checked = date === "";
    this.pastTarget.checked = isPast && !isBuried;
    this.pastTarget.value = date;
    (this.pastTarget.parentElement as HTMLElement).hidden = !isPast;
    this.dayTarget.textContent = isPast ? dayOf(date) : "";
    this.laterTarget.checked = date > clock;
    this.dateTarget.value =
      date > clock ? date : `${clockIn(this.zoneValue, Date.now() + DAY_MS).slice(0, 11)}09:00`;
    this.chosen();

    this.element.returnValue = "";
    this.element.showModal();
    return new Promise((resolve) => {
      this.element.onclose = () => resolve(this.element.returnValue ? this.#date : undefined);
    });
  }

  /** As readers will get it. The code for that is large, and without a connection the title stays as typed. */
  async #showTitle(title: string): Promise<void> {
    this.nameTarget.textContent = title;
    if (!this.punctuationValue) return;
    const titles = await import("../../src/markdown/punctuation/title.ts").catch(() => undefined);
    this.nameTarget.textContent = titles?.typesetTitle(title, this.punctuationValue)?.text ?? title;
  }

  chosen(): void {
    const isLater = this.laterTarget.checked;
    (this.dateTarget.parentElement as HTMLElement).hidden = !isLater;
    this.confirmTarget.textContent = isLater ? "Schedule" : "Publish now";
    this.confirmTarget.disabled = !this.element.querySelector("[name=when]:checked");
  }

  /** The second half of a double tap counts 2, wherever it lands. */
  confirm({ detail: taps }: MouseEvent): void {
    const isTooEarly = this.dateTarget.value <= clockIn(this.zoneValue);
    this.dateTarget.setCustomValidity(isTooEarly ? "Choose a date and time that is still to come." : "");
    if (taps < 2 && (!this.laterTarget.checked || this.dateTarget.reportValidity()))
      this.element.close("yes");
  }

  cancel({ detail: taps }: MouseEvent): void {
    if (taps < 2) this.element.close();
  }

  get #date(): string {
    if (this.laterTarget.checked) return this.dateTarget.value;
    return this.pastTarget.checked ? this.pastTarget.value : "";
  }
}
