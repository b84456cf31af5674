// The writing desk is a plain form whose text is a textarea of Markdown. Two bundles improve it: `entry/` saves and
// publishes, and `editor/` edits. Neither imports the other: they meet at the textarea, and in events.
// A script that sets the textarea's value must then dispatch `editor:load`.
// Each mode is a surface: `visual/` on Tiptap and `source/` on CodeMirror. The hidden one is out of date, and must
// not be edited. `document/` turns Markdown into the visual mode's document and back, and needs no browser.
import { Controller } from "@hotwired/stimulus";
import type { MediaItem } from "../media/item.ts";
import { type BlockAction, FORMAT_NAMES, freeFootnoteLabel } from "./blocks.ts";
import { lazyText } from "./lazy-text.ts";
import { loadMode, MODES, type Mode, ModeChoice } from "./modes.ts";
import { takeIncoming } from "./paste/paste-and-drop.ts";
import type { Host, Surface } from "./surface.ts";
import { plusButton } from "./tools/block-menu.ts";
import { followKeyboard } from "./tools/keyboard.ts";
import { Toolbar, toolButton } from "./tools/toolbar.ts";
import { Uploads } from "./uploads/uploads.ts";
import { countWords } from "./word-count.ts";

/** Safari has no idle callback. */
const whenIdle = (work: () => void) =>
  "requestIdleCallback" in window ? requestIdleCallback(work, { timeout: 2000 }) : setTimeout(work, 500);

const NOT_LOADED =
  "That mode could not be loaded. Write on here: it opens when the connection is back. If it does not, save and reload.";
const COUNTING_PAUSE = 500;

/** Puts a surface in the textarea's place. The textarea stays the truth, and is current whenever it is read. */
export class EditorController extends Controller<HTMLElement> {
  static override targets = [
    "text",
    "label",
    "foot",
    "note",
    "toolbar",
    "mode",
    "surfaces",
    "uploads",
    "count",
  ];
  static override values = { base: String, siteUrl: String, user: String, mode: String };
  declare readonly textTarget: HTMLTextAreaElement;
  declare readonly labelTarget: HTMLElement;
  declare readonly footTarget: HTMLElement;
  declare readonly noteTarget: HTMLElement;
  declare readonly toolbarTarget: HTMLElement;
  declare readonly modeTargets: HTMLButtonElement[];
  declare readonly surfacesTarget: HTMLElement;
  declare readonly countTarget: HTMLElement;
  declare readonly baseValue: string;
  declare readonly siteUrlValue: string;
  declare readonly userValue: string;
  declare readonly modeValue: Mode;

  private readonly surfaces = new Map<string, Surface>();
  private readonly connected = new AbortController();
  declare private choice: ModeChoice;
  declare private wanted: Mode;
  private surface?: Surface;
  private toolbar?: Toolbar;
  private counting = 0;
  declare private uploads: Uploads;
  declare private changed: Host["changed"];

  override connect(): void {
    this.changed = lazyText(this.textTarget);
    this.toolbar = this.buildToolbar();
    followKeyboard(this.toolbarTarget, this.surfacesTarget, this.connected.signal);
    this.uploads = new Uploads(this.baseValue, this.textTarget, (standIn, item) =>
      this.settle(standIn, item),
    );
    takeIncoming(this.surfacesTarget, () => this.surface, this.uploads);
    this.footTarget.hidden = false;
    this.count();
    this.choice = new ModeChoice(this.userValue);
    void this.open(this.choice.waiting ?? this.modeValue).then(() => whenIdle(() => this.catchUp()));
  }

  override disconnect(): void {
    this.connected.abort();
  }

  /** Does what needs the connection while there is one, so that modes can be switched without it. */
  catchUp(): void {
    this.choice.keep();
    for (const mode of MODES) loadMode[mode]().catch(() => {});
    if (this.element.dataset.mode !== this.wanted) void this.open(this.wanted);
  }

  choose({ currentTarget }: Event): void {
    const mode = (currentTarget as HTMLButtonElement).value as Mode;
    this.choice.keep(mode);
    void this.open(mode);
  }

