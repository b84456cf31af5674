import type { Metadata, Sharp } from "sharp";
import { afterProlog } from "../file-types.ts";
import { checkPixels } from "../limits.ts";
import { withProfile } from "../metadata/jpeg.ts";
import { pngFrames } from "../metadata/png.ts";
import { stripImage } from "../metadata/strip.ts";
import { openImage } from "../sharp.ts";
import { firstSize, type Size } from "../variants.ts";
import { decodeHeic } from "./heic.ts";

export interface CleanImage {
  content: Buffer;
  extension: string;
  width: number | null;
  height: number | null;
  /** Whether sharp can make smaller copies that look the same. */
  resizable: boolean;
  firstSize?: Size | undefined;
}

const QUALITY = 92;

/** An image as it may be published: upright, without metadata, and in a format that browsers show. */
export async function cleanImage(file: Buffer, extension: string, withSize: boolean): Promise<CleanImage> {
  if (extension === "svg") return cleanSvg(file);
  // sharp reads neither, and neither has a place for metadata.
  if (extension === "bmp" || extension === "ico") {
    return { content: file, extension, width: null, height: null, resizable: false };
  }
  const image = await openImage(file);
  const found = await image.metadata();
  const frames = extension === "png" ? pngFrames(file) : extension === "tif" ? 1 : (found.pages ?? 1);
  checkPixels(found.width, found.height, frames);

  if (extension === "heic") return cleanImage(await heicToJpeg(file, found), "jpg", withSize);
  if (extension === "tif" || (frames === 1 && (found.orientation ?? 1) > 1)) {
    const format = extension === "tif" ? (found.hasAlpha ? "png" : "jpg") : extension;
    return withoutMetadata(await redraw(image, found, format), format, { resizable: true, withSize });
  }
  const isSequence = extension === "avif" && file.toString("latin1", 8, 12) === "avis";
  const resizable = !isSequence && !(extension === "png" && frames > 1);
  return withoutMetadata(file, extension, { resizable, withSize });
}

async function withoutMetadata(
  file: Buffer,
  extension: string,
  { resizable, withSize }: { resizable: boolean; withSize: boolean },
): Promise<CleanImage> {
  const content = stripImage(file, extension);
  const image = await openImage(content);
  const { width, height } = await image.metadata();
  // Decoding it finds damage while the writer can still be told. One decoding does for that and for a first size.
  const size = withSize && extension === "jpg" ? await firstSize(content, width) : undefined;
  if (!size) await image.resize(8, 8, { fit: "fill" }).raw().toBuffer();
  return { content, extension, width, height, resizable, firstSize: size };
}

/** Compresses anew, which only turning or converting calls for. */
function redraw(image: Sharp, found: Metadata, extension: string): Promise<Buffer> {
  image.autoOrient();
  if (found.space === "srgb") image.keepIccProfile();
  else if (found.hasProfile) image.withIccProfile("srgb");
  if (extension === "png") return image.png().toBuffer();
  return image.toFormat(extension === "webp" ? "webp" : "jpeg", { quality: QUALITY }).toBuffer();
}

/** sharp's own build reads a HEIC's size and colour profile, but not its pixels. */
async function heicToJpeg(file: Buffer, { icc }: Metadata): Promise<Buffer> {
  const { data, width, height } = await decodeHeic(file);
  const image = await openImage(data, { raw: { width, height, channels: 4 } });
  const jpeg = await image.flatten({ background: "white" }).jpeg({ quality: QUALITY }).toBuffer();
  return icc ? withProfile(jpeg, icc) : jpeg;
}

/** JPEG and PNG, known by how their signatures begin in Base64. */
const EMBEDDED = /(?<=;base64,)(\/9j\/|iVBORw0KGg)[^"')<]+/g;

/** A drawing is never rendered here. Photos embedded in it lose their metadata like any other. */
function cleanSvg(file: Buffer): CleanImage {
  const text = file.toString("latin1").replace(EMBEDDED, (data) => {
    const photo = Buffer.from(data.replace(/&#\w+;|%0[AD]/gi, ""), "base64");
    const stripped = stripImage(photo, data.startsWith("/") ? "jpg" : "png");
    return stripped.equals(photo) ? data : stripped.toString("base64");
  });
  const root = afterProlog(file.toString("utf8", 0, 65_536)).split(">", 1)[0] ?? "";
  const [width, height] = [pixels(root, "width"), pixels(root, "height")];
  const size = width && height ? { width, height } : { width: null, height: null };
  return { content: Buffer.from(text, "latin1"), extension: "svg", ...size, resizable: false };
}

function pixels(tag: string, attribute: string): number {
  const match = new RegExp(`\\s${attribute}\\s*=\\s*["'](\\d{1,5}(?:\\.\\d+)?)(?:px)?["']`).exec(tag);
  return Math.round(Number(match?.[1] ?? 0));
}
