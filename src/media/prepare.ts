import { readFile, stat, writeFile } from "node:fs/promises";
import { lookup } from "mime-types";
import type { MediaKind } from "../db/tables/media.ts";
import { codeOf, Invalid, UserError } from "../errors.ts";
import { beginsAnImage, identify } from "./file-types.ts";
import { checkBytes, MAX_IMAGE_BYTES } from "./limits.ts";
import { stripMovie } from "./metadata/movie.ts";
import { safeName } from "./names.ts";
import { imageWork } from "./process/image-work.ts";
import type { Content, MediaStore, Staged } from "./store.ts";
import type { Size } from "./variants.ts";

export interface Upload {
  content: Content;
  /** The name that is wanted. It is made safe, and its extension follows the content. */
  name: string;
  alt?: string;
}

export interface Description {
  name: string;
  kind: MediaKind;
  content_type: string;
  width: number | null;
  height: number | null;
  resizable: boolean;
}

export type PreparedFile = Description & Staged & { alt: string };

const HEAD_BYTES = 4100;

/**
 * The slow half of adding a file, for outside a transaction. End with `insertFile` or `store.discard`.
 * Turn `withSize` off if the file is not to be kept, or gets all of its sizes some other way.
 */
export async function prepareFile(
  store: MediaStore,
  upload: Upload,
  { withSize = true } = {},
): Promise<PreparedFile> {
  const { size, ...staged } = await store.stage(withinLimits(upload.content), (path) =>
    clean(path, upload.name, withSize),
  );
  const file = { ...staged, alt: upload.alt ?? "" };
  if (!size) return file;
  try {
    return { ...file, firstSize: await store.stage(size.content, async () => ({ width: size.width })) };
  } catch (error) {
    await store.discard([file]);
    throw error;
  }
}

async function* withinLimits(content: Content): AsyncGenerator<Uint8Array> {
  let head = Buffer.alloc(0);
  let bytes = 0;
  let isImage: boolean | undefined;
  for await (const chunk of content instanceof Uint8Array ? [content] : content) {
    if (bytes < HEAD_BYTES) head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES)]);
    bytes += chunk.length;
    if (bytes > MAX_IMAGE_BYTES) isImage ??= await beginsAnImage(head);
    checkBytes(bytes, isImage ?? false);
    yield chunk;
  }
}

/** Makes the file at `path` fit to publish. */
async function clean(
  path: string,
  wanted: string,
  withSize: boolean,
): Promise<Description & { size?: Size | undefined }> {
  const { kind, extension } = await identify(path, wanted);
  const described = async (as: string): Promise<Pick<Description, "name" | "kind" | "content_type">> => ({
    name: await safeName(wanted, as),
    kind,
    content_type: lookup(as) || "application/octet-stream",
  });
  if (kind !== "image") {
    if (["mp4", "m4v", "mov"].includes(extension)) await stripMovie(path).catch(damaged("video"));
    return { ...(await described(extension)), width: null, height: null, resizable: false };
  }
  checkBytes((await stat(path)).size, true);
  const original = await readFile(path);
  const image = await imageWork("cleanImage", original, extension, withSize).catch(damaged("image"));
  // Converting may enlarge it, and what is stored must pass again when an export is restored.
  checkBytes(image.content.length, true);
  if (!image.content.equals(original)) await writeFile(path, image.content);
  return {
    ...(await described(image.extension)),
    width: image.width,
    height: image.height,
    resizable: image.resizable,
    size: image.firstSize,
  };
}

/** Decoders throw plain errors. One with another code is the server's fault, such as a full disk. */
function damaged(what: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof UserError || (codeOf(error) && !(error instanceof RangeError))) throw error;
    throw new Invalid(`The ${what} is damaged or cut short, and cannot be read.`);
  };
}
