import { defaultKeymap, history, historyKeymap, redo, undo } from "@codemirror/commands";
import { markdown, markdownLanguage } from "@codemirror/lang-markdown";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, Prec, type TransactionSpec } from "@codemirror/state";
import { type Command, dropCursor, EditorView, keymap, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { isComposing } from "../../dom/keys.ts";
import type { MediaItem } from "../../media/item.ts";
import type { Snippet } from "../blocks.ts";
import { FORMAT_NAMES, FORMATS, type Format } from "../blocks.ts";
import { type Host, SCROLL_MARGIN, type Span, Surface } from "../surface.ts";
import { enclosing, isActive, place, toggle } from "./commands.ts";
import { directions } from "./directions.ts";
import { editLink } from "./link.ts";
import { leave, nest } from "./lists.ts";
import { settleUpload, uploadsInPlace } from "./uploads.ts";
import { videoAddresses } from "./video-address.ts";

/** Markup recedes and the writer's words stand out. The colours are in source.css. */
const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.heading1, tags.heading2], class: "md-heading md-large" },
    { tag: [tags.heading, tags.strong], class: "md-heading" },
    { tag: tags.emphasis, class: "md-emphasis" },
    { tag: tags.strikethrough, class: "md-strike" },
    { tag: tags.monospace, class: "md-code" },
    { tag: [tags.link, tags.tagName], class: "md-link" },
    {
      tag: [tags.processingInstruction, tags.url, tags.labelName, tags.contentSeparator, tags.comment],
      class: "md-markup",
    },
  ]),
);

/** A key's command. Where `change` gives null, the key does what it otherwise would. */
const editing =
  (change: (state: EditorState) => TransactionSpec | null): Command =>
  (view) => {
    const spec = change(view.state);
    if (spec) view.dispatch(spec, { scrollIntoView: true, userEvent: "input" });
    return spec !== null;
  };

/** These come before the keys of Markdown itself. */
const keys = Prec.highest([
  // The Enter that ends a composition does nothing else.
  EditorView.domEventHandlers({ keydown: (event) => event.key === "Enter" && isComposing(event) }),
  keymap.of([
    { key: "Enter", run: editing(leave) },
    { key: "Tab", run: editing((state) => nest(state, 1)), shift: editing((state) => nest(state, -1)) },
  ]),
  // Escape lets the next Tab leave, also when it is taken to drop a selection, and however long Tab takes to follow.
  EditorView.domEventObservers({
    keyup: ({ key }, view) => {
      if (key === "Escape") view.setTabFocusMode(Number.POSITIVE_INFINITY);
    },
  }),
]);

/** The Markdown itself, in CodeMirror. */
export class SourceController extends Surface {
  private readonly view = new EditorView({ parent: this.element });
  private started = false;
  declare private base: string;

  override disconnect(): void {
    this.view.destroy();
  }

  show(text: string, host: Host): void {
    if (this.started && text === this.view.state.doc.toString()) return;
    this.started = true;
    this.base = host.base;
    this.held.clear();
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions(host) }));
  }

  focus(): void {
    this.view.focus();
  }

  toggle(format: Format): void {
    if (format === "link") void editLink(this.view, this.base);
    else this.edit(toggle(this.view.state, format));
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  isActive(format: Format): boolean {
    return isActive(this.view.state, format);
  }

  addFootnote(label: string): void {
    const { to } = this.selection;
    this.edit({ changes: { from: to, insert: `[^${label}]` } });
    const { length } = this.view.state.doc;
    const { changes, selection } = place(
      this.view.state,
      { from: length, to: length },
      { markdown: `[^${label}]: Note`, sample: "Note" },
    );
    this.edit({ changes: { ...changes, insert: changes.insert.trimEnd() }, selection });
  }

  get cursor(): number {
    return this.selection.from;
  }

  set cursor(offset: number) {
    this.view.dispatch({ selection: { anchor: Math.min(offset, this.view.state.doc.length) } });
  }

  protected get cursorTop(): number | undefined {
    return this.view.coordsAtPos(this.cursor)?.top;
  }

  protected scrollToCursor(): void {
    this.view.dispatch({ scrollIntoView: true });
  }

  gapAt(point: { x: number; y: number }): Span {
    const { to } = this.view.state.doc.lineAt(this.view.posAtCoords(point, false));
    return { from: to, to };
  }

  takesPaste(): boolean {
    return enclosing(this.view.state, "FencedCode", "CodeBlock", "InlineCode", "URL") !== null;
  }

  settle(standIn: string, item: MediaItem | undefined): void {
    settleUpload(this.view, standIn, item);
  }

  protected get selection(): Span {
    return this.view.state.selection.main;
  }

  protected replace(span: Span, snippet: Snippet): number {
    const { changes: placed, selection, end } = place(this.view.state, span, snippet);
    const notes = snippet.notes ? { from: this.view.state.doc.length, insert: `\n\n${snippet.notes}` } : [];
    const changes = [placed, notes];
    if (span.to === this.selection.to) this.edit({ changes, selection });
    else this.view.dispatch({ changes });
    return end;
  }

  private edit(change: TransactionSpec): void {
    this.view.dispatch(change, { scrollIntoView: true, userEvent: "input" });
  }

  private extensions(host: Host) {
    const shortcuts = FORMAT_NAMES.map((format) => ({
      key: FORMATS[format].key,
      run: () => {
        this.toggle(format);
        return true;
      },
    }));
    return [
      videoAddresses,
      markdown({ base: markdownLanguage, completeHTMLTags: false }),
      keys,
      directions(this.direction),
      highlighting,
      history(),
      dropCursor(),
      uploadsInPlace(host.uploads),
      placeholder("Write in Markdown, or paste, or drop a picture…"),
      keymap.of([...shortcuts, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.lineWrapping,
      EditorView.scrollMargins.of(() => SCROLL_MARGIN),
      EditorView.contentAttributes.of({
        "aria-label": "Text",
        spellcheck: "true",
        autocapitalize: "sentences",
      }),
      EditorView.updateListener.of(({ docChanged, changes, state }) => {
        if (docChanged) {
          this.follow((position, side) => changes.mapPos(position, side));
          host.changed(() => state.doc.toString());
        }
        host.moved();
      }),
    ];
  }
}
