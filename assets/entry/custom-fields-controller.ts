import { Controller } from "@hotwired/stimulus";
import { field } from "./fields.ts";

type Control = HTMLInputElement | HTMLSelectElement;

/** Shows the fields of the chosen section. The others are disabled, so the form leaves them out. */
export default class extends Controller<HTMLElement> {
  follow(): void {
    const groups = [...this.element.querySelectorAll("fieldset")];
    const form = this.element.closest("form");
    const section = form && field(form, "section_id")?.value;
    const from = groups.find(({ disabled }) => !disabled);
    const to = groups.find(({ dataset }) => section && dataset.sections?.split(" ").includes(section));
    if (!from || !to || from === to) return;
    for (const old of controlsIn(from)) {
      const twin = controlsIn(to).find(({ name }) => name === old.name);
      if (twin) carryOver(old, twin);
    }
    from.hidden = from.disabled = true;
    to.hidden = to.disabled = false;
  }
}

function controlsIn(group: HTMLElement): Control[] {
  return [...group.querySelectorAll<Control>("[name]:not([type=hidden])")];
}

/** A control that cannot hold the value keeps its own, or the save would empty the field. */
function carryOver(old: Control, twin: Control): void {
  if ([old.type, twin.type].includes("checkbox")) {
    if (old.type === twin.type) (twin as HTMLInputElement).checked = (old as HTMLInputElement).checked;
    return;
  }
  const own = twin.value;
  twin.value = old.value;
  if (twin.value !== old.value) twin.value = own;
  twin.dispatchEvent(new Event("change"));
}
