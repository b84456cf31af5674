// Draws the SVG on standard input as a PNG, as many pixels wide or high as its argument says.
// Given as bytes, a drawing has no address, and so can load no other file.
import { buffer } from "node:stream/consumers";
import { openImage } from "../sharp.ts";

const MOST_MS = 10_000;
// Its own timer, which outlives a server that is killed. A gentler end would wait for the drawing.
setTimeout(() => process.kill(process.pid, "SIGKILL"), MOST_MS).unref();

const side = Number(process.argv[2]);
const drawing = await openImage(await buffer(process.stdin));
process.stdout.write(
  await drawing.resize(side, side, { fit: "inside" }).png({ compressionLevel: 1 }).toBuffer(),
);
