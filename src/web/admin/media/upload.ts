import type { Readable } from "node:stream";
import type { FastifyRequest } from "fastify";
import { codeOf, Invalid, messageOf } from "../../../errors.ts";
import { addFile } from "../../../media/add.ts";
import type { MediaFile } from "../../../media/library.ts";
import { MAX_FILE_BYTES } from "../../../media/limits.ts";
import type { Upload } from "../../../media/prepare.ts";
import { MediaStore } from "../../../media/store.ts";
import { HttpError } from "../../http-errors.ts";
import type { Services } from "../../services.ts";

export interface Received {
  added: MediaFile[];
  refused: { name: string; cause: string }[];
}

const NONE_CHOSEN = "Choose a file to upload.";
const MAX_FILES = 100;
/** Room for the form around the largest file. */
const MAX_REQUEST_BYTES = MAX_FILE_BYTES + 2 ** 16;
/** One byte more than the library takes, so that it is the library that refuses. */
const LIMITS = { fileSize: MAX_FILE_BYTES + 1, files: MAX_FILES, fieldSize: 2 ** 12 };

/** Adds each file of a form as it arrives. One that is refused does not stop the others. */
export async function receiveFiles(request: FastifyRequest, { db, storage }: Services): Promise<Received> {
  const store = new MediaStore(storage, request.site);
  const received: Received = { added: [], refused: [] };
  for await (const { name, file } of filesOf(request)) {
    try {
      received.added.push((await addFile(db, store, { name, content: chunksOf(file) })).file);
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      received.refused.push({ name: name.slice(0, 200), cause: error.message });
    } finally {
      file.resume();
    }
  }
  if (received.added.length + received.refused.length === 0) {
    received.refused.push({ name: "", cause: NONE_CHOSEN });
  }
  return received;
}

/** Gives a form's first file to `use`. */
export async function receiveFile<T>(
  request: FastifyRequest,
  use: (upload: Upload) => Promise<T>,
): Promise<T> {
  for await (const { name, file } of filesOf(request)) {
    return await use({ name, content: chunksOf(file) }).finally(() => file.resume());
  }
  throw new Invalid(NONE_CHOSEN);
}

async function* filesOf(request: FastifyRequest): AsyncGenerator<{ name: string; file: Readable }> {
  if (Number(request.headers["content-length"]) > MAX_REQUEST_BYTES) {
    throw new HttpError(413, `The upload is too large: ${MAX_FILE_BYTES / 2 ** 20} MB at most.`);
  }
  if (!request.isMultipart()) return;
  try {
    for await (const { filename, file } of request.files({ limits: LIMITS, throwFileSizeLimit: false })) {
      // A form sends a nameless part if nothing was chosen.
      if (filename) yield { name: filename, file };
      else file.resume();
    }
  } catch (error) {
    if (codeOf(error) !== "FST_FILES_LIMIT") throw unreadable(error);
    throw new HttpError(413, `An upload takes ${MAX_FILES} files at most. Send the rest in another.`);
  }
}

/** Leaves the stream whole when the library stops reading, so that the next file can be reached. */
async function* chunksOf(file: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* file.iterator({ destroyOnReturn: false });
  } catch (error) {
    throw unreadable(error);
  }
}

function unreadable(error: unknown): HttpError {
  return new HttpError(400, `The upload did not arrive whole (${messageOf(error)}). Try again.`);
}
