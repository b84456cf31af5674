import { encodeAddress, MEDIA } from "../../../content/addresses.ts";
import { type Field, isElsewhere, nounOf } from "../../../content/fields.ts";
import type { Entry } from "../../items.ts";
import { percentDecoded } from "../../links/addresses.ts";
import type { Target } from "../../links/resolve.ts";
import { rewriteLinks } from "../../links/rewrite.ts";
import { named } from "../../report.ts";
import type { Note } from "../../warnings.ts";
import type { Places } from "../addresses/places.ts";
import type { Bylines } from "../bylines.ts";
import type { Categories } from "../categories.ts";
import type { FrontMatter } from "../custom/front-matter.ts";
import type { Arrival, Survey } from "../survey.ts";
import type { Library } from "./library.ts";
import { coverTarget } from "./wanted.ts";

/** Where everything in the source has been put. */
export interface Layout {
  survey: Survey;
  places: Places;
  categories: Categories;
  library: Library;
  bylines: Bylines;
  frontMatter: FrontMatter;
}

/** An entry's text, with its links and images led to their new places. */
export function relinkedBody(layout: Layout, { entry, destinations }: Arrival, warn: Note): string {
  const moved = new Map<string, string>();
  const left = { missing: [] as string[], remote: [] as string[] };
  for (const destination of destinations) {
    const next = entry.exact ? withinExport(layout, destination) : fromOldSite(destination);
    if (next) moved.set(destination, next);
  }
  if (left.missing.length > 0)
    warn(`The source has nothing at ${named(left.missing)}, which it links to.`, "missing");
  if (left.remote.length > 0)
    warn(`It still needs the old host for ${named([...new Set(left.remote)])}.`, "remote");
  return moved.size === 0 ? entry.body : rewriteLinks(entry.body, (destination) => moved.get(destination));

  function fromOldSite(destination: string): string | undefined {
    const target = layout.survey.links.resolve(destination, entry);
    if (target.type === "missing" && !layout.places.occupied.has(destination)) left.missing.push(destination);
    if (target.type !== "file" && target.type !== "remote") return pageAt(layout, target);

    const { file, problem } = layout.library.outcomeOf(target);
    if (file) return encodeAddress(MEDIA + file.name) + (/#(?!bytes=).*/s.exec(destination)?.[0] ?? "");
    if (problem) warn(`${destination} was not imported. ${problem}`, "missing");
    else if (target.type === "remote") left.remote.push(target.url);
    return target.type === "remote" ? target.url : undefined;
  }
}

function pageAt({ places, categories }: Layout, target: Target): string | undefined {
  if (target.type === "home") return "/";
  const address =
    target.type === "entry"
      ? places.byKey.get(target.key)?.address
      : target.type === "category" && categories.addressOf(target.name);
  return address ? encodeAddress(address) + (target.type === "entry" ? target.fragment : "") : undefined;
}

/** Markdown from Pressrun's own export that is no entry's. */
export function relinkedText(layout: Layout, text: string): string {
  return rewriteLinks(text, (destination) => withinExport(layout, destination));
}

/** Pressrun's own export keeps every link as it is, unless merging into another site moved what it leads to. */
export function withinExport({ places, library }: Layout, destination: string): string | undefined {
  const [, written = "", rest = ""] = /^(\/(?!\/)[^?#]*)(.*)$/s.exec(destination) ?? [];
  const address = percentDecoded(written);
  const next = address.startsWith(MEDIA)
    ? MEDIA + library.newNameOf(address.slice(MEDIA.length))
    : places.moved.get(address);
  return next && next !== address ? encodeAddress(next) + rest : undefined;
}

/** The name in the library of one of an entry's pictures, or else the URL at which it stays. Empty if neither. */
export function imageName(
  { survey, library }: Layout,
  entry: Entry,
  field: Field,
  image: string,
  warn: Note,
): string {
  if (!image || (entry.exact && isElsewhere(field, image))) return image;
  const target = entry.exact ? undefined : coverTarget(survey, entry);
  const { file, problem } = target
    ? library.outcomeOf(target)
    : library.outcomeOfOwn(image.slice(MEDIA.length));
  if (file?.kind === "image") return file.name;
  if (!file && !problem && target?.type === "remote" && field.parser.safeParse(target.url).success) {
    warn(`Its ${nounOf(field)} is still shown from ${target.url}.`, "remote");
    return target.url;
  }
  const why = problem ?? (file ? "It is not an image." : "It is not in the source, and was not downloaded.");
  warn(`Its ${nounOf(field)} ${image} was left out. ${why}`, "missing");
  return "";
}
