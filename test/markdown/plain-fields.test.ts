import { build } from "esbuild";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { plainFields } from "../../scripts/plain-fields.mjs";

test("the bundled markdown-it makes the same tokens without its shim for class fields", async () => {
  const { outputFiles } = await build({
    stdin: { contents: 'export { default } from "markdown-it";', resolveDir: import.meta.dirname },
    plugins: [plainFields],
    bundle: true,
    format: "esm",
    write: false,
  });
  const source = outputFiles[0].text;
  expect(source).toContain("this.map = null");

  const Bundled = new Function(source.replace(/export \{\s*(\w+) as default\s*\};/, "return $1;"))();
  const text = "# One\n\n- *Two* [three](/four) `five`\n\n> ![six](/seven.png)";
  expect(JSON.stringify(new Bundled().parse(text, {}))).toBe(
    JSON.stringify(new MarkdownIt().parse(text, {})),
  );
});
