import type { Token } from "markdown-it";
import { languageOf } from "./blocks/fence-text.ts";
import { DRAWINGS } from "./blocks/fenced.ts";
import { checkbox } from "./blocks/task.ts";
import type { Context, Draw } from "./context.ts";
import { escapeHtml } from "./escape.ts";
import { FENCE_NAMES, FENCES, fenceNamed } from "./fences.ts";

interface Block {
  /** What warnings call it. */
  name: string;
  load: () => Draw | Promise<Draw>;
}

/** A block is loaded when a text first uses it. */
function block(name: string, load: Block["load"]): Block {
  let loading: Draw | Promise<Draw> | undefined;
  return { name, load: () => (loading ??= load()) };
}

const CODE = block("code", async () => (await import("./blocks/code.ts")).code);
const INLINE_MATH = block(FENCES.math.noun, async () => (await import("./blocks/math.ts")).inlineMath);
const DISPLAY_MATH = block(FENCES.math.noun, DRAWINGS.math);
const FENCED = new Map<string, Block>(
  FENCE_NAMES.map((name) => [name, block(FENCES[name].noun, DRAWINGS[name])]),
);

/** The types of token whose HTML comes from `draw`, and is trusted by the cleaner. */
export const DRAWN = new Set(["fence", "math_block", "math_inline", "checkbox"]);

export async function draw(token: Token, context: Context): Promise<string> {
  if (token.type === "checkbox") return checkbox(token);
  const language = languageOf(token.info);
  const { name, load } = blockFor(token, language);
  // Outside the `try`: a library that does not load is the server's fault, not the writer's.
  const drawBlock = await load();
  try {
    const html = await drawBlock(token.content, context, language);
    return token.block ? `${html}\n` : html;
  } catch (error) {
    const reason = (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").trim();
    context.warnings.add(
      `The ${name} “${excerpt(token.content, 40)}” is shown as its source. ${excerpt(reason, 200)}`,
    );
    if (fenceNamed(language)?.wasCode)
      return `${await (await CODE.load())(token.content, context, language)}\n`;
    const source = escapeHtml(token.content);
    return token.block
      ? `<pre class="fault"><code>${source}</code></pre>\n`
      : `<code class="fault">${source}</code>`;
  }
}

function blockFor(token: Token, language: string): Block {
  if (token.type === "fence") return FENCED.get(language) ?? CODE;
  return token.markup === "$$" ? DISPLAY_MATH : INLINE_MATH;
}

function excerpt(text: string, length: number): string {
  const characters = [
    ...text
      .slice(0, length * 4)
      .replace(/\s+/g, " ")
      .trim(),
  ];
  return characters.slice(0, length).join("") + (characters.length > length ? "…" : "");
}
