import { toast } from "../controllers/toasts.ts";
import { fill } from "../dom/form.ts";
import { field, isReleased, typedIn } from "./fields.ts";
import { formIn, moveTo, showRefused, showSaved, showStored } from "./refresh.ts";
import { autosave, editorPage, type Failure } from "./requests.ts";
import type { SaveState } from "./save-state.ts";
import { UnsentStore } from "./unsent.ts";

const PAUSE_MS = 1000;
/** How long steady typing may go unsent, and how soon a failed autosave is tried again. */
const LONGEST_MS = 5000;
/** How many earlier tabs the server lets one request name. */
const MAX_RECOVERED = 10;
const ORIGIN = ["guid", "version", "copy"] as const;

/** Gets one tab's form to the server, or else into the browser's storage. Requests go one at a time, numbered. */
export class Saver {
  readonly #tab = crypto.getRandomValues(new Uint32Array(3)).join("-");
  readonly #form: HTMLFormElement;
  readonly #state: SaveState;
  readonly #store: UnsentStore;
  #sequence = 0;
  #recovered: string[] = [];
  #queue = Promise.resolve();
  #queued = 0;
  /** The form as the server last got it. Undefined while that is unknown. */
  #received: string | undefined;
  /** A save went unanswered, so the entry may not stand as the page says. */
  #isInDoubt = false;
  #isTouched = false;
  #isAbandoned = false;
  #hasCopy: boolean;
  #pause: number | undefined;
  #deadline: number | undefined;

  constructor(form: HTMLFormElement, state: SaveState, owner: string) {
    this.#form = form;
    this.#state = state;
    this.#store = new UnsentStore(owner, this.#tab);
    this.#received = typedIn(form);
    this.#hasCopy = this.#origin.copy !== "";
  }

  get isUnsent(): boolean {
    return this.#lacks(typedIn(this.#form));
  }

  changed(): void {
    this.#isTouched = true;
    this.#isAbandoned = false;
    this.#state.saving();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.flush(), PAUSE_MS);
    this.#flushSoon();
  }

  resend(): void {
    this.#received = undefined;
    this.changed();
  }

