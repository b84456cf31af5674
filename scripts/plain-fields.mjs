import { readFileSync } from "node:fs";

/**
 * An esbuild plugin. markdown-it's published build sets each field of a token through a shim for old engines, which
 * takes a quarter of its time. This makes them plain assignments again, and changes nothing in a build without the shim.
 */
export const plainFields = {
  name: "plain-fields",
  setup(build) {
    build.onLoad({ filter: /[\\/]markdown-it\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(
        /_defineProperty\(\s*this,\s*(?:\/\*[\s\S]*?\*\/\s*)?"(\w+)",/g,
        "(this.$1 =",
      ),
    }));
  },
};
