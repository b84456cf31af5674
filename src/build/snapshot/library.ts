// The one thing that a build reads besides the database: which of the library's files are really there.
import { existsSync, readdirSync } from "node:fs";
import { copiesOf, sharingCopyOf, variantsOf } from "../../db/tables/media.ts";
import type { Snapshot } from "./site.ts";

export interface Size {
  name: string;
  hash: string;
}

export interface Library {
  /** Holds each file under its hash. With a bucket, it is sure to hold only the SVGs. */
  folder: string;
  lostAmong(sizes: Size[]): Size[];
}

export function libraryIn(folder: string): Library {
  return {
    folder,
    lostAmong(sizes) {
      const stored = new Set(existsSync(folder) ? readdirSync(folder) : []);
      return sizes.filter(({ hash }) => !stored.has(hash));
    },
  };
}

/** Marks what is lost. A lost copy leaves its image's sizes, so that browsers choose among the others. */
export function withLibrary<Rows extends Pick<Snapshot, "media">>(snapshot: Rows, library: Library): Rows {
  const sizes = snapshot.media.flatMap((file) => [file, ...copiesOf(file)]);
  const lost = new Set(library.lostAmong(sizes).map(({ hash }) => hash));
  const media = snapshot.media.map((file) => {
    if (lost.size === 0 || ![file, ...copiesOf(file)].some(({ hash }) => lost.has(hash))) return file;
    const variants = JSON.stringify(variantsOf(file).filter(({ hash }) => !lost.has(hash)));
    const sharing = lost.has(sharingCopyOf(file)?.hash ?? "") ? "" : file.sharing;
    return { ...file, variants, sharing, lost: lost.has(file.hash) ? "file" : "copy" } as const;
  });
  return { ...snapshot, media, mediaFolder: library.folder };
}
