import { basename } from "node:path";
import { Invalid, TooLong } from "../errors.ts";
import type { ThemeFiles } from "../themes/built-in.ts";
import { checkSizes, THEME_LIMITS } from "../themes/check-limits.ts";
import { listFiles } from "./input/files.ts";
import { outsideTheme, themeFolder } from "./input/theme-folder.ts";
import type { SourceFile } from "./items.ts";
import { findExports, isWriting, ownArchive } from "./readers/detect.ts";
import { FORMATS } from "./readers/formats.ts";

export interface OpenedTheme {
  files: ThemeFiles;
  warnings: string[];
}

/** What Emacs and Vim leave beside a file, such as `style.css~`. */
const EDITORS_COPY = /~$|(^|\/)#[^/]+#$/;
const IMPORT_IT = "Upload it under Settings → Import and export, or run “pressrun import”.";

/** For what is too large to be looked into, which is more often an export than a theme. */
export function tooLargeForTheme(fault: string): TooLong {
  return new TooLong(`${fault} Is it a blog’s export? ${IMPORT_IT}`);
}

/** Reads a theme from a folder or zip, out of any folders that wrap it. The files are not checked yet. */
export async function openTheme(source: string, name = basename(source)): Promise<OpenedTheme> {
  // A zip also counts its folders and what macOS adds, so the exact limit is applied below.
  const listed = await listFiles(source, name, 5 * THEME_LIMITS.files).catch((error) => {
    if (!(error instanceof TooLong)) throw error;
    throw tooLargeForTheme(
      `${name} has more than ${THEME_LIMITS.files.toLocaleString("en")} files, the limit.`,
    );
  });
  try {
    for (const path of listed.files.keys()) if (EDITORS_COPY.test(path)) listed.files.delete(path);
    const root = themeFolder([...listed.files.keys()]);
    await refuseExport([...listed.files.values()], name, root !== undefined);
    if (root === undefined) {
      throw new Invalid(
        "There is no theme in this. A theme is a folder or zip with templates such as _default/single.html.",
      );
    }
    const warnings = [...listed.warnings];
    const files = new Map<string, Buffer>();
    checkSizes([...listed.files].map(([path, file]) => [path, file.size()]));
    for (const [path, file] of listed.files) {
      if (path.startsWith(root)) files.set(path.slice(root.length), await file.read(THEME_LIMITS.fileBytes));
      else warnings.push(`${path} is outside the theme’s folder, ${root}, and was not read.`);
    }
    const buried = [...files.keys()].find((path) => path.includes("/_default/"));
    if (buried)
      warnings.push(`${buried} is not used as a layout: _default/ belongs at the top of the theme.`);
    return { files, warnings };
  } finally {
    await listed.close();
  }
}

/** Without this, an export with a `static` folder would pass for a theme. */
async function refuseExport(files: SourceFile[], name: string, mayBeTheme: boolean): Promise<void> {
  const own = await ownArchive(files);
  if (own?.isBackup) {
    throw new Invalid(
      `${name} is a backup of a whole Pressrun installation, not a theme. The server’s operator can open it with “pressrun restore”.`,
    );
  }
  if (own) throw new Invalid(`${name} is the export of a Pressrun site, not a theme. ${IMPORT_IT}`);
  const isPost = ({ path }: SourceFile) =>
    isWriting(path) &&
    (!mayBeTheme || /^([^/]+\/)?((src|source)\/)?(content|_?posts)\/.*\.(?!html$)\w+$/.test(path));
  for (const [format, documents] of await findExports(outsideTheme(files))) {
    if (format !== "markdown" || documents.some(isPost))
      throw new Invalid(`${name} is a blog’s export (${FORMATS[format].label}), not a theme. ${IMPORT_IT}`);
  }
}
