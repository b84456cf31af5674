import { counted } from "../amounts.ts";
import { nounOf } from "../content/fields.ts";
import { SETTINGS } from "../content/sites/fields.ts";
import { named } from "./report.ts";
import type { Amounts, Undone } from "./store/undo/finished.ts";

const NOUNS: Record<keyof Amounts, [one: string, many?: string]> = {
  post: ["post"],
  page: ["page"],
  comments: ["comment"],
  categories: ["category", "categories"],
  bylines: ["author"],
  media: ["media file"],
  sections: ["section"],
  friends: ["friend"],
  root_files: ["root file"],
  redirects: ["redirect"],
};

const SETTING_NOUNS = new Map([
  ...SETTINGS.map((setting) => [setting.name, nounOf(setting)] as const),
  ...Object.entries({
    home_page_id: "home page",
    permalink: "pattern of addresses",
    page_fields: "fields of pages",
    main_section: "main section’s address",
    theme: "theme",
    "main menu": "main menu",
    "footer menu": "footer menu",
  }),
]);

/** Each is a list in words, or empty. */
export function describeUndo({ gone, kept, settings }: Undone): Record<string, string> {
  return {
    gone: amounts(gone),
    kept: amounts(kept),
    restoredSettings: settingsNamed(settings.restored),
    keptSettings: settingsNamed(settings.kept),
  };
}

function settingsNamed(names: string[]): string {
  return named(
    names.flatMap((name) => SETTING_NOUNS.get(name) ?? []),
    Infinity,
  );
}

function amounts(counts: Amounts): string {
  const parts = Object.entries(NOUNS).flatMap(([what, noun]) => {
    const count = counts[what as keyof Amounts] ?? 0;
    return count > 0 ? counted(count, ...noun) : [];
  });
  return named(parts, Infinity);
}
