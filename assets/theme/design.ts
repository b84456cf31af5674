// The Design page. After each change its form is posted as a proposal, which the server stores in the page's preview
// link, and `screen.ts` loads that link again. Colour and fonts also go straight to the frame, as CSS variables.
import { Controller } from "@hotwired/stimulus";
import { filledIn } from "../dom/form.ts";
import { copyToOtherThemes, type Problem, showControlsOf, showProblems } from "./controls.ts";
import { Screen } from "./screen.ts";

interface Standing {
  state: "applied" | "changed" | "refused" | "unknown";
  words: string;
  problems: Problem[];
}

type Answer = Standing & { token: string; url: string };

/** Half an address is not yet a mistake, so a problem waits for a pause in the typing. */
const PROBLEM_PAUSE_MS = 600;
/** The preview has the colour at once, and a dragged picker sends one for every frame. */
const COLOUR_PAUSE_MS = 200;
const VIEW_KEY = "pressrun:design-view";

/** Keeps the preview and the state in step with the form. */
export default class extends Controller<HTMLElement> {
  static override targets = ["form", "words", "preview", "screen", "place", "width", "open"];
  declare readonly formTarget: HTMLFormElement;
  declare readonly wordsTarget: HTMLElement;
  declare readonly previewTarget: HTMLButtonElement;
  declare readonly screenTarget: HTMLElement;
  declare readonly placeTargets: HTMLButtonElement[];
  declare readonly widthTargets: HTMLInputElement[];
  declare readonly openTarget: HTMLAnchorElement;
  #screen!: Screen;
  /** By theme. */
  readonly #tokens = new Map<string, string>();
  #link = "";
  /** The form as the server last judged it. */
  #judged = "";
  #isStale = false;
  #isEdited = false;
  #isLeaving = false;
  #refreshTimer: number | undefined;
  #problemTimer: number | undefined;

  override connect(): void {
    this.#screen = new Screen(this.screenTarget, () => this.#markPlace());
    this.#judged = this.#typed();
    this.#restoreView();
    this.formTarget.querySelector<HTMLElement>("[aria-invalid]")?.focus();
    void this.#refresh();
  }

