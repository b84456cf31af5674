import { button } from "../../dom/element.ts";
import { FORMATS, type Format } from "../blocks.ts";
import { type IconName, icon } from "./icons.ts";

const MOD = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘" : "Ctrl";

interface Text {
  toggle(format: Format): void;
  isActive(format: Format): boolean;
  focus(): void;
}

/** A row of buttons that act on the text. It is one tab stop; arrow keys move within it, and Escape leaves it. */
export class Toolbar {
  private readonly formats = new Map<Format, HTMLButtonElement>();
  private readonly buttons: HTMLButtonElement[];

  constructor(
    bar: HTMLElement,
    tools: (Format | HTMLButtonElement)[],
    private readonly text: Text,
  ) {
    this.buttons = tools.map((tool) => (typeof tool === "string" ? this.formatButton(tool) : tool));
    this.makeTabStop(this.buttons[0]);
    bar.replaceChildren(...this.buttons);
    bar.addEventListener("keydown", (event) => this.press(event));
    // On a phone, the only part of the bar that is no button is its arrow.
    bar.addEventListener("mousedown", (event) => event.preventDefault());
    bar.addEventListener("click", ({ target }) => {
      if (target === bar) bar.scrollBy({ left: bar.clientWidth * 0.7, behavior: "smooth" });
    });
  }

  /** Shows which formats are in force at the selection. */
  mark(): void {
    for (const [format, control] of this.formats) {
      const pressed = String(this.text.isActive(format));
      if (control.ariaPressed !== pressed) control.ariaPressed = pressed;
    }
  }

  focus(control = this.buttons[0]): void {
    this.makeTabStop(control);
    control?.focus();
  }

  private formatButton(format: Format): HTMLButtonElement {
    const { label, key } = FORMATS[format];
    const control = toolButton(format, label, () => this.text.toggle(format));
    control.title = `${label} (${key.replace("Mod", MOD).replace(/-(.)/g, (_, first) => `+${first.toUpperCase()}`)})`;
    this.formats.set(format, control);
    return control;
  }

  private press({ key, target }: KeyboardEvent): void {
    if (key === "Escape") this.text.focus();
    if (key !== "ArrowRight" && key !== "ArrowLeft") return;
    const shown = this.buttons.filter((control) => control.offsetWidth > 0);
    const at = shown.indexOf(target as HTMLButtonElement) + (key === "ArrowRight" ? 1 : -1);
    this.focus(shown.at(at % shown.length));
  }

  private makeTabStop(stop?: HTMLButtonElement): void {
    for (const control of this.buttons) control.tabIndex = control === stop ? 0 : -1;
  }
}

export function toolButton(name: IconName, label: string, onClick: () => void): HTMLButtonElement {
  const control = button(icon(name), `editor-tool editor-tool-${name}`, onClick);
  control.ariaLabel = control.title = label;
  // A press must leave the selection in the text, and a phone's keyboard open.
  control.addEventListener("mousedown", (event) => event.preventDefault());
  return control;
}
