import { Invalid } from "../errors.ts";
import type { ThemeFiles } from "./built-in.ts";
import { checkBytes, checkPieces, checkSizes, THEME_LIMITS } from "./check-limits.ts";
import { checkFormats, checkManifest, checkOffered } from "./check-manifest.ts";
import { checkFolders, checkPath } from "./check-paths.ts";
import { checkTemplate, TemplateError } from "./engine.ts";
import { isTemplate, Theme } from "./theme.ts";

const MANIFEST = "theme.json";
const PIECE = /\{[{%]|<!\[CDATA\[|\n/g;

type Source = [path: string, text: string];

/**
 * The builder trusts what is stored, so all of a site's files for a theme pass here first.
 * It is quick, and leaves the templates' syntax to `checkSyntax`.
 * Gives them as they are to be stored, with the templates and the manifest in plain UTF-8.
 */
export function checkTheme(name: string, files: ThemeFiles): ThemeFiles {
  checkSizes([...files].map(([path, content]) => [path, content.length]));
  for (const path of files.keys()) checkPath(path);

  const sources = sourcesIn(files);
  for (const [path, source] of sources) if (path === MANIFEST) checkManifest(source);
  const checked = new Map(files);
  for (const [path, source] of sources) checked.set(path, Buffer.from(source));

  const theme = new Theme(name, checked);
  checkFolders(theme.files.keys());
  checkFormats(theme, String(theme.files.get(MANIFEST)));
  checkOffered(theme, String(theme.files.get(MANIFEST)));
  return checked;
}

/** Takes seconds for a theme at its limits, so it belongs neither in the server nor in a transaction. */
export function checkSyntax(files: ThemeFiles): void {
  try {
    for (const [path, source] of sourcesIn(files)) if (path !== MANIFEST) checkTemplate(path, source);
  } catch (error) {
    throw error instanceof TemplateError ? new Invalid(error.message) : error;
  }
}

function sourcesIn(files: ThemeFiles): Source[] {
  const sources = [...files]
    .filter(([path]) => isTemplate(path) || path === MANIFEST)
    .map(([path, content]): Source => [path, sourceOf(path, content)]);
  checkEffort(sources);
  return sources;
}

/** UTF-8, or UTF-16 with a byte-order mark. None for anything else, such as a picture. */
export function textIn(content: Buffer): string | undefined {
  const mark = content.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(content);
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

function sourceOf(path: string, content: Buffer): string {
  const text = textIn(content);
  if (text !== undefined) return text.replace(/^\ufeff+/, "");
  const [readable = ""] = String(content).split(/[\0\ufffd]/, 1);
  throw new Invalid(
    `${path}, line ${readable.split("\n").length}: this is not UTF-8 text. Save it as UTF-8` +
      (path === MANIFEST ? "." : ", or move it to static/ if it is no template."),
  );
}

function checkEffort(sources: Source[]): void {
  const all = { bytes: 0, pieces: 0 };
  for (const [path, text] of sources) {
    const bytes = Buffer.byteLength(text);
    checkBytes(path, bytes, THEME_LIMITS.templateBytes);
    const pieces = text.match(PIECE)?.length ?? 0;
    checkPieces(path, pieces, THEME_LIMITS.templatePieces);
    all.bytes += bytes;
    all.pieces += pieces;
    checkBytes("The text of all the templates", all.bytes, THEME_LIMITS.allTemplateBytes);
    checkPieces("The theme", all.pieces, THEME_LIMITS.allTemplatePieces);
  }
}
