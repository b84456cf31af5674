import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { Invalid, messageOf, UserError } from "../../errors.ts";
import { openZip } from "../../storage/unzip.ts";
import type { SourceFile } from "../items.ts";
import { checkCount, checkSize, LIMITS } from "../limits.ts";
import { isClutter, type Listing, listedPath } from "./listing.ts";

/** Nothing is unpacked to disk. yauzl stops a file that unpacks to more than it declares. */
export async function listZip(path: string, name: string, maxFiles: number): Promise<Listing> {
  let zip: ZipFile | undefined;
  try {
    zip = await openZip(path, { decodeStrings: false });
    checkCount("files", zip.entryCount, maxFiles);
    return await list(zip, name, zip.fileSize);
  } catch (error) {
    zip?.close();
    throw error instanceof UserError ? error : damaged(name, error);
  }
}

/** A zip inside another source is held in memory. `packed` is the room that it took there. */
export async function listInnerZip(file: SourceFile, packed: number, maxFiles: number): Promise<Listing> {
  try {
    const bytes = await file.read(LIMITS.jsonBytes);
    const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
    checkCount("files", zip.entryCount, maxFiles);
    return await list(zip, file.path, Math.min(packed, bytes.length));
  } catch (error) {
    throw error instanceof UserError ? error : damaged(file.path, error);
  }
}

async function list(zip: ZipFile, name: string, packed: number): Promise<Listing> {
  const listing: Listing = { files: new Map(), warnings: [], close: async () => zip.close() };
  let unpacked = 0;
  for await (const entry of zip.eachEntry()) {
    const written = nameOf(entry);
    const names = written.split("/").filter((part) => part !== "" && part !== ".");
    if (names.includes("..") || /^(\/|[a-z]:\/)/i.test(written)) {
      listing.warnings.push(`${written} points outside the zip, and was not read.`);
    } else if (written.endsWith("/") || isClutter(names)) {
    } else if (isSymlink(entry)) {
      listing.warnings.push(`${written} is a link or a special file, and was not read.`);
    } else if (entry.isEncrypted()) {
      throw new Invalid(`${name} has a password. Unpack it, and import the folder or a zip without one.`);
    } else {
      unpacked += entry.uncompressedSize;
      const file = zippedFile(zip, entry, listedPath(names));
      listing.files.set(file.path, file);
    }
  }
  checkSize(`Unpacked, ${name}`, unpacked, LIMITS.unpackedBytes);
  if (unpacked > Math.max(LIMITS.unpackedFreely, packed * LIMITS.unpackRatio)) {
    throw new Invalid(`${name} unpacks to over ${LIMITS.unpackRatio} times its size, which is the limit.`);
  }
  return listing;
}

/** macOS writes names in UTF-8 without setting the flag that says so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const utf8Flag = isUtf8(fileNameRaw) ? 0x800 : 0;
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag | utf8Flag, fileNameRaw, extraFields, false);
}

function isSymlink(entry: Entry): boolean {
  return ((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000;
}

function zippedFile(zip: ZipFile, entry: Entry, path: string): SourceFile {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* await zip.openReadStreamPromise(entry);
    } catch (error) {
      throw damaged(`${path} in the zip`, error);
    }
  }
  return {
    path,
    size: () => entry.uncompressedSize,
    open: async () => Readable.from(chunks(), { objectMode: false }),
    async read(limit) {
      checkSize(path, entry.uncompressedSize, limit);
      const parts: Buffer[] = [];
      for await (const chunk of chunks()) parts.push(chunk);
      return Buffer.concat(parts);
    },
  };
}

function damaged(name: string, error: unknown): Invalid {
  return new Invalid(`${name} is damaged or incomplete, and cannot be unpacked (${messageOf(error)}).`);
}