  change({ target }: Event): void {
    const control = target as HTMLInputElement;
    const isColour = control.name === "accent_color" && /^#[0-9a-f]{6}$/i.test(control.value);
    if (isColour) this.#screen.tint({ accent: control.value });
    if (control.name === "fonts") this.#screen.tint({ fonts: JSON.parse(control.dataset.fonts ?? "null") });
    if (control.name === "theme") showControlsOf(this.formTarget, control.value);
    copyToOtherThemes(this.formTarget, control);
    this.#isEdited = true;
    this.#isLeaving = false;
    clearTimeout(this.#problemTimer);
    clearTimeout(this.#refreshTimer);
    if (isColour) this.#refreshTimer = window.setTimeout(() => this.#refresh(), COLOUR_PAUSE_MS);
    else void this.#refresh();
  }

  visit({ currentTarget }: Event): void {
    this.#goTo((currentTarget as HTMLButtonElement).value);
  }

  toFooter(): void {
    this.#screen.scrollTo("end");
  }

  /** A group that is opened comes into view, and so does the part of the site that it changes. */
  reveal({ currentTarget }: Event): void {
    const summary = currentTarget as HTMLElement;
    const group = summary.parentElement as HTMLDetailsElement;
    if (group.open) return;
    group.addEventListener(
      "toggle",
      () =>
        group.scrollIntoView({
          block: group.offsetHeight > this.formTarget.clientHeight ? "start" : "nearest",
        }),
      { once: true },
    );
    const { shows } = summary.dataset;
    if (shows === "home" && this.#screen.place.address !== "") this.#goTo("");
    else if (shows) this.#screen.scrollTo(shows === "footer" ? "end" : "top");
  }

  /** The site may have been edited in another tab meanwhile, or the link may have run out. */
  async return(): Promise<void> {
    if (document.hidden) return;
    const untouched = this.#isApplied() && this.#typed();
    await this.#refresh();
    // The form shows the design as it was, and would offer to go back to that.
    if (untouched === this.#typed() && this.element.dataset.state === "changed") {
      this.#leaveOnPurpose();
      location.replace(this.formTarget.action);
    }
  }

  submit(event: SubmitEvent): void {
    if (event.submitter === this.previewTarget) {
      event.preventDefault();
      void this.#refresh();
    } else this.#leaveOnPurpose();
  }

  discard(event: Event): void {
    if (confirm("Discard the changes that you have not applied?")) this.#leaveOnPurpose();
    else event.preventDefault();
  }

  leave(event: BeforeUnloadEvent): void {
    if (!this.#isApplied() && !this.#isLeaving) event.preventDefault();
    this.#isLeaving = false;
  }

  #goTo(address: string): void {
    this.#screen.place = { address, scroll: 0 };
    void this.#refresh();
  }

  /** One request at a time, always for the form as it is by then. So no answer can overtake another. */
  async #refresh(): Promise<void> {
    this.#isStale = true;
    if (this.screenTarget.ariaBusy === "true") return;
    this.screenTarget.ariaBusy = "true";
    while (this.#isStale) {
      this.#isStale = false;
      // This request takes along a colour that is still waiting for its pause.
      clearTimeout(this.#refreshTimer);
      const answer = await this.#ask();
      if (!answer || this.#isStale) continue;
      this.#link = answer.url;
      await this.#screen.show(answer.url);
      this.#markPlace();
    }
    this.screenTarget.ariaBusy = "false";
  }

  async #ask(): Promise<Answer | undefined> {
    const theme = String(new FormData(this.formTarget).get("theme"));
    showControlsOf(this.formTarget, theme);
    const typed = this.#typed();
    const body = new URLSearchParams(typed);
    body.set("preview_token", this.#tokens.get(theme) ?? "");
    const answer = await post(this.previewTarget.formAction, body);
    if (typeof answer === "string") {
      this.#stand({ state: "unknown", words: `The preview is behind. ${answer}`, problems: [] });
      return undefined;
    }
    this.#tokens.set(theme, answer.token);
    this.#isStale ||= typed !== this.#typed();
    if (this.#isStale) return undefined;
    this.#judged = typed;
    this.#screen.untint();
    clearTimeout(this.#problemTimer);
    if (answer.problems.length === 0) this.#stand(answer);
    else {
      if (this.element.dataset.state === "applied") this.element.dataset.state = "changed";
      this.#problemTimer = window.setTimeout(() => this.#stand(answer), PROBLEM_PAUSE_MS);
    }
    return answer;
  }

  #stand({ state, words, problems }: Standing): void {
    // What a refused Apply said goes once it is corrected.
    const refusal = this.formTarget.querySelector(".alert");
    const stillHolds = problems.some(({ message }) => refusal?.textContent.includes(message));
    if (this.#isEdited && state !== "unknown" && !stillHolds) refusal?.remove();
    this.element.dataset.state = state;
    // A screen reader would say the same words again.
    if (this.wordsTarget.textContent !== words) this.wordsTarget.textContent = words;
    if (state !== "unknown") showProblems(this.formTarget, problems);
  }

  #isApplied(): boolean {
    return this.element.dataset.state === "applied" && this.#judged === this.#typed();
  }

  #typed(): string {
    return String(filledIn(this.formTarget));
  }

  #markPlace(): void {
    const { address } = this.#screen.place;
    for (const place of this.placeTargets) place.ariaPressed = String(place.value === address);
    if (this.#link) this.openTarget.href = this.#link + address;
  }

  /** The page comes back with its preview where it was. The browser's storage may be switched off. */
  #leaveOnPurpose(): void {
    this.#isLeaving = true;
    const width = this.widthTargets.find(({ checked }) => checked)?.value;
    try {
      sessionStorage.setItem(VIEW_KEY, JSON.stringify({ place: this.#screen.place, width }));
    } catch {}
  }

  #restoreView(): void {
    let view = {
      place: this.#screen.place,
      width: matchMedia("(width < 56rem)").matches ? "phone" : "desktop",
    };
    try {
      view = JSON.parse(sessionStorage.getItem(VIEW_KEY) ?? "null") ?? view;
      sessionStorage.removeItem(VIEW_KEY);
    } catch {}
    this.#screen.place = view.place;
    for (const choice of this.widthTargets) choice.checked = choice.value === view.width;
  }
}

/** Gives why, if there is no answer. */
async function post(url: string, body: URLSearchParams): Promise<Answer | string> {
  try {
    const headers = { accept: "application/json" };
    const response = await fetch(url, { method: "POST", body, headers, signal: AbortSignal.timeout(20_000) });
    const answer = await response.json();
    return response.ok ? answer : answer.error;
  } catch {
    return "The server cannot be reached. Your choices are still here.";
  }
}