  /** A surface's code has arrived and its controller has connected. */
  adopt({ detail: surface }: CustomEvent<Surface>): void {
    this.surfaces.set(surface.identifier, surface);
    this.reveal();
  }

  load(): void {
    this.surface?.show(this.uploads.shown, this.host);
    this.count();
  }

  count(): void {
    clearTimeout(this.counting);
    this.counting = setTimeout(() => {
      const words = countWords(this.textTarget.value);
      this.countTarget.textContent = `${words.toLocaleString("en")} ${words === 1 ? "word" : "words"}`;
    }, COUNTING_PAUSE);
  }

  focus(): void {
    (this.surface ?? this.textTarget).focus();
  }

  note({ detail }: CustomEvent<string>): void {
    this.noteTarget.textContent = detail;
  }

  dismiss(): void {
    this.noteTarget.textContent = "";
    this.focus();
  }

  insertChosen({ detail }: CustomEvent<BlockAction>): void {
    void this.run(detail);
  }

  private async run(action: BlockAction): Promise<void> {
    const { surface } = this;
    if (!surface) return;
    surface.focus();
    if ("format" in action) surface.toggle(action.format);
    else if ("snippet" in action) surface.insert(action.snippet);
    else if ("footnote" in action) surface.addFootnote(freeFootnoteLabel(this.textTarget.value));
    else {
      const snippet = await this.uploads.pick(action.media);
      surface.focus();
      if (snippet) surface.insert(snippet);
    }
  }

  private settle(standIn: string, item?: MediaItem): void {
    this.surface?.settle(standIn, item);
    // In a block that is kept as written it is mere text to the surface, and must reach the saved text all the same.
    const { shown } = this.uploads;
    if (item && shown.includes(standIn)) this.host.changed(() => shown);
  }

  /** The bar of the Markdown mode, and of both modes on a phone. */
  private buildToolbar(): Toolbar {
    const run = (action: BlockAction) => this.run(action);
    const tools = [
      plusButton(run, () => this.focus()),
      toolButton("image", "Image", () => run({ media: "image" })),
      ...FORMAT_NAMES,
      toolButton("redo", "Redo", () => this.surface?.redo()),
      toolButton("undo", "Undo", () => this.surface?.undo()),
    ];
    return new Toolbar(this.toolbarTarget, tools, {
      toggle: (format) => run({ format }),
      isActive: (format) => this.surface?.isActive(format) ?? false,
      focus: () => this.focus(),
    });
  }

  private async open(mode: Mode): Promise<void> {
    this.wanted = mode;
    const controller = await loadMode[mode]().catch(() => undefined);
    if (mode !== this.wanted) return;
    if (!controller) this.noteTarget.textContent = NOT_LOADED;
    else if (this.surfaces.has(`${mode}-editor`)) this.reveal();
    else this.application.register(`${mode}-editor`, controller);
  }

  private reveal(): void {
    const surface = this.surfaces.get(`${this.wanted}-editor`);
    if (!surface) return;
    const takesFocus = this.surface !== undefined || document.activeElement === this.textTarget;
    const whereabouts = this.surface === surface ? undefined : this.surface?.whereabouts;
    this.surface = surface;
    if (this.noteTarget.textContent === NOT_LOADED) this.noteTarget.textContent = "";
    surface.show(this.uploads.shown, this.host);
    for (const other of this.surfaces.values()) other.element.hidden = other !== surface;
    for (const choice of this.modeTargets) choice.ariaPressed = String(choice.value === this.wanted);
    this.element.dataset.mode = this.wanted;
    this.textTarget.hidden = this.labelTarget.hidden = true;
    if (takesFocus) surface.focus();
    if (whereabouts) surface.whereabouts = whereabouts;
  }

  private get host(): Host {
    return {
      base: this.baseValue,
      siteUrl: this.siteUrlValue,
      uploads: this.uploads,
      moved: () => this.toolbar?.mark(),
      changed: (write) => this.changed(() => this.uploads.stored(write())),
    };
  }
}
