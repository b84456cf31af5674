import { Editor } from "@tiptap/core";
import { Focus, Placeholder } from "@tiptap/extensions";
import { Fragment, type Node, Slice } from "@tiptap/pm/model";
import { EditorState, NodeSelection, Selection, TextSelection, type Transaction } from "@tiptap/pm/state";
import type { EditorView } from "@tiptap/pm/view";
import { isComposing } from "../../dom/keys.ts";
import type { MediaItem } from "../../media/item.ts";
import type { BlockAction, Format, Snippet } from "../blocks.ts";
import { Manuscript } from "../document/manuscript.ts";
import { documentExtensions } from "../document/schema.ts";
import { type Host, SCROLL_MARGIN, type Span, Surface } from "../surface.ts";
import { cards, open } from "./cards/index.ts";
import { directions } from "./directions.ts";
import { edges } from "./edges.ts";
import { floatingTools } from "./floating-tools.ts";
import { formatting, isActive, toggle } from "./formatting.ts";
import { markdownPaste } from "./markdown-paste.ts";
import { slashMenu } from "./slash-menu.ts";
import { tableTools } from "./table-tools.ts";
import { typedAddress } from "./typed-address.ts";
import { typedMath } from "./typed-math.ts";
import { gapNear, settleUpload } from "./uploads.ts";

const LONG_PASTE = 1000;

/** The text as it will look, in Tiptap. */
export class VisualController extends Surface {
  declare private editor: Editor;
  declare private base: string;
  declare private manuscript: Manuscript;

  override disconnect(): void {
    this.editor?.destroy();
  }

  show(text: string, host: Host): void {
    if (this.editor && text === this.write()) return;
    this.editor ??= this.start(host);
    const { schema, view } = this.editor;
    this.held.clear();
    this.manuscript = new Manuscript(schema, text);
    const { doc } = this.manuscript;
    view.updateState(EditorState.create({ doc, plugins: view.state.plugins }));
    // Any transaction adds an empty last line, so there is always text for the cursor to start in.
    view.dispatch(view.state.tr.setMeta("addToHistory", false).setMeta("preventUpdate", true));
    const start = Selection.findFrom(view.state.doc.resolve(0), 1, true);
    if (start) view.dispatch(view.state.tr.setSelection(start));
  }

  focus(): void {
    this.editor.view.focus();
  }

  toggle(format: Format): void {
    toggle(this.editor, format, this.base);
  }

  undo(): void {
    this.editor.commands.undo();
  }

  redo(): void {
    this.editor.commands.redo();
  }

  isActive(format: Format): boolean {
    return isActive(this.editor, format);
  }

  addFootnote(label: string): void {
    const { schema, state, view } = this.editor;
    const tr = state.tr.insert(state.selection.to, schema.node("footnoteMark", { label }));
    const { content, lastChild } = tr.doc;
    const end = content.size - (lastChild?.type.name === "paragraph" && lastChild.childCount === 0 ? 2 : 0);
    tr.insert(end, schema.node("footnote", { label }, schema.node("paragraph")));
    view.dispatch(tr.setSelection(Selection.near(tr.doc.resolve(end))).scrollIntoView());
  }

  get cursor(): number {
    const { doc, selection } = this.editor.state;
    return this.manuscript.placeNear(doc, "position", selection.from).offset;
  }

  set cursor(offset: number) {
    const { doc, tr } = this.editor.state;
    const $at = doc.resolve(this.manuscript.placeNear(doc, "offset", offset).position);
    // In text only: the next key would replace a selected picture.
    const selection = Selection.findFrom($at, 1, true);
    if (selection) this.editor.view.dispatch(tr.setSelection(selection));
  }

  protected get cursorTop(): number {
    return this.editor.view.coordsAtPos(this.editor.state.selection.from).top;
  }

  protected scrollToCursor(): void {
    this.editor.commands.scrollIntoView();
  }

  gapAt(point: { x: number; y: number }): Span {
    const at = gapNear(this.editor.view, point);
    return { from: at, to: at };
  }

  takesPaste(html: string): boolean {
    return html.includes("data-pm-slice") || this.editor.isActive("codeBlock");
  }

  settle(standIn: string, item: MediaItem | undefined): void {
    settleUpload(this.editor.view, standIn, item, (span, snippet) => this.replace(span, snippet));
  }

  protected get selection(): Span {
    const { selection } = this.editor.state;
    // A selected card is not replaced: the new thing follows it.
    return selection instanceof NodeSelection ? { from: selection.to, to: selection.to } : selection;
  }

