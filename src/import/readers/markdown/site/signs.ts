import { posix } from "node:path";
import { editProse } from "../../../links/regions.ts";
import type { Reading } from "../../reader.ts";
import { textsIn } from "../documents.ts";
import { pelicanHeader } from "../pelican.ts";
import { WIKILINK } from "../vault/links.ts";
import type { Layout } from "./layout.ts";

const OBSIDIAN_CALLOUT = /^> ?\[!(?!(?:note|tip|important|warning|caution)\](?![+-]))\w+\]/im;

const ZOLA =
  /^\s*\+\+\+\n(?:(?!\+\+\+).*\n){0,50}?(\[(extra|taxonomies)\]|(sort_by|paginate_by|generate_feeds?) *=)/;

type Signs = Partial<Record<"isVault" | "isPelican" | "isZola", boolean>>;

/** A vault, or a generator's content, often comes without its settings. Then only its texts tell what it is. */
export async function readSigns(site: Layout, reading: Reading): Promise<Signs> {
  const paths = [...reading.files.keys()];
  if (paths.some((path) => /(^|\/)\.obsidian\//.test(path))) return { isVault: true };
  const names = new Set(paths.map(nameOf));
  const documents = reading.documents.filter(({ path }) => path.startsWith(site.content));
  const count = { headers: 0, fences: 0 };
  let isVault = false;
  let isZola = false;
  for await (const { text } of textsIn(documents, { ...reading, warn: () => {} })) {
    if (pelicanHeader(text)) count.headers++;
    else if (/^\s*(---|\+\+\+)/.test(text)) count.fences++;
    isZola ||= ZOLA.test(text);
    isVault ||= isNote(text, site, names);
  }
  return { isVault, isZola, isPelican: count.headers > count.fences };
}

function isNote(text: string, { generator }: Layout, names: Set<string>): boolean {
  if (!/\[\[|\[!/.test(text)) return false;
  let isFound = false;
  editProse(text, (prose) => {
    isFound ||= !generator && OBSIDIAN_CALLOUT.test(prose);
    for (const [, embed, inside = ""] of prose.matchAll(WIKILINK)) {
      const target = inside.replace(/\\?[|#].*/, "");
      // `[[1]]` and `[[bin]]` are common in other texts, so they count only if they lead somewhere.
      const isName = !generator && /^[\p{Lu}\p{Lo}]/u.test(target);
      isFound ||= Boolean(embed) || isName || (/\p{L}/u.test(target) && names.has(nameOf(target)));
    }
    return prose;
  });
  return isFound;
}

function nameOf(path: string): string {
  return posix.basename(path, ".md").toLowerCase();
}
