import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { Invalid } from "../../src/errors.ts";
import { prepareFile } from "../../src/media/prepare.ts";
import { MediaStore } from "../../src/media/store.ts";
import { resize } from "../../src/media/variants.ts";
import { DiskStorage } from "../../src/storage/disk.ts";
import { tempFolder } from "../support/blog.ts";
import {
  animatedPng,
  animation,
  box,
  claimedPng,
  colourAt,
  MP3,
  PDF,
  pixels,
  plain,
  SECRET,
  tagged,
  twoTone,
} from "./images.ts";

const prepared = (upload) =>
  prepareFile(new MediaStore(new DiskStorage(tempFolder()), { id: 1, slug: "blog", folder: "blog" }), upload);

async function stored(content, name = "file") {
  const file = await prepared({ content, name });
  return { ...file, content: readFileSync(file.path) };
}

function expectNear(colour, wanted) {
  for (const [index, value] of colour.entries()) expect(Math.abs(value - wanted[index])).toBeLessThan(8);
}

describe("metadata", () => {
  test.each([
    ["jpeg", {}],
    ["jpeg", { progressive: true }],
    ["png", {}],
    ["webp", {}],
    ["avif", {}],
  ])("%s %o loses its tags, and keeps its pixels and colour profile", async (format, options) => {
    const original = await tagged(twoTone(40, 30)).withIccProfile("p3").toFormat(format, options).toBuffer();
    const before = await sharp(original).metadata();
    expect([before.exif, before.xmp, before.icc]).not.toContain(undefined);

    const { content } = await stored(original);
    const { exif, xmp, icc } = await sharp(content).metadata();
    expect({ exif, xmp, icc }).toEqual({ icc: before.icc });
    expect(content.includes(SECRET)).toBe(false);
    expect(await pixels(content)).toEqual(await pixels(original));
    expect((await stored(content)).content).toEqual(content);
  });

  test("a JPEG loses its comments and whatever a phone appended", async () => {
    const jpeg = await plain().jpeg().toBuffer();
    const comment = Buffer.concat([Buffer.of(0xff, 0xfe, 0, SECRET.length + 2), Buffer.from(SECRET)]);
    const second = await tagged(plain()).jpeg().toBuffer();
    const original = Buffer.concat([jpeg.subarray(0, 2), comment, jpeg.subarray(2), second]);
    expect((await stored(original)).content).toEqual(jpeg);
  });

  test("a GIF loses its comment and an animated PNG its text, and nothing else", async () => {
    const gif = await (await animation(8, 8)).gif().toBuffer();
    const comment = Buffer.from(`\x21\xfe${String.fromCharCode(SECRET.length)}${SECRET}\0;`, "latin1");
    expect((await stored(Buffer.concat([gif.subarray(0, -1), comment]))).content).toEqual(gif);
    expect(await stored(animatedPng(SECRET))).toMatchObject({ content: animatedPng(), resizable: false });
  });

  test("a photo inside an SVG loses its tags", async () => {
    const svg = (photo) =>
      `<?xml version="1.0"?>\n<!-- é -->\n<svg width="40px" height="30"><image href="data:image/jpeg;base64,${photo.toString("base64")}"/></svg>`;
    const file = await stored(Buffer.from(svg(await tagged(plain()).jpeg().toBuffer())));
    expect(file).toMatchObject({ name: "file.svg", width: 40, height: 30 });
    expect(String(file.content)).toBe(svg(await plain().jpeg().toBuffer()));
  });

  test.each([
    ["isom", "file.mp4"],
    ["qt  ", "file.mov"],
  ])("a video of the brand %s loses its place, and nothing in it moves", async (brand, name) => {
    const movie = (tags) =>
      Buffer.concat([
        box("ftyp", `${brand}\0\0\0\0`),
        tags("uuid"),
        box("mdat", "pictures"),
        box(
          "moov",
          box("mvhd", "times"),
          box("trak", box("mdia", "samples"), tags("udta")),
          tags("meta"),
          tags("udta"),
        ),
      ]);
    const file = await stored(movie((type) => box(type, SECRET)));
    expect(file).toMatchObject({
      name,
      kind: "video",
      content: movie(() => box("free", Buffer.alloc(SECRET.length))),
    });
  });
});