  flush(): void {
    clearTimeout(this.#pause);
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
    this.#inTurn(() => this.#autosave());
  }

  /** `asked` is what the pressed button adds to the form: a status, or a newer version to replace. */
  save(asked: Record<string, string>): Promise<void> {
    // Read now: what is typed while this waits its turn was not meant to go with it.
    const typed = typedIn(this.#form);
    const savesDraft = asked.status === "draft" && !isReleased(this.#form);
    this.#state.saving();
    return this.#inTurn(async () => {
      if (savesDraft && this.#isInDoubt) await this.#autosave();
      // Behind a Publish that was slow or unanswered, saving a draft would unpublish it.
      if (savesDraft && (this.#isInDoubt || isReleased(this.#form))) await this.#autosave();
      else await this.#save(asked, typed);
    });
  }

  /** Shows what has become of the entry on the server. */
  refresh(): void {
    this.#inTurn(async () => {
      const { state } = this.#form.dataset;
      await this.#refresh();
      if (state === this.#form.dataset.state) return;
      // The words after "Draft" are not those after "Live".
      this.#state.saving();
      await this.#autosave();
    });
  }

  /** Puts in the form what an earlier tab could not send. True if there was any. */
  recover(): boolean {
    const unsent = this.#store.adopt(
      ({ guid, action }) => guid === this.#origin.guid || action === this.#action,
    );
    if (!unsent || unsent.typed === typedIn(this.#form)) {
      this.#store.clear();
      return false;
    }
    for (const name of ORIGIN) field(this.#form, name).value = unsent[name];
    fill(this.#form, unsent.typed);
    this.#recovered = unsent.requests;
    this.resend();
    return true;
  }

  /** Stops keeping the text, and gives the fields by which the server knows this tab's copy. */
  abandon(): URLSearchParams {
    this.#isTouched = false;
    this.#isAbandoned = true;
    this.#store.clear();
    return this.#numbered();
  }

  async #autosave(): Promise<void> {
    const typed = typedIn(this.#form);
    if (!this.#lacks(typed)) return this.#state.idle(this.#restingState);
    const answer = await autosave(this.#action, this.#request(typed, typed));
    if ("failure" in answer) return this.#fail(answer);
    const isFirst = answer.url !== this.#action;
    if (isFirst || location.search) moveTo(this.#form, answer.url);
    if (isFirst || this.#isInDoubt || answer.state !== this.#form.dataset.state) await this.#refresh();
    this.#hasCopy = answer.hasChanges;
    this.#acknowledge(typed, answer.isOvertaken);
  }

  async #refresh(): Promise<void> {
    const stored = await editorPage(this.#action);
    if ("failure" in stored) return;
    this.#isInDoubt = false;
    this.#hasCopy &&= field(formIn(stored.page), "copy").value !== "";
    showStored(this.#form, stored.page);
  }

  async #save(asked: Record<string, string>, typed: string): Promise<void> {
    const form = this.#form;
    // This replaces the server's working copy, which may hold later text.
    this.#received = undefined;
    const request = new URLSearchParams(this.#request(typed, typedIn(form)));
    for (const [name, value] of Object.entries(asked)) request.set(name, value);
    const answer = await editorPage(this.#action, String(request));
    this.#isInDoubt = "failure" in answer;
    if ("failure" in answer) {
      // A refusal is explained under the bar.
      if (answer.failure !== "refused")
        toast("That did not go through. Nothing is lost: try again.", { isError: true });
      return this.#fail(answer);
    }
    if (answer.status !== 200) {
      showRefused(form, answer.page);
      this.#isTouched = true;
      return this.#autosave().then(() => this.#state.refused());
    }
    const hasTypedOn = typedIn(form) !== typed;
    field(form, "version").value = answer.url.searchParams.get("saved") ?? "";
    field(form, "copy").value = "";
    moveTo(form, answer.url.pathname);
    showSaved(form, answer.page, typed);
    this.#hasCopy = false;
    this.#isTouched = hasTypedOn;
    this.#acknowledge(hasTypedOn ? typed : typedIn(form));
  }

  #acknowledge(typed: string, isOvertaken = false): void {
    this.#received = typed;
    const now = typedIn(this.#form);
    this.#stash(now);
    this.#state.settled(this.#restingState, isOvertaken);
    if (this.#lacks(now)) this.changed();
  }

  #fail(failure: Failure): void {
    // Leaving the page cuts off an autosave, which must not bring discarded text back.
    if (this.#isAbandoned) return;
    // The request may have arrived although its answer did not.
    this.#received = undefined;
    this.#isTouched = true;
    this.#state.failed(failure, this.#stash());
    if (failure.failure !== "refused") this.#flushSoon();
  }

  #lacks(typed: string): boolean {
    return this.#isTouched && typed !== this.#received;
  }

  /** True if the browser now has whatever the server lacks. A long form is slow to gather, so pass it if it is at hand. */
  #stash(typed = typedIn(this.#form)): boolean {
    if (!this.#lacks(typed)) return this.#store.clear();
    return this.#store.keep({
      ...this.#origin,
      action: this.#action,
      typed,
      requests: [...this.#recovered, `${this.#tab}:${this.#sequence}`].slice(-MAX_RECOVERED),
      time: Date.now(),
    });
  }

  #flushSoon(): void {
    this.#deadline ??= setTimeout(() => this.flush(), LONGEST_MS);
  }

  #inTurn(request: () => Promise<void>): Promise<void> {
    // A request stashes the form as it leaves, so only one that has to wait does it here.
    if (this.#queued++ > 0) this.#stash();
    this.#queue = this.#queue
      .then(request)
      .catch(reportError)
      .finally(() => this.#queued--);
    return this.#queue;
  }

  /** `newest` is the form as it is now, which the browser keeps until the answer comes. */
  #request(typed: string, newest: string): string {
    const numbered = this.#numbered();
    this.#stash(newest);
    return `${new URLSearchParams(this.#origin)}&${numbered}&${typed}`;
  }

  #numbered(): URLSearchParams {
    const fields = new URLSearchParams({ tab: this.#tab, sequence: String(++this.#sequence) });
    for (const request of this.#recovered) fields.append("recovered", request);
    return fields;
  }

  get #origin(): Record<(typeof ORIGIN)[number], string> {
    const value = (name: string): string => field(this.#form, name).value;
    return { guid: value("guid"), version: value("version"), copy: value("copy") };
  }

  get #action(): string {
    return this.#form.getAttribute("action") ?? "";
  }

  get #restingState(): "saved" | "kept" {
    return isReleased(this.#form) && this.#hasCopy ? "kept" : "saved";
  }
}
