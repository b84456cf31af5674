import { isFitToShare, type Variant, variantsOf } from "../db/tables/media.ts";
import type { Tx } from "../db/tables.ts";
import type { MediaFile } from "./library.ts";
import { variantName } from "./names.ts";
import { openImage } from "./sharp.ts";
import type { MediaStore, Staged } from "./store.ts";

export type StagedVariant = Staged & { width: number };

export interface Size {
  width: number;
  content: Buffer;
}

/** It fills a column of text, and takes a seventh of the time of all sizes. */
const FIRST_WIDTH = 960;
const WIDTHS = [480, FIRST_WIDTH, 1600];
const MAX_WIDTH = 2400;
const MAX_WEBP_SIDE = 16_383;
/** A longer animation takes minutes to encode, and is published as it is. */
const MAX_ANIMATION_PIXELS = 50_000_000;

/** An image as WebP in several widths, narrowest first. None if the widest cannot be made. */
export async function resize(original: Buffer, wanted = (_width: number) => true): Promise<Size[]> {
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
  for (const to of [...WIDTHS.filter((step) => step < widest * 0.85), widest].filter(wanted)) {
    sizes.push({ width: to, content: await encode(to) });
  }
  return sizes;
}

/** The one size that a heavy photograph gets as it arrives, so that no reader is sent the original. */
export async function firstSize(jpeg: Buffer, width: number): Promise<Size | undefined> {
  if (width <= FIRST_WIDTH || isFitToShare({ content_type: "image/jpeg", bytes: jpeg.length }))
    return undefined;
  return (await resize(jpeg, (to) => to === FIRST_WIDTH))[0];
}

/** A photograph's further sizes are stored together with its sharing copy, so until then it lacks that too. */
export function lacksSizes(file: Pick<MediaFile, "variants" | "sharing">): boolean {
  if (file.variants === null) return true;
  // A whole set that has this width has a narrower one too.
  const [narrowest] = variantsOf(file);
  return file.sharing === null && narrowest?.width === FIRST_WIDTH;
}

export function variantFor(name: string, { width, hash, bytes }: StagedVariant): Variant {
  return { name: variantName(name, width), width, hash, bytes };
}

/** Adds to the sizes in `file`. Does nothing if the image has been deleted or renamed, or another process was first. */
export async function keepVariants(
  tx: Tx,
  store: MediaStore,
  file: Pick<MediaFile, "id" | "name" | "variants">,
  staged: StagedVariant[],
): Promise<void> {
  const variants = [...variantsOf(file), ...staged.map((size) => variantFor(file.name, size))].sort(
    (a, b) => a.width - b.width,
  );
  const { numUpdatedRows } = await tx
    .updateTable("media")
    .set({ variants: JSON.stringify(variants) })
    .where("site_id", "=", store.site.id)
    .where("id", "=", file.id)
    .where("name", "=", file.name)
    .where("variants", file.variants === null ? "is" : "=", file.variants)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0) for (const variant of staged) await store.keep(tx, variant);
}
