import { Controller } from "@hotwired/stimulus";
import { directionOf } from "../../src/markdown/direction.ts";
import { field } from "./fields.ts";

/** Keeps the desk in the entry's language, which is its section's or the site's unless it has its own. */
export default class extends Controller<HTMLFormElement> {
  static override values = { inherited: Object };
  /** By section id, and under "" for a form that offers no section. */
  declare readonly inheritedValue: Record<string, { code: string; label: string }>;

  follow({ target }: Event): void {
    const form = this.element;
    if (target !== form && !["language", "section_id"].includes((target as HTMLInputElement).name)) return;
    const inherited = this.inheritedValue[field(form, "section_id")?.value ?? ""];
    const first = form.querySelector("#language option");
    if (!inherited || !first) return;
    first.textContent = inherited.label;
    const language = field(form, "language").value || inherited.code;
    field(form, "title").lang = language;
    form.querySelector(".editor-surfaces")?.setAttribute("dir", directionOf(language));
  }
}
