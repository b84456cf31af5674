import { toHTML } from "@portabletext/to-html";
import { expect, test } from "vitest";
import { tooManyValues } from "../../src/web/request-limits.ts";
import { read as readExport } from "../../test/import/sources.ts";
import { block, partsIn, published, read, seen, write } from "../../test/markdown/portable-text/convert.ts";
import { setsOf } from "./blog-sets.ts";
import { bodies, MARKDOWN_SETS } from "./markdown-posts.ts";

/** Most posts differ only in where their lines are broken, which is quicker to see than all else. */
const unwrapped = (html) => html.replace(/(<pre.*?<\/pre>)|\n/gs, (_, code) => code ?? " ");

async function roundTrip(name, posts) {
  const counts = { blocks: 0, markdown: 0, html: 0, list: 0, blockquote: 0 };
  for (const [index, { path, text }] of posts.entries()) {
    const blocks = read(text);
    expect(tooManyValues(JSON.stringify(blocks)), path).toBeUndefined();
    // Written as a new entry, so nothing comes from the stored text.
    const [before, after] = [await published(text), await published(write(blocks))];
    if (unwrapped(after) !== unwrapped(before)) expect.soft(seen(after), path).toBe(seen(before));

    if (index % 5 === 0) {
      const added = write([block("New"), ...blocks], text);
      expect.soft(added.replace("New", "").trim(), path).toBe(text.trim());
    }

    toHTML(blocks, {
      onMissingComponent: (_, { nodeType, type }) => {
        if (nodeType !== "block") expect(type, path).toMatch(/^(task|sup|sub|kbd|highlight)$/);
      },
    });
    counts.blocks += blocks.length;
    for (const { _type } of blocks) if (_type in counts) counts[_type] += 1;
    expect(
      partsIn(blocks).every(({ _key }) => _key),
      path,
    ).toBe(true);
  }
  console.log(`${name}: ${posts.length} posts`, counts);
  expect(counts.blocks).toBeGreaterThan(0);
  expect(counts.markdown / counts.blocks).toBeLessThan(0.01);
}

test.each(MARKDOWN_SETS)("%s is published the same after a trip through Portable Text", (set) =>
  roundTrip(set, bodies(set)),
);

test("so is what an import makes of WordPress, Blogger and Ghost", async () => {
  const posts = [];
  for (const { path } of ["wp-", "blogger-", "ghost-"].flatMap(setsOf)) {
    const { entries } = await readExport(path);
    posts.push(...entries.map(({ key, body }) => ({ path: `${path}: ${key}`, text: body })));
  }
  await roundTrip("imported", posts);
});
