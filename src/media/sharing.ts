// The copy of an image that a shared link shows.
import { execFile } from "node:child_process";
import { MAX_SHARING_BYTES, type SharingCopy, SVG_TYPE } from "../db/tables/media.ts";
import type { Tx } from "../db/tables.ts";
import { packagePath } from "../package.ts";
import type { MediaFile } from "./library.ts";
import { sharingName } from "./names.ts";
import { openImage } from "./sharp.ts";
import type { MediaStore, Staged } from "./store.ts";

type Size = Pick<SharingCopy, "width" | "height">;
export type StagedSharing = Staged & Size;

const SIDE = 1200;
const QUALITIES = [85, 70, 50, 30];

/** A JPEG of the first frame, on white. None for the formats that sharp cannot read. */
export async function sharingCopy(
  original: Buffer,
  type: string,
): Promise<(Size & { content: Buffer }) | undefined> {
  if (/bmp|icon/.test(type)) return undefined;
  const image = (await openImage(type === SVG_TYPE ? await draw(original) : original))
    .resize(SIDE, SIDE, { fit: "inside", withoutEnlargement: true })
    .flatten({ background: "white" });
  for (const quality of QUALITIES) {
    const { data, info } = await image.jpeg({ quality }).toBuffer({ resolveWithObject: true });
    if (data.length < MAX_SHARING_BYTES) return { content: data, width: info.width, height: info.height };
  }
  return undefined;
}

/** In a process of its own: a small drawing can take hours, and nothing else would stop it. */
function draw(drawing: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      process.execPath,
      [packagePath("dist/drawing-process.js"), String(SIDE)],
      { env: {}, encoding: "buffer", maxBuffer: 8 * SIDE * SIDE },
      (error, png) => {
        // A code that is text is the system's, and says that the process could not start.
        if (typeof error?.code === "string") reject(error);
        else if (error) reject(new Error("The drawing is faulty, or takes too long to draw."));
        else resolve(png);
      },
    );
    // If it ends before it has read everything, its end says why.
    child.stdin?.on("error", () => {}).end(drawing);
  });
}

/** Does nothing if the image has been deleted or renamed, or another process was first. */
export async function keepSharingCopy(
  tx: Tx,
  store: MediaStore,
  file: Pick<MediaFile, "id" | "name">,
  staged: StagedSharing | undefined,
): Promise<void> {
  const copy: SharingCopy | undefined = staged && {
    name: sharingName(file.name),
    width: staged.width,
    height: staged.height,
    hash: staged.hash,
  };
  const { numUpdatedRows } = await tx
    .updateTable("media")
    .set({ sharing: copy ? JSON.stringify(copy) : "" })
    .where("site_id", "=", store.site.id)
    .where("id", "=", file.id)
    .where("name", "=", file.name)
    .where("sharing", "is", null)
    .executeTakeFirstOrThrow();
  if (staged && numUpdatedRows > 0) await store.keep(tx, staged);
}
