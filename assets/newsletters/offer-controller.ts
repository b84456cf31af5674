import { Controller } from "@hotwired/stimulus";
import { filledIn } from "../dom/form.ts";

const FAILED = "The test could not be sent. Try again.";

/** "Also send to subscribers", in the sheet that publishes a post. */
export default class extends Controller {
  static override targets = ["box", "outcome"];
  declare readonly boxTarget: HTMLInputElement;
  declare readonly outcomeTarget: HTMLElement;
  #isSending = false;

  /** A tick that can no longer be seen must not count. */
  refreshed(): void {
    if (!this.boxTarget.checked || this.boxTarget.labels?.length) return;
    this.boxTarget.checked = false;
    // The post was just published, perhaps from the end of a long text.
    document.querySelector(".newsletter-notice")?.scrollIntoView({ block: "center" });
  }

  /** Without leaving the sheet. */
  async test(event: MouseEvent): Promise<void> {
    const { form, formAction } = event.currentTarget as HTMLButtonElement;
    event.preventDefault();
    if (this.#isSending || !form) return;
    this.#isSending = true;
    this.outcomeTarget.textContent = "Sending…";
    const html = await fetch(formAction, { method: "POST", body: filledIn(form), redirect: "error" })
      .then((answer) => answer.text())
      .catch(() => "");
    const page = new DOMParser().parseFromString(html, "text/html");
    this.outcomeTarget.textContent = page.querySelector(".alert, .plain p")?.textContent ?? FAILED;
    this.#isSending = false;
  }
}
