// Opens every post of the real blogs in the visual mode, and types into one block at a time. An edit is exact if no
// other byte changes. The rest are mostly links such as `[text]`, which must become `[new text][text]`.
import { describe, expect, test } from "vitest";
import { createParser } from "../../src/markdown/syntax.ts";
import { openText, schema } from "../../test/editor/manuscript.ts";
import { bodies, MARKDOWN_SETS } from "./markdown-posts.ts";

const TYPED = "Qzq";
const parser = createParser();
const rendered = (text) => parser.render(text).replace(/\s+/g, " ");

/** A place between two letters, near the middle of a block, where typing changes no address or markup. */
function placeToType(block, offset) {
  const places = [];
  block.descendants((node, at) => {
    if (!node.isText || node.marks.some(({ attrs }) => attrs.bare || attrs.href?.endsWith(node.text))) return;
    for (const { index } of node.text.matchAll(/(?<=\p{L})\p{L}/gu)) places.push(offset + 1 + at + index);
  });
  return places[places.length >> 1];
}

describe.each(MARKDOWN_SETS)("%s", (set) => {
  const posts = bodies(set).map((post) => ({ ...post, ...openText(post.text) }));

  test("opening and saving changes no byte", () => {
    expect(posts.length).toBeGreaterThan(0);
    for (const { path, text, manuscript, doc } of posts) {
      doc.check();
      expect(manuscript.write(doc), path).toBe(text);
      // Undo brings back equal nodes, not the same ones.
      expect(manuscript.write(schema.nodeFromJSON(doc.toJSON())), path).toBe(text);
    }
  });

  test("few blocks are raw", () => {
    const blocks = posts.flatMap(({ doc }) => doc.children);
    const raw = blocks.filter(({ attrs }) => attrs.kind === "raw").map((block) => block.textContent);
    const definitions = raw.filter((text) => /^\s*\[[^^][^\]]*\]:/.test(text));
    const html = raw.filter((text) => /^\s*</.test(text));
    const other = raw.length - definitions.length - html.length;
    console.log(
      `${set}: ${posts.length} posts, ${blocks.length} blocks, ${raw.length} raw (${definitions.length} link definitions, ${html.length} HTML, ${other} other)`,
    );
    expect(other / blocks.length).toBeLessThan(0.01);
  });

  test("typing in any block leaves the others' bytes, and changes the page by what was typed", () => {
    let edits = 0;
    let exact = 0;
    for (const { path, text, doc, edit, manuscript } of posts) {
      const spans = manuscript.reader.open(text);
      doc.forEach((block, offset, index) => {
        const at = block.attrs.kind === "raw" ? undefined : placeToType(block, offset);
        if (at === undefined) return;
        const saved = edit((tr) => tr.insertText(TYPED, at));
        const { from, to } = spans[index];
        const where = `${path}, block ${index}`;
        expect(saved.startsWith(text.slice(0, from)) && saved.endsWith(text.slice(to)), where).toBe(true);
        const [before, after] = saved.split(TYPED);
        expect(after, where).toBeDefined();
        edits += 1;
        if (before + after === text) exact += 1;
        else expect(rendered(saved).replaceAll(TYPED, ""), where).toBe(rendered(text));
      });
    }
    console.log(`${set}: ${exact} of ${edits} edits changed no byte but those typed`);
    expect(exact / edits).toBeGreaterThan(0.98);
  });
});
