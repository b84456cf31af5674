import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { open, readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { codeOf, Invalid } from "../../errors.ts";
import type { SourceFile } from "../items.ts";
import { checkCount, checkSize, LIMITS } from "../limits.ts";
import { isClutter, type Listing, listedPath } from "./listing.ts";

const TUMBLR_POST = /(^|\/)\d+\.html$/;

/** The files of a folder or zip, or a lone file, which gives no access to those beside it. */
export async function listFiles(
  path: string,
  name = basename(path),
  maxFiles = LIMITS.files,
): Promise<Listing> {
  try {
    const stats = await stat(path);
    const listing: Listing = { files: new Map(), warnings: [], close: async () => {} };
    if (stats.isDirectory()) await walk(path, [], listing, maxFiles);
    else if (!stats.isFile()) throw new Invalid(`${name} is not a file or a folder.`);
    else if (await isZip(path)) {
      const zip = await (await import("./zip.ts")).listZip(path, name, maxFiles);
      return await withPostsZip(zip, stats.size, maxFiles);
    } else listing.files.set(name, new DiskFile(name, path));
    return stats.isFile() ? listing : await withPostsZip(listing, Number.POSITIVE_INFINITY, maxFiles);
  } catch (error) {
    if (codeOf(error) === "ENOENT") throw new Invalid(`There is no file or folder at ${path}.`);
    if (codeOf(error) === "EACCES") throw new Invalid(`There is no permission to read all of ${path}.`);
    throw error;
  }
}

/** Tumblr packs its posts into a zip inside the zip. They are listed as if that were unpacked. */
async function withPostsZip(listing: Listing, packed: number, maxFiles: number): Promise<Listing> {
  const paths = [...listing.files.keys()];
  const zip = listing.files.get(paths.find((path) => /^([^/]+\/)?posts\.zip$/.test(path)) ?? "");
  // In a folder of Markdown it is something that readers download.
  if (!zip || paths.some((path) => /(?<!readme)\.(md|markdown|mdx)$/i.test(path))) return listing;
  // Whoever unpacked it may have taken private posts out.
  if (paths.some((path) => TUMBLR_POST.test(path))) return listing;
  try {
    const inner = await (await import("./zip.ts")).listInnerZip(zip, packed, maxFiles - paths.length);
    if (![...inner.files.keys()].some((path) => TUMBLR_POST.test(path))) return listing;
    listing.files.delete(zip.path);
    for (const file of inner.files.values()) {
      const path = listedPath(`${zip.path.slice(0, -4)}/${file.path.replace(/^posts\//, "")}`.split("/"));
      listing.files.set(path, { ...file, path });
    }
    return { ...listing, warnings: [...listing.warnings, ...inner.warnings] };
  } catch (error) {
    await listing.close();
    throw error;
  }
}

async function isZip(path: string): Promise<boolean> {
  const handle = await open(path);
  try {
    const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0);
    return ["504b0304", "504b0506"].includes(buffer.toString("hex"));
  } finally {
    await handle.close();
  }
}

async function walk(folder: string, parents: string[], listing: Listing, maxFiles: number): Promise<void> {
  for (const child of await readdir(folder, { withFileTypes: true })) {
    const names = [...parents, child.name];
    if (isClutter(names)) continue;
    const path = listedPath(names);
    if (child.isDirectory()) await walk(join(folder, child.name), names, listing, maxFiles);
    else if (child.isFile()) listing.files.set(path, new DiskFile(path, join(folder, child.name)));
    else listing.warnings.push(`${path} is a link or a special file, and was not read.`);
    checkCount("files", listing.files.size, maxFiles);
  }
}

class DiskFile implements SourceFile {
  readonly path: string;
  readonly #location: string;

  constructor(path: string, location: string) {
    this.path = path;
    this.#location = location;
  }

  size() {
    return statSync(this.#location).size;
  }

  async open() {
    return createReadStream(this.#location);
  }

  // For small files the thread pool costs several times what the read does.
  async read(limit: number) {
    const descriptor = openSync(this.#location, "r");
    try {
      const { size } = fstatSync(descriptor);
      checkSize(this.path, size, limit);
      const bytes = Buffer.allocUnsafe(size);
      return bytes.subarray(0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  }
}