  protected replace(span: Span, { markdown, inline, sample, notes }: Snippet): number {
    const { state, view } = this.editor;
    const { tr } = state;
    const atCursor = span.to === this.selection.to;
    const { reader } = this.manuscript;
    const footnotes = notes ? this.blocksOf(notes) : [];
    for (const { attrs } of footnotes) reader.defineFootnote(attrs.label);
    const phrase = inline ? reader.readPhrase(markdown) : null;
    const placed = phrase
      ? { from: span.from, to: tr.replaceWith(span.from, span.to, phrase).mapping.map(span.to) }
      : placeBlocks(tr, span, notes ? reader.read(markdown) : this.blocksOf(markdown));
    if (atCursor) selectSample(tr, placed, sample);
    if (notes) tr.insert(endOfText(tr), footnotes);
    view.dispatch(tr);
    if (phrase) renewCursor(view);
    const { selection } = view.state;
    if (sample && selection instanceof NodeSelection) open(view, selection.node, selection.from);
    return atCursor ? selection.to : placed.to;
  }

  private blocksOf(markdown: string) {
    return [...new Manuscript(this.editor.schema, markdown).doc.children];
  }

  private write(): string {
    return this.manuscript.write(this.editor.state.doc);
  }

  private start(host: Host): Editor {
    this.base = host.base;
    const run = (action: BlockAction) => this.dispatch("insert", { prefix: "editor", detail: action });
    const editor = new Editor({
      element: this.element,
      injectCSS: false,
      enablePasteRules: false,
      extensions: [
        ...documentExtensions,
        formatting.configure({ base: host.base }),
        typedAddress,
        typedMath,
        directions(this.direction),
        cards(host),
        slashMenu(run),
        markdownPaste(
          (text) => this.blocksOf(text),
          (text) => this.manuscript.reader.readPhrase(text),
        ),
        edges,
        Focus,
        Placeholder.configure({ placeholder: "Write, or type / for pictures and more" }),
      ],
      editorProps: {
        attributes: {
          class: "editor-prose",
          role: "textbox",
          "aria-label": "Text",
          "aria-multiline": "true",
        },
        // The Enter that ends a composition does nothing else.
        handleKeyDown: (_view, event) => event.key === "Enter" && isComposing(event),
        scrollMargin: SCROLL_MARGIN,
        scrollThreshold: SCROLL_MARGIN,
      },
      onTransaction: ({ transaction, appendedTransactions }) => {
        for (const { mapping } of [transaction, ...appendedTransactions])
          this.follow((at, side) => mapping.map(at, side));
        if (transaction.getMeta("paste")) renewCursor(editor.view);
        host.moved();
      },
      onUpdate: ({ transaction: { before, doc } }) => {
        // Blocks are slow to write for the first time. That wait belongs to the paste, not to a key after it.
        if (doc.content.size - before.content.size > LONG_PASTE) this.write();
        host.changed(() => this.write());
      },
    });
    this.element.append(tableTools(editor), ...floatingTools(editor, host.siteUrl, run));
    return editor;
  }
}

/** After words are put before the start of a line, Chrome reports the right cursor but types at the old one. */
function renewCursor(view: EditorView): void {
  if (!view.hasFocus()) return;
  getSelection()?.removeAllRanges();
  view.focus();
}

/** Where pasted footnotes go: before the empty last line, unless the cursor is in it. */
function endOfText({ doc: { content, lastChild }, selection }: Transaction): number {
  const isSpare = lastChild?.type.name === "paragraph" && lastChild.childCount === 0;
  return content.size - (isSpare && selection.to < content.size - 1 ? 2 : 0);
}

/** Puts blocks in place of `span`, and tells what they now cover. */
function placeBlocks(tr: Transaction, { from, to }: Span, blocks: Node[]): Span {
  const $from = tr.doc.resolve(from);
  const slice = new Slice(Fragment.from(blocks), 0, 0);
  const steps = tr.steps.length;
  // Neither a table nor code can hold a block, so it goes after them.
  let depth = 1;
  while (depth <= $from.depth && !/^(table|codeBlock)$/.test($from.node(depth).type.name)) depth += 1;
  if (depth <= $from.depth) tr.insert($from.after(depth), blocks);
  else tr.replaceRange(from, to, slice);
  let placed = { from, to };
  tr.mapping.maps[steps]?.forEach((_from, _to, start, end) => {
    placed = { from: start, to: end };
  });
  return placed;
}

/** Selects `sample` within `span`; without one, the cursor goes to where typing can go on. */
function selectSample(tr: Transaction, { from, to }: Span, sample?: string): void {
  let found: Selection | undefined;
  tr.doc.nodesBetween(from, to, (node, at) => {
    if (!sample || found) return;
    const start = node.text?.indexOf(sample) ?? -1;
    if (start >= 0) found = TextSelection.create(tr.doc, at + start, at + start + sample.length);
    else if (node.attrs.source === sample) found = NodeSelection.create(tr.doc, at);
  });
  const $end = tr.doc.resolve(to);
  if (!found && !$end.parent.isTextblock && $end.nodeBefore?.type.name !== "paragraph") {
    const next = $end.nodeAfter;
    if (next?.type.name !== "paragraph" || next.content.size > 0)
      tr.insert(to, tr.doc.type.schema.node("paragraph"));
    found = TextSelection.near(tr.doc.resolve(to));
  }
  tr.setSelection(found ?? Selection.near($end, -1)).scrollIntoView();
}
