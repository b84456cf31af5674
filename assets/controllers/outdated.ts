import { Controller } from "@hotwired/stimulus";

/** Takes a form's result away once the form is edited, since its buttons would act on what was typed before. */
export default class extends Controller<HTMLElement> {
  hide(): void {
    this.element.hidden = true;
  }
}
