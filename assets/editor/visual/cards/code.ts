import type { Node } from "@tiptap/pm/model";
import { FENCES, fenceNamed } from "../../../../src/markdown/fences.ts";
import { fenced } from "../../../../src/markdown/spelling.ts";
import { element } from "../../../dom/element.ts";
import { Frame, render } from "../../rendering.ts";
import { Card, type CardContext, controls } from "./card.ts";
import { typeset } from "./fragments.ts";

const TYPING_PAUSE = 300;
const LABELS: Record<string, string> = { math: FENCES.math.source.label, raw: "Kept as written" };

/** A formula is typeset in the page, and any other block with a source of its own is `framed`. */
function kindOf({ attrs }: Node): "code" | "math" | "framed" | "raw" {
  if (!fenceNamed(attrs.language)?.source) return attrs.kind;
  return attrs.language === "math" ? "math" : "framed";
}

const labelOf = ({ attrs }: Node) => fenceNamed(attrs.language)?.source?.label ?? LABELS[attrs.kind] ?? "";

/** Text that is edited as it is stored. A formula or diagram is drawn below it, and hides it when left. */
export function codeBlock(context: CardContext): Card {
  const card = new Card(context, element("div", { class: "editor-code" }));
  const label = element("span");
  const language = card.field("language", "Language");
  const drawing = controls("editor-drawing");
  card.contentDOM = element("code");
  card.dom.append(
    element(
      "div",
      { class: "editor-code-source" },
      controls("editor-code-head", label, language),
      element("pre", { spellcheck: "false" }, card.contentDOM),
    ),
    drawing,
  );
  card.watch(labelOf, (text) => label.replaceChildren(text));
  card.watch(kindOf, (kind) => {
    card.dom.dataset.kind = kind;
    language.hidden = kind !== "code" && document.activeElement !== language;
  });

  let waiting = 0;
  const state = () => `${labelOf(card.node)}\n${card.node.textContent}`;
  card.watch(state, (wanted) => {
    clearTimeout(waiting);
    const update = async () => {
      const drawn = await draw(card.node, context);
      if (state() === wanted) drawing.replaceChildren(...(drawn ? [drawn] : []));
    };
    if (card.dom.isConnected) waiting = setTimeout(update, TYPING_PAUSE);
    else void update();
  });
  drawing.addEventListener("mousedown", (event) => {
    event.preventDefault();
    card.enterText();
  });
  return card;
}

async function draw(node: Node, { base, fragments }: CardContext): Promise<Element | null> {
  const source = node.textContent.trim();
  if (!source) return null;
  if (kindOf(node) === "math") return typeset(fragments, `$$\n${source.replace(/\n\s*\n/g, "\n")}\n$$`);
  if (kindOf(node) !== "framed") return null;
  const { language } = node.attrs;
  const { html } = await render(base, fenced(language, source)).catch(() => ({ html: "" }));
  // A faulty block comes back as its source, and so does one that only a script can draw.
  if (!html || html.startsWith("<pre")) return null;
  const frame = new Frame(base, fenceNamed(language)?.menu?.label ?? language);
  frame.element.tabIndex = -1;
  frame.show(html);
  return frame.element;
}
