// How soon a post with five new photographs is live, beside what sharp alone takes over them.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pMap from "p-map";
import sharp from "sharp";
import { cpuMs, rest, treeOf, until } from "./measure.mjs";

const SITE = { id: 1, slug: "bench" };
const SIZE = { width: 4032, height: 3024 };
/** As the editor sends them. */
const UPLOADS_AT_ONCE = 2;
let made = 0;

/** Five JPEGs of 12 megapixels, with shapes and grain that make each weigh about 3 MB, as a phone's does. */
function photographs() {
  const noise = (size, sigma) =>
    sharp({ create: { ...size, channels: 3, noise: { type: "gaussian", mean: 128, sigma } } });
  const one = async () => {
    const shapes = await noise({ width: 160, height: 120 }, 50).png().toBuffer();
    const grain = await noise({ width: 504, height: 504 }, 7).png().toBuffer();
    const image = sharp(shapes)
      .resize(SIZE)
      .composite([{ input: grain, tile: true, blend: "overlay" }]);
    return { name: `photo-${made++}.jpg`, content: await image.jpeg({ quality: 90 }).toBuffer() };
  };
  return Promise.all(Array.from({ length: 5 }, one));
}

/** Decodes each once and resizes it to 1,600 pixels, one after another. */
async function sharpAlone(photos, format) {
  sharp.cache(false);
  const [started, before] = [performance.now(), ownCpuMs()];
  for (const { content } of photos) await sharp(content).resize(1600).toFormat(format).toBuffer();
  return { ms: performance.now() - started, cpu: ownCpuMs() - before };
}

function ownCpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Whether a reader's browser is offered this many sizes of each of the five pictures, and gets the first. */
async function offers(pressrun, slug, sizes) {
  const { body } = await pressrun.read(SITE, `/posts/${slug}/`);
  const sets = [...body.matchAll(/srcset="(\/media\/photo-[^"]+)"/g)].map(([, set]) => set.split(", "));
  if (sets.filter((set) => set.length >= sizes).length < 5) return false;
  const answers = await Promise.all(sets.map(([first]) => pressrun.read(SITE, first.split(" ")[0])));
  return answers.every(({ status }) => status === 200);
}

async function measure(pressrun, prepare) {
  const photos = await photographs();
  const slug = `photos-${made}`;
  const send = prepare(photos, slug);
  await pressrun.settled();
  await rest();
  const alone = { jpeg: await sharpAlone(photos, "jpeg"), webp: await sharpAlone(photos, "webp") };
  const cpu = () => cpuMs(treeOf(process.pid)) - ownCpuMs();
  const [started, before] = [performance.now(), cpu()];
  const reached = async (sizes) => ({
    ms: await until(() => offers(pressrun, slug, sizes), started),
    cpu: cpu() - before,
  });
  const [live] = await Promise.all([reached(1), send()]);
  return { alone, live, allSizes: await reached(4) };
}

/** From the first upload. Each of `alone.jpeg`, `alone.webp`, `live` and `allSizes` has `ms` and `cpu`. */
export function photosByUpload(pressrun) {
  return measure(pressrun, (photos, slug) => async () => {
    const upload = ({ name, content }) => pressrun.upload(SITE, name, content);
    await pMap(photos, upload, { concurrency: UPLOADS_AT_ONCE });
    const body = photos.map(({ name }) => `![](/media/${name})`).join("\n\n");
    await pressrun.submit("/sites/1/posts", { title: slug, body, status: "published" });
  });
}

/** Likewise, from the start of `pressrun import` beside the server. */
export function photosByImport(pressrun, work) {
  return measure(pressrun, (photos, slug) => {
    const folder = join(work, slug);
    mkdirSync(folder);
    for (const { name, content } of photos) writeFileSync(join(folder, name), content);
    const body = photos.map(({ name }) => `![](${name})`).join("\n\n");
    writeFileSync(join(folder, `${slug}.md`), `---\ntitle: ${slug}\ndate: 2024-01-01\n---\n\n${body}\n`);
    return () => pressrun.run(["import", SITE.slug, folder]);
  });
}
