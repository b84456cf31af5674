import { Controller } from "@hotwired/stimulus";
import { type PrimaryAction, primaryAction } from "../../src/web/admin/entries/editor-words.ts";
import { toast } from "../controllers/toasts.ts";
import { filledIn } from "../dom/form.ts";
import { clockIn } from "./clock.ts";
import { field } from "./fields.ts";
import type PublishSheet from "./publish-sheet-controller.ts";

/** A wait shorter than this is not worth a dialog. */
const MOMENT_MS = 100;

/** The desk's one primary button: what it says, and all that comes between a press and the save. */
export default class extends Controller {
  static override targets = ["form", "button", "waiting"];
  static override outlets = ["publish-sheet"];
  declare readonly formTarget: HTMLFormElement;
  declare readonly buttonTarget: HTMLButtonElement;
  declare readonly hasButtonTarget: boolean;
  declare readonly waitingTarget: HTMLDialogElement;
  declare readonly publishSheetOutlet: PublishSheet;
  #isPressed = false;

  /** A contributor has another button in its place, which the server labels. */
  relabel(): void {
    if (!this.hasButtonTarget) return;
    const action = this.#action;
    if (this.buttonTarget.textContent !== action) this.buttonTarget.textContent = action;
    this.buttonTarget.name = action === "Save" ? "" : "status";
  }

  /** Also for Ask for review, and for the button that settles a conflict over an entry that readers can see, or soon will. */
  async press(event: MouseEvent): Promise<void> {
    const button = event.currentTarget as HTMLButtonElement;
    event.preventDefault();
    if (event.detail > 1 || this.#isPressed || button.ariaBusy) return;
    this.#isPressed = true;
    const mayGo = await this.#mayGo(button.name === "review_requested").finally(() => {
      this.#isPressed = false;
    });
    // An autosave may have drawn the button anew while the uploads ended.
    const twin = [...this.formTarget.elements].find((other) => other.isEqualNode(button));
    if (mayGo && twin) this.formTarget.requestSubmit(button.isConnected ? button : (twin as HTMLElement));
  }

  /** The writer types on where they were, and a stray Enter or space does not press the button again. */
  keepCursor(event: MouseEvent): void {
    event.preventDefault();
  }

  stopWaiting(): void {
    this.waitingTarget.close();
  }

  async #mayGo(isForReview: boolean): Promise<boolean> {
    // The clock has moved on since the button was labelled.
    this.relabel();
    const action = this.#action;
    if (!this.formTarget.reportValidity()) return false;
    if (action === "Save") return true;
    // Its only content may be a picture that is still on its way.
    if (this.#isEmpty && !(await this.#uploadsDone())) return false;
    if (this.#isEmpty) {
      const verb = isForReview ? "review" : "publish";
      toast(`There is nothing to ${verb} yet. Write a title or some text first.`, { isError: true });
      return false;
    }
    return (isForReview || action === "Update" || (await this.#askWhen())) && this.#uploadsDone();
  }

  async #askWhen(): Promise<boolean> {
    const date = field(this.formTarget, "published_at");
    const chosen = await this.publishSheetOutlet.ask(field(this.formTarget, "title").value, date.value);
    if (chosen === undefined) return false;
    date.value = chosen;
    date.dispatchEvent(new Event("change", { bubbles: true }));
    return true;
  }

  /**
   * Anything can hold up a publish: it listens for `entry:publishing` on `window`, and passes a promise to `waitFor`.
   * If that gives a string, the writer is shown it and nothing is published.
   * The dialog keeps the writer from typing on into a text that may go live at any moment.
   */
  async #uploadsDone(): Promise<boolean> {
    const waits: Promise<string | undefined>[] = [];
    const waitFor = (wait: Promise<string | undefined>): number => waits.push(wait);
    this.dispatch("publishing", { prefix: "entry", detail: { waitFor } });
    const dialog = this.waitingTarget;
    const timer = setTimeout(() => dialog.showModal(), MOMENT_MS);
    const cancelled = new Promise<undefined>((resolve) => {
      dialog.onclose = () => resolve(undefined);
    });
    const problems = await Promise.race([Promise.all(waits), cancelled]);
    clearTimeout(timer);
    dialog.close();
    const problem = problems?.find(Boolean);
    if (problem) toast(problem, { isError: true });
    return problems !== undefined && !problem;
  }

  get #isEmpty(): boolean {
    const fields = filledIn(this.formTarget);
    return !fields.get("title")?.trim() && !fields.get("body")?.trim();
  }

  get #action(): PrimaryAction {
    const form = this.formTarget;
    const clock = clockIn(this.publishSheetOutlet.zoneValue);
    return primaryAction(form.dataset.state ?? "", field(form, "published_at").value, clock);
  }
}
