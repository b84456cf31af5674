// A few posts that a check can show as they will look. Nothing is stored yet, so they carry their own pictures.
import { MB } from "../../amounts.ts";
import { blankEntry } from "../../content/entries/entry.ts";
import type { EntrySubject } from "../../content/previews/subjects.ts";
import { sectionsOf } from "../../content/sections/sections.ts";
import { openImage } from "../../media/sharp.ts";
import { now } from "../../time.ts";
import type { SourceFile } from "../items.ts";
import { rewriteLinks } from "../links/rewrite.ts";
import type { Import } from "./context.ts";
import type { Layout } from "./media/relink.ts";
import { type Arrival, isOpen } from "./survey.ts";

const MAX_BODY = 100_000;
const MAX_PICTURES = 6;
const PICTURE = /\.(avif|gif|jpe?g|png|svg|webp)([?#]|$)/i;
/** A grey box, for a picture that is not at hand. */
const STAND_IN =
  "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAoAAAADwAQMAAACqvkeIAAAAA1BMVEWAgICQdD0xAAAAAXRSTlMz/za5cAAAAAlwSFlzAAAD6AAAA+gBtXtSawAAACpJREFUeJztwTEBAAAAwqD1T20KP6AAAAAAAAAAAAAAAAAAAAAAAACAlwFL8AABgRm4CwAAAABJRU5ErkJggg==";

/** The newest, the oldest and one between, since a blog's habits change over the years. */
export async function samplesOf(importing: Import, layout: Layout): Promise<EntrySubject[]> {
  const fresh = layout.survey.outlines.filter(({ isNew }) => isNew);
  const posts = fresh.filter((outline) => outline.kind === "post" && isOpen(outline));
  const best = [posts.filter(({ hasText }) => hasText), posts].find((some) => some.length > 0) ?? fresh;
  const dated = best.toSorted((a, b) => (b.published_at ?? "").localeCompare(a.published_at ?? ""));
  const keys = [...new Set([0, dated.length >> 1, -1].flatMap((index) => dated.at(index)?.key ?? []))];
  const samples: EntrySubject[] = [];
  for (const arrival of layout.survey.arrivals) {
    const index = keys.indexOf(arrival.entry.key);
    if (index >= 0) samples[index] = await sampleOf(importing, layout, arrival);
  }
  return samples;
}

async function sampleOf({ db, site }: Import, layout: Layout, arrival: Arrival): Promise<EntrySubject> {
  const { kind, key, title, summary, date, categories } = arrival.entry;
  const [main] = await sectionsOf(db, site);
  const named = (kind === "post" ? categories : []).slice(0, 20).map((name, index) => {
    return {
      id: -1 - index,
      site_id: site.id,
      name,
      slug: `sample-${index}`,
      description: "",
      is_series: 0 as const,
    };
  });
  const entry = {
    ...blankEntry(site, { kind, authorId: null }),
    id: 0,
    title,
    summary,
    slug: layout.places.byKey.get(key)?.slug ?? "sample",
    section_id: kind === "post" ? (main?.id ?? null) : null,
    published_at: date?.toISOString() ?? now(),
    category_ids: named.map(({ id }) => id),
    body: await withOwnPictures(layout, arrival),
  };
  const { description, language, timezone } = site;
  const shown = { settings: { title: site.title, description, language, timezone }, isSealed: true };
  return { entry, categories: named, ...shown };
}

async function withOwnPictures({ survey }: Layout, { entry, destinations }: Arrival): Promise<string> {
  const pictures = new Map<string, string>();
  let room = MAX_PICTURES;
  for (const destination of destinations) {
    const target = survey.links.resolve(destination, entry);
    if (!PICTURE.test(target.type === "file" ? target.file.path : destination)) continue;
    const small = target.type === "file" && room-- > 0 && (await smallCopy(target.file).catch(() => ""));
    pictures.set(destination, small || STAND_IN);
  }
  // A picture that is used again and again is carried only a few times.
  let size = 0;
  return rewriteLinks(entry.body.slice(0, MAX_BODY), (destination) => {
    size += pictures.get(destination)?.length ?? 0;
    return pictures.has(destination) && size > MB ? STAND_IN : pictures.get(destination);
  });
}

/** Only the library draws an SVG, which it does in a process of its own. */
async function smallCopy(file: SourceFile): Promise<string> {
  const image = await openImage(await file.read(20 * MB), { limitInputPixels: 50_000_000 });
  if ((await image.metadata()).format === "svg") return "";
  const small = image.rotate().resize(900, 900, { fit: "inside", withoutEnlargement: true });
  return `data:image/webp;base64,${(await small.webp({ quality: 60 }).toBuffer()).toString("base64")}`;
}
