import { Controller } from "@hotwired/stimulus";
import { element } from "../dom/element.ts";

export interface Choice {
  id: number;
  name: string;
  slug: string | null;
}

/** Suggests names under a text field as one types, and keeps the id of the one that is chosen. */
export default class extends Controller {
  static override targets = ["id", "text", "list"];
  static override values = { url: String, except: Array };
  declare readonly idTarget: HTMLInputElement;
  declare readonly textTarget: HTMLInputElement;
  declare readonly listTarget: HTMLElement;
  declare readonly urlValue: string;
  declare readonly exceptValue: number[];
  private choices: Choice[] = [];
  private active = -1;
  private asking?: AbortController;

  override connect(): void {
    this.textTarget.setAttribute("role", "combobox");
    this.textTarget.setAttribute("aria-autocomplete", "list");
    this.textTarget.setAttribute("aria-controls", this.listTarget.id);
    this.close();
    // The typing may have begun before this script came.
    const { value, defaultValue } = this.textTarget;
    if (value !== defaultValue && this.textTarget === document.activeElement) void this.type();
  }

  type(): Promise<void> {
    this.idTarget.value = "";
    this.highlight(-1);
    return this.suggest();
  }

  async suggest(): Promise<void> {
    this.asking?.abort();
    this.asking = new AbortController();
    const { signal } = this.asking;
    const q = this.textTarget.value;
    try {
      const answer = await fetch(`${this.urlValue}?${new URLSearchParams({ q })}`, { signal });
      const { choices, hasMore }: { choices: Choice[]; hasMore?: boolean } = await answer.json();
      this.show(
        choices.filter(({ id }) => !this.exceptValue.includes(id)),
        hasMore,
      );
    } catch {
      // A name that is typed in full needs no suggestion.
      if (!signal.aborted) this.close();
    }
  }

  press(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const isOpen = !this.listTarget.hidden;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const choice = this.choices[this.active];
    if (step && !isOpen) void this.suggest();
    else if (step) this.highlight(Math.min(Math.max(this.active + step, 0), this.choices.length - 1));
    else if (event.key === "Enter" && choice) this.choose(choice);
    else if (event.key === "Escape" && isOpen) this.close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  keepFocus(event: Event): void {
    event.preventDefault();
  }

  close(): void {
    this.asking?.abort();
    this.choices = [];
    this.highlight(-1);
    this.listTarget.hidden = true;
    this.textTarget.setAttribute("aria-expanded", "false");
  }

  private show(choices: Choice[], hasMore = false): void {
    this.choices = choices;
    const options = choices.map((choice, index) => {
      const option = element("li", { id: `${this.listTarget.id}-${index}`, role: "option" }, choice.name);
      const hasNamesake = choices.some((other) => other !== choice && other.name === choice.name);
      if (hasNamesake) option.append(" ", element("small", {}, choice.slug ?? ""));
      option.addEventListener("click", () => this.choose(choice));
      return option;
    });
    const hint = hasMore ? "Keep typing to find others" : "No name matches";
    this.listTarget.replaceChildren(...options);
    if (hasMore || options.length === 0)
      this.listTarget.append(element("li", { role: "option", "aria-disabled": "true" }, hint));
    this.listTarget.hidden = false;
    this.textTarget.setAttribute("aria-expanded", "true");
    this.highlight(options.length > 0 && this.textTarget.value.trim() ? 0 : -1);
  }

  private highlight(index: number): void {
    this.active = index;
    const options = [...this.listTarget.children];
    for (const [at, option] of options.entries()) option.setAttribute("aria-selected", String(at === index));
    const option = options[index];
    if (option) this.textTarget.setAttribute("aria-activedescendant", option.id);
    else this.textTarget.removeAttribute("aria-activedescendant");
    option?.scrollIntoView({ block: "nearest" });
  }

  private choose(choice: Choice): void {
    this.idTarget.value = String(choice.id);
    this.textTarget.value = choice.name;
    this.close();
    this.dispatch("chosen", { detail: choice });
  }
}
