import { createReadStream } from "node:fs";
import { posix } from "node:path";
import type { Readable } from "node:stream";
import pMap from "p-map";
import { isSettled } from "../content/entries/imported.ts";
import { rootFilesOf } from "../content/root-files/files.ts";
import { sectionsOf } from "../content/sections/sections.ts";
import { type Site, siteById } from "../content/sites/site.ts";
import { connect, type DatabasePlace } from "../db/connect.ts";
import { variantsOf } from "../db/tables/media.ts";
import type { Db } from "../db/tables.ts";
import { ifMissing } from "../errors.ts";
import { MediaStore } from "../media/store.ts";
import { mediaKey } from "../storage/keys.ts";
import type { Storage } from "../storage/storage.ts";
import { jsonFile, type Zipped, zipOf } from "../storage/zip.ts";
import { writeDocument } from "./document.ts";
import { type Exported, entryFiles } from "./entries.ts";
import { FILES, MANIFEST } from "./format.ts";
import { manifestOf } from "./manifest.ts";

const LOST_NOTE = "These media files are not in this export, because the server had lost them:";

/** Told of a media file that the server has lost, and that the export is therefore without. */
type OnLost = (name: string) => void;

/** The whole site as a zip, as it was at one moment, however slowly it is read. */
export function exportSite(
  place: DatabasePlace,
  storage: Storage,
  site: { id: number },
  onLost?: OnLost,
): Readable {
  return zipOf(siteFiles(place, storage, site.id, onLost));
}

async function* siteFiles(
  place: DatabasePlace,
  storage: Storage,
  siteId: number,
  onLost?: OnLost,
): AsyncGenerator<Zipped> {
  const connection = connect(place, { readonly: true });
  const db = await connection.startTransaction().execute();
  try {
    const exported = await readExported(db, siteId);
    yield jsonFile(MANIFEST, await manifestOf(db, exported));
    for (const { slug, title, description, introduction } of exported.sections.values()) {
      yield {
        path: `content/${slug}/_index.md`,
        content: writeDocument({ title, description }, introduction),
      };
    }
    yield* entryFiles(db, exported);
    yield jsonFile(FILES.redirects, await redirectsOf(db, exported));
    for (const { file, content } of exported.rootFiles) yield { path: file, content };
    yield* themeFiles(db, exported.site);
    yield* mediaFiles(db, exported.site, storage, onLost);
  } finally {
    await db.rollback().execute();
    await connection.destroy();
  }
}

async function readExported(db: Db, siteId: number): Promise<Exported> {
  const site = await siteById(db, siteId);
  const categories = await db
    .selectFrom("categories")
    .selectAll()
    .where("site_id", "=", siteId)
    .orderBy("id")
    .execute();
  const bylines = await db
    .selectFrom("bylines")
    .selectAll()
    .where("site_id", "=", siteId)
    .where("name", "!=", "")
    .orderBy("id")
    .execute();
  const entries = await db
    .selectFrom("entries")
    .select(["id", "guid"])
    .where("site_id", "=", siteId)
    .where(isSettled)
    .orderBy("id")
    .execute();
  return {
    site,
    sections: new Map((await sectionsOf(db, site)).map((section) => [section.id, section])),
    categories: new Map(categories.map((category) => [category.id, category])),
    bylines: new Map(bylines.map((byline) => [byline.id, byline])),
    guids: new Map(entries.map(({ id, guid }) => [id, guid])),
    rootFiles: (await rootFilesOf(db, site)).map((one, index) => {
      return { ...one, file: `root/${index + 1}-${posix.basename(one.path)}` };
    }),
  };
}

async function redirectsOf(db: Db, exported: Exported): Promise<object[]> {
  const { site, sections, categories, bylines, guids } = exported;
  const rows = await db
    .selectFrom("redirects")
    .selectAll()
    .where("site_id", "=", site.id)
    .orderBy("id")
    .execute();
  return rows
    .filter(({ entry_id }) => entry_id === null || guids.has(entry_id))
    .filter(({ byline_id }) => byline_id === null || bylines.has(byline_id))
    .map(({ source, entry_id, section_id, category_id, byline_id, url }) => ({
      source,
      entry: guids.get(entry_id),
      section: sections.get(section_id)?.slug,
      category: categories.get(category_id)?.slug,
      author: bylines.get(byline_id)?.slug,
      url: url ?? undefined,
    }));
}

async function* themeFiles(db: Db, site: Site): AsyncGenerator<Zipped> {
  const files = db
    .selectFrom("theme_files")
    .selectAll()
    .where("site_id", "=", site.id)
    .where("draft", "=", 0);
  for (const { theme, path, content } of await files.orderBy("theme").orderBy("path").execute()) {
    yield { path: `themes/${theme}/${path}`, content };
  }
}

async function* mediaFiles(db: Db, site: Site, storage: Storage, onLost?: OnLost): AsyncGenerator<Zipped> {
  const library = await db
    .selectFrom("media")
    .selectAll()
    .where("site_id", "=", site.id)
    .orderBy("id")
    .execute();
  const store = new MediaStore(storage, site);
  const listed = [];
  const lost: string[] = [];
  for (const file of library) {
    const sizes = await Promise.all(
      [file, ...variantsOf(file)].map(async ({ name, hash }) => {
        return { name, from: await store.local(hash).catch(ifMissing("")) };
      }),
    );
    if (!sizes[0]?.from) {
      onLost?.(file.name);
      lost.push(file.name);
      continue;
    }
    // With a copy lost, none is exported, and the import makes them all again.
    const hasCopies = file.variants !== null && sizes.every(({ from }) => from);
    for (const { name, from } of hasCopies ? sizes : sizes.slice(0, 1))
      yield { path: `static/media/${name}`, content: createReadStream(from) };
    const variants = hasCopies ? sizes.slice(1).map(({ name }) => name) : null;
    listed.push({ name: file.name, alt: file.alt, variants });
  }
  yield jsonFile(FILES.media, listed);
  if (lost.length > 0) yield { path: FILES.lost, content: `${LOST_NOTE}\n\n${lost.join("\n")}\n` };
}

/** The names of the media files that an export would now be without. */
export async function lostMedia(db: Db, storage: Storage, site: Site): Promise<string[]> {
  // Before the listing, since a file is stored before its row.
  const library = db.selectFrom("media").select(["name", "hash"]).where("site_id", "=", site.id);
  const files = await library.orderBy("name").execute();
  const folder = mediaKey(site);
  const stored = new Set(files.length > 0 ? await pMap(storage.list(folder), ({ key }) => key) : []);
  return files.filter(({ hash }) => !stored.has(`${folder}/${hash}`)).map(({ name }) => name);
}
