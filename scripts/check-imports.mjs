// Holds the imports of a checkout to docs/architecture.md. Imports of types count like any other.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folders of `src`. Each imports only from itself and those after it. Loose files rank with the last. */
const LAYERS = [
  "cli",
  "web",
  "worker",
  "backup",
  "operator",
  "audience",
  "import",
  "export",
  "deploy",
  "bookmarks",
  "link-check",
  "publish",
  "webhooks",
  "build",
  "media",
  "accounts",
  "mail",
  "content",
  "storage",
  "remote",
  "queue",
  "db",
  "themes",
  "markdown",
  "config",
];

const layerOf = (file) => LAYERS.indexOf(file.split("/").length > 2 ? file.split("/")[1] : LAYERS.at(-1));

/** `target` is a path from the root, or a package's name. */
function faultOf(file, target) {
  const layer = layerOf(file);
  if (layer < 0) return "its folder has no place among the layers";
  if (/^@?fastify/.test(target) && LAYERS[layer] !== "web") return "only web knows Fastify";
  if (/^(kysely|pg|better-sqlite3)/.test(target) && layer > LAYERS.indexOf("db"))
    return "nothing below db knows a database";
  if (!target.startsWith("src/")) return undefined;
  if (layerOf(target) < layer) return "that points up the layers";
  if (/^src\/build\/(?!messages\.ts)/.test(target) && LAYERS[layer] !== "build")
    return "a builder is reached only through build/messages.ts";
  if (
    file.startsWith("src/build/graph/") &&
    /^src\/(content|themes|build\/(snapshot|steps|texts|variables|search))\//.test(target)
  )
    return "the graph knows nothing of blogs";
  return undefined;
}

function importsOf(file) {
  const found = readFileSync(file, "utf8").matchAll(
    /(?:^(?:import|export|\})[^"\n]* from |^import |\bimport\()"([^"]+)"/gm,
  );
  return [...found].map(([, name]) => (name.startsWith(".") ? join(dirname(file), name) : name));
}

const files = ["src", "assets"]
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith(".ts"));
const imports = new Map(files.map((file) => [file, importsOf(file)]));

/** The shortest way from a file back to itself. */
function circleThrough(file) {
  const ways = new Map([[file, []]]);
  for (const [from, way] of ways) {
    for (const to of imports.get(from) ?? []) {
      if (to === file) return [...way, to];
      if (!ways.has(to)) ways.set(to, [...way, to]);
    }
  }
  return undefined;
}

function refuse(file, message) {
  console.error(`${file}: ${message}.`);
  process.exitCode = 1;
}

for (const [file, targets] of imports) {
  for (const target of file.startsWith("src/") ? targets : []) {
    const fault = faultOf(file, target);
    if (fault) refuse(file, `imports ${target}, but ${fault}`);
  }
  const circle = circleThrough(file);
  if (circle) refuse(file, `imports go in a circle, through ${circle.join(" → ")}`);
}
