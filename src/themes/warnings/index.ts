import type { ThemeFiles } from "../built-in.ts";
import type { Theme } from "../theme.ts";
import { type UsingSite, unusedFiles, usedTemplates } from "./files.ts";
import { Names } from "./names.ts";
import { Shapes, type VariableNames } from "./shapes.ts";

/** What is likely a mistake in a theme's `own` files, though a site can be published with it. */
export function warningsAbout(
  theme: Theme,
  own: ThemeFiles,
  site: UsingSite,
  variables: VariableNames,
): string[] {
  const used = usedTemplates(theme, site);
  const names = new Names(new Shapes(variables, theme.manifest), used);
  return [
    ...[...own.keys()].sort().flatMap((file) => names.warningsFor(file)),
    ...unusedFiles(theme, own, used, site),
  ];
}
