import { Controller } from "@hotwired/stimulus";
import { field } from "./fields.ts";

interface Answer {
  slug?: string;
  replaces?: string;
  problem?: string;
}

/** Fills the slug from the title until the writer types one, or the entry is published. The server makes it. */
export default class extends Controller<HTMLFormElement> {
  static override targets = ["title", "slug", "note"];
  static override values = { url: String, settled: Boolean };
  declare readonly titleTarget: HTMLInputElement | HTMLTextAreaElement;
  declare readonly slugTarget: HTMLInputElement;
  declare readonly noteTarget: HTMLElement;
  declare readonly urlValue: string;
  declare readonly settledValue: boolean;
  #follows = false;
  #asked = 0;

  override async connect(): Promise<void> {
    const { value } = this.slugTarget;
    // Autosaved changes may have given it another address than the page knows of.
    if (field(this.element, "copy").value && value) void this.check();
    if (this.settledValue) return;
    // A draft's slug follows if it is still the one that its title gives.
    const follows = value === "" || (await this.#ask({ title: this.titleTarget.value })).slug === value;
    this.#follows = follows && this.slugTarget.value === value;
    if (value === "" && this.titleTarget.value) await this.titleChanged();
  }

  /** A save has published the entry while the page stayed open. */
  settledValueChanged(): void {
    if (this.settledValue) this.#follows = false;
  }

  /** Recovered text has been put in the form. A slug that followed was kept blank. */
  refilled(): void {
    this.#follows = this.slugTarget.value === "" && !this.settledValue;
    void this.check();
  }

  async titleChanged(): Promise<void> {
    if (!this.#follows) return;
    const answer = await this.#askAfterPause({ title: this.titleTarget.value });
    if (!answer || !this.#follows) return;
    this.slugTarget.value = this.titleTarget.value.trim() ? (answer.slug ?? "") : "";
    this.#note(answer);
  }

  async slugChanged(): Promise<void> {
    this.#follows = this.slugTarget.value === "" && !this.settledValue;
    await this.#checkTyped();
  }

  /** Says what is wrong with the address as the form now stands, or what it would replace. */
  async check(): Promise<void> {
    await (this.#follows ? this.titleChanged() : this.#checkTyped());
  }

  async #checkTyped(): Promise<void> {
    const answer = await this.#askAfterPause({ slug: this.slugTarget.value });
    if (answer) this.#note(answer);
  }

  /** The field may be a keystroke behind the title, so a slug that follows is sent blank. */
  leaveToServer({ formData }: FormDataEvent): void {
    if (this.#follows) formData.set("slug", "");
  }

  #note({ problem, replaces }: Answer): void {
    const text = problem ?? (replaces ? `This page replaces ${replaces}.` : "");
    // The settings may be closed, so the question before publishing says it too.
    for (const note of [this.noteTarget, document.getElementById("publish-note")]) {
      if (note && note.textContent !== text) note.textContent = text;
    }
  }

  /** Gives nothing if the writer has typed again since. */
  async #askAfterPause(fields: Record<string, string>): Promise<Answer | undefined> {
    const turn = ++this.#asked;
    await new Promise((resolve) => setTimeout(resolve, 100));
    const answer = turn === this.#asked ? await this.#ask(fields) : undefined;
    return turn === this.#asked ? answer : undefined;
  }

  async #ask(fields: Record<string, string>): Promise<Answer> {
    const query = new URLSearchParams(fields);
    for (const name of ["guid", "section_id", "path", "published_at"])
      query.set(name, field(this.element, name)?.value ?? "");
    if (this.element.querySelector("#home:checked")) query.set("home", "true");
    return fetch(`${this.urlValue}&${query}`, { headers: { accept: "application/json" } })
      .then((response) => response.json())
      .catch(() => ({}));
  }
}