describe("looks", () => {
  test.each(["jpeg", "png", "webp", "avif", "tiff"])("a %s on its side is turned upright", async (format) => {
    const file = await stored(
      await twoTone(80, 40).withMetadata({ orientation: 6 }).toFormat(format).toBuffer(),
    );
    expect(file).toMatchObject({ width: 40, height: 80 });
    for (const { content } of [file, ...(await resize(file.content))]) {
      expect((await sharp(content).metadata()).orientation).toBeUndefined();
      expectNear(await colourAt(content, 35, 10), [255, 0, 0]);
    }
  });

  test.each(["p3", "cmyk"])("colours in %s survive turning and resizing", async (profile) => {
    const original = await plain(40, 30, "#c86432")
      .withMetadata({ orientation: 3 })
      .withIccProfile(profile)
      .jpeg()
      .toBuffer();
    const file = await stored(original);
    for (const { content } of [file, ...(await resize(file.content))]) {
      expectNear(await colourAt(content, 5, 5), await colourAt(original, 5, 5));
    }
  });

  test.each([
    [300, 10, [300]],
    [1000, 10, [480, 1000]],
    [3000, 10, [480, 960, 1600, 2400]],
    [3000, 1, [480, 960, 1600, 2400]],
    [10, 17_000, []],
  ])("an image of %i × %i gets the widths %j", async (width, height, widths) => {
    const sizes = await resize(await plain(width, height).png().toBuffer());
    const measured = await Promise.all(sizes.map(({ content }) => sharp(content).metadata()));
    expect(measured.map((size) => [size.format, size.width])).toEqual(widths.map((one) => ["webp", one]));
  });
});

describe("types", () => {
  test("the content decides the extension, and the name is made safe", async () => {
    const png = await plain().png().toBuffer();
    for (const [name, content, wanted] of [
      ["photo.JPG", png, "photo.png"],
      ["page.html", png, "page.png"],
      ["../../Café 猫.v2.png", png, "cafe-mao-v2.png"],
      ["C:\\Photos\\🙂.png", png, "file.png"],
      ["a.png.480w.webp", png, "a-png-480w.png"],
      ["report", PDF, "report.pdf"],
      ["song.bin", MP3, "song.mp3"],
      ["health.csv", Buffer.from("BMI,age\n21,30\n"), "health.csv"],
    ]) {
      expect((await prepared({ name, content })).name).toBe(wanted);
    }
  });

  test.each([
    ["a.png", "<!DOCTYPE html><p>Hi", "a web page"],
    ["a.txt", "\uFEFF<!-- hi --><html><svg></svg>", "a web page"],
    ["a.html", "<p>Hi</p>", "not of a known type"],
    ["a.js", "alert(1)", "not of a known type"],
    ["a.xml", '<?xml version="1.0"?><a/>', "of the type XML"],
    ["a.pdf", "MZ\0\0\0\0", "a program"],
    ["a.txt", "\x7fELF\0\0\0\0", "a program"],
    ["a.txt", "#!/bin/sh\n", "a program"],
    ["a.jpg", "", "empty"],
  ])("%s holding %j is refused", async (name, text, cause) => {
    await expect(prepared({ name, content: Buffer.from(text) })).rejects.toThrow(cause);
  });

  test("too many pixels are refused by the header alone", async () => {
    await expect(prepared({ name: "a", content: claimedPng(30_000, 20_000) })).rejects.toThrow(
      "30,000 × 20,000 pixels: 100 megapixels at most",
    );
  });

  test("an endless image is refused as soon as it passes the limit", async () => {
    let megabytes = 0;
    async function* endless() {
      yield await plain().jpeg().toBuffer();
      for (const zeros = Buffer.alloc(2 ** 20); ++megabytes; ) yield zeros;
    }
    await expect(prepared({ name: "a", content: endless() })).rejects.toThrow("50 MB at most");
    expect(megabytes).toBe(50);
  });

  test.each(["jpeg", "png", "gif", "webp", "avif"])(
    "a %s cut at any point is refused, or stored whole and clean",
    async (format) => {
      const whole = await tagged(twoTone(40, 30)).toFormat(format).toBuffer();
      let refused = 0;
      for (let length = 1; length < whole.length; length += Math.ceil(whole.length / 25)) {
        const result = await stored(whole.subarray(0, length)).catch((error) => error);
        if (result instanceof Invalid) refused++;
        else {
          expect(result.content?.includes(SECRET), String(result)).toBe(false);
          expect(await pixels(result.content)).toEqual(await pixels(whole));
        }
      }
      expect(refused).toBeGreaterThan(0);
    },
  );
});
