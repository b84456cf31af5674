import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { plainFields } from "./scripts/plain-fields.mjs";
import { sourceDigest } from "./scripts/source-digest.mjs";

process.chdir(import.meta.dirname);
const inPackage = createRequire(import.meta.url).resolve;
const entriesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name}`);

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
/** Every command and build loads these. From their hundreds of files that takes longer than a small publish. */
const BUNDLED = ["entities", "kysely", "liquidjs", "luxon", "markdown-it", "zod"];

/** Orama's English stemmer parts "connection" from "connect", so English has another. */
const STEMMERS = { en: { from: "porter2", name: "stem", licence: "MIT" } };
for (const pair of `ar:arabic bg:bulgarian da:danish de:german el:greek es:spanish fi:finnish fr:french ga:irish
  hi:indian hu:hungarian hy:armenian id:indonesian it:italian lt:lithuanian nb:norwegian ne:nepali nl:dutch
  nn:norwegian no:norwegian pt:portuguese ro:romanian ru:russian sr:serbian sv:swedish ta:tamil tr:turkish
  uk:ukrainian`.split(/\s+/)) {
  const [language, file] = pair.split(":");
  STEMMERS[language] = { from: `@orama/stemmers/${file}`, name: "stemmer", licence: "Apache 2.0" };
}

const browser = { bundle: true, minify: true, target: "es2022", logLevel: "warning" };

/** Sites get a folder of styles as one sheet, in the order of its files' names. */
function joinSheets(folder, theme, name) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".css"));
  const sheets = files.sort().map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  mkdirSync(`dist/layouts/${theme}/static`, { recursive: true });
  writeFileSync(`dist/layouts/${theme}/static/${name}`, sheets.join("\n"));
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    entryPoints: {
      pressrun: "src/cli/main.ts",
      builder: "src/build/main.ts",
      "second-thread": "src/build/threads/main.ts",
      "heic-thread": "src/media/process/heic-thread.ts",
      "image-process": "src/media/process/main.ts",
      "drawing-process": "src/media/process/drawing-process.ts",
    },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    plugins: [plainFields],
    mainFields: ["module", "main"],
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    logLevel: "warning",
  }),
  // The admin: one bundle for every page, and one for each page that needs more.
  build({
    ...browser,
    entryPoints: [...entriesIn("assets/bundles"), "layouts/builtin/static/content.css"],
    entryNames: "[name]",
    chunkNames: "chunks/[name]-[hash]",
    outdir: "dist/assets",
    splitting: true,
    format: "esm",
    loader: { ".svg": "text" },
  }),
  // The few scripts that published pages use.
  build({
    ...browser,
    entryPoints: entriesIn("assets/site"),
    outdir: "dist/site",
    loader: { ".css": "text" },
    alias: { "entities/decode": "./assets/site/search/entities.ts" },
  }),
  // A stemmer for each language, of which a site publishes its own.
  ...Object.entries(STEMMERS).map(([language, { from, name, licence }]) =>
    build({
      ...browser,
      stdin: { contents: `export { ${name} as stem } from "${from}";`, resolveDir: "." },
      banner: { js: `/*! ${from}, under the ${licence} licence */` },
      outfile: `dist/site/stemmers/${language}.js`,
      format: "esm",
      charset: "utf8",
    }),
  ),
]);

cpSync(inPackage("@mermaid-js/tiny/dist/mermaid.tiny.js"), "dist/site/mermaid.js");
cpSync(inPackage("simpledotcss/simple.min.css"), "dist/layouts/simplecss/static/simple.css");
cpSync(inPackage("bootstrap-icons/package.json").replace("package.json", "icons"), "dist/icons", {
  recursive: true,
});
joinSheets("assets/parts", "builtin", "parts.css");
for (const theme of readdirSync("assets/themes")) joinSheets(`assets/themes/${theme}`, theme, `${theme}.css`);
// Of each font, the files whose only axis is the weight, the letters that each holds, and the licence.
for (const name of Object.keys(devDependencies).filter((one) => one.startsWith("@fontsource-variable/"))) {
  const [folder, family] = [
    inPackage(`${name}/package.json`).replace("package.json", ""),
    name.split("/")[1],
  ];
  for (const file of readdirSync(`${folder}files`).filter((one) => one.includes("-wght-")))
    cpSync(`${folder}files/${file}`, `dist/fonts/${file}`);
  cpSync(`${folder}unicode.json`, `dist/fonts/${family}.json`);
  cpSync(`${folder}LICENSE`, `dist/fonts/${family}-license.txt`);
}
chmodSync("dist/pressrun.js", 0o755);
// Written last: its presence says that the build is whole.
writeFileSync("dist/release", sourceDigest());
