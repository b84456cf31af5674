import type { Node } from "@tiptap/pm/model";
import { Plugin } from "@tiptap/pm/state";
import { Decoration, DecorationSet, type EditorView } from "@tiptap/pm/view";
import { fenceNamed } from "../../../../src/markdown/fences.ts";
import { fenced } from "../../../../src/markdown/spelling.ts";
import type { Fragments } from "./fragments.ts";

const TYPING_PAUSE = 300;

/** Colours code as the server will, so the browser loads no grammars. Until it answers, old colours move along. */
export function codeColours(fragments: Fragments): Plugin<DecorationSet> {
  const rendered = new WeakMap<Node, Promise<Element | undefined>>();
  let painted = { code: [] as Node[], spans: 0 };
  const spansIn = (view: EditorView) => plugin.getState(view.state)?.find().length ?? 0;

  async function paint(view: EditorView): Promise<void> {
    const { doc } = view.state;
    const blocks: { node: Node; at: number }[] = [];
    doc.descendants((node, at) => {
      const { language } = node.attrs;
      if (!language || fenceNamed(language)?.source) return !node.isTextblock;
      blocks.push({ node, at });
      return false;
    });
    // Typing elsewhere changes no colour. A block that was moved is the same node, but has lost its spans.
    const isSame = blocks.every(({ node }, index) => node === painted.code[index]);
    if (isSame && blocks.length === painted.code.length && spansIn(view) === painted.spans) return;
    const spans = await Promise.all(
      blocks.map(async ({ node, at }) => {
        const html = rendered.get(node) ?? fragments.render(fenced(node.attrs.language, node.textContent));
        rendered.set(node, html);
        return colours((await html)?.querySelector("code"), at + 1);
      }),
    );
    if (view.isDestroyed || view.state.doc !== doc) return;
    view.dispatch(view.state.tr.setMeta(plugin, DecorationSet.create(doc, spans.flat())));
    painted = { code: blocks.map(({ node }) => node), spans: spansIn(view) };
  }

  const plugin: Plugin<DecorationSet> = new Plugin({
    state: {
      init: () => DecorationSet.empty,
      apply: (tr, old) => tr.getMeta(plugin) ?? old.map(tr.mapping, tr.doc),
    },
    props: { decorations: (state) => plugin.getState(state) },
    view() {
      let waiting = 0;
      return {
        update(view, before) {
          if (view.state.doc === before.doc) return;
          clearTimeout(waiting);
          waiting = setTimeout(() => paint(view), TYPING_PAUSE);
        },
      };
    },
  });
  return plugin;
}

function colours(parent: Element | null | undefined, start: number): Decoration[] {
  let end = start;
  return [...(parent?.childNodes ?? [])].flatMap((child) => {
    const from = end;
    end += child.textContent?.length ?? 0;
    if (!(child instanceof Element)) return [];
    return [Decoration.inline(from, end, { class: child.className }), ...colours(child, from)];
  });
}
