import type { Variant } from "../db/tables/media.ts";
import type { Tx } from "../db/tables.ts";
import type { MediaFile } from "./library.ts";
import { variantName } from "./names.ts";
import { openImage } from "./sharp.ts";
import type { MediaStore, Staged } from "./store.ts";

export type StagedVariant = Staged & { width: number };

const WIDTHS = [480, 960, 1600];
const MAX_WIDTH = 2400;
const MAX_WEBP_SIDE = 16_383;
/** A longer animation takes minutes to encode, and is published as it is. */
const MAX_ANIMATION_PIXELS = 50_000_000;

/** An image as WebP in several widths, narrowest first. None if the widest cannot be made. */
export async function resize(original: Buffer): Promise<{ width: number; content: Buffer }[]> {
  const { width, height, pages = 1, format, hasProfile } = await (await openImage(original)).metadata();
  const widest = Math.min(width, MAX_WIDTH);
  const animated = pages > 1 && format !== "heif";
  if ((height * widest) / width > MAX_WEBP_SIDE) return [];
  if (animated && width * height * pages > MAX_ANIMATION_PIXELS) return [];

  const encode = async (to: number): Promise<Buffer> => {
    if (format === "webp" && to === width) return original;
    const image = (await openImage(original, { animated })).resize({ width: to });
    if (hasProfile) image.withIccProfile("srgb");
    // Screenshots and drawings have hard edges, which show what a photo hides.
    const sharpEdged = format === "png" || format === "gif";
    const lossy = await image
      .clone()
      .webp({ quality: sharpEdged ? 90 : 80, smartSubsample: sharpEdged })
      .toBuffer();
    if (!sharpEdged || to < width || lossy.length <= original.length) return lossy;
    // Few colours pack best without loss, but only at full width: scaling mixes new ones.
    const lossless = await image.webp({ lossless: true }).toBuffer();
    return lossless.length < lossy.length ? lossless : lossy;
  };
  const sizes = [];
  for (const to of [...WIDTHS.filter((step) => step < widest * 0.85), widest]) {
    sizes.push({ width: to, content: await encode(to) });
  }
  return sizes;
}

/** Does nothing if the image has been deleted or renamed, or another process was first. */
export async function keepVariants(
  tx: Tx,
  store: MediaStore,
  file: Pick<MediaFile, "id" | "name">,
  staged: StagedVariant[],
): Promise<void> {
  const variants: Variant[] = staged
    .map(({ width, hash, bytes }) => ({ name: variantName(file.name, width), width, hash, bytes }))
    .sort((a, b) => a.width - b.width);
  const { numUpdatedRows } = await tx
    .updateTable("media")
    .set({ variants: JSON.stringify(variants) })
    .where("site_id", "=", store.site.id)
    .where("id", "=", file.id)
    .where("name", "=", file.name)
    .where("variants", "is", null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0) for (const variant of staged) await store.keep(tx, variant);
}
