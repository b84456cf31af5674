// What a server with one small site holds while nobody uses it, and what the next writer pays for that.
import { setTimeout } from "node:timers/promises";
import sharp from "sharp";
import { cpuMs, memoryMb, treeOf } from "./measure.mjs";
import { Pressrun } from "./pressrun.mjs";

const POSTS = 20;
const TEXT = "## A heading\n\nSome *words*, and [a link](/posts/).\n\n".repeat(20);
/** From opening the editor to its first autosave, and from that to the press of Update. */
const TYPING_MS = 2000;

/** Writes posts, uploads a photograph, and visits the admin and the site. */
async function use(pressrun) {
  const site = { id: 1, slug: "bench" };
  const noise = { type: "gaussian", mean: 128, sigma: 10 };
  const photo = sharp({ create: { width: 4000, height: 3000, channels: 3, background: "gray", noise } });
  await pressrun.upload(site, "photo.jpg", await photo.jpeg().toBuffer());
  for (let number = 1; number <= POSTS; number++) {
    const body = `${TEXT}![A photograph](/media/photo.jpg)`;
    await pressrun.submit("/sites/1/posts", { title: `Post ${number}`, body, status: "published" });
  }
  await pressrun.settled();
  for (const path of ["posts", "posts/1", "media", "settings"]) await pressrun.send(`/sites/1/${path}`);
  for (const address of ["/", "/posts/post-1/", "/index.xml"]) await pressrun.read(site, address);
}

/** `mb` is the sum of the resident sizes after the idle spell. `types` says whether the save comes from the editor, or from a script. */
export async function idleServer(dataDir, { seconds = 90, types = true } = {}) {
  const pressrun = await Pressrun.create(dataDir);
  await pressrun.start();
  try {
    await use(pressrun);
    await setTimeout(seconds * 1000);
    const processes = treeOf(pressrun.server.pid);
    const mb = processes.reduce((sum, pid) => sum + memoryMb(pid), 0);

    const form = { title: "Post 1", body: `${TEXT}Back again.`, status: "published" };
    if (types) {
      await pressrun.send("/sites/1/posts/1");
      await setTimeout(TYPING_MS);
      await pressrun.send("/sites/1/posts/1/autosave", { form });
      await setTimeout(TYPING_MS);
    }
    const before = cpuMs(treeOf(pressrun.server.pid));
    const saveMs = await pressrun.timeToLive("/posts/1", form, "/posts/post-1/", "Back again.");
    const saveCpuMs = cpuMs(treeOf(pressrun.server.pid)) - before;
    return { mb, processes: processes.length, saveMs, saveCpuMs };
  } finally {
    await pressrun.stop();
  }
}
