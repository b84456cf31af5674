// Measures Pressrun beside Hugo and Eleventy on one corpus. docs/performance.md has today's figures.
// Builds are whole processes, run in turn, each into a new folder after a `sync`. Memory is the sum of the peak resident
// sizes of all processes. An edit is timed from sending the form until the built-in host serves it. A figure is the
// median of 15 edits, five new posts, or three of anything else; those for ten times the posts are single runs.
// usage: npm run bench -- [--posts 10000] [--runs 3] [--sites 1000] [--only build,edits]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bytesWithCategories } from "./categories.mjs";
import { longDiscussion } from "./comments.mjs";
import { deployAfterEdit } from "./deploy.mjs";
import {
  applyDesign,
  editAfterKill,
  editPost,
  installFilteringTheme,
  medianEdit,
  newPost,
  retitleSite,
  searchFilesChangedBy,
} from "./edits.mjs";
import { idleServer } from "./idle.mjs";
import { adminLatency, manySites } from "./load.mjs";
import { filesIn, isInstalled, median, repeat, rest } from "./measure.mjs";
import { eleventy, hugo, rateOverPosts, withNginx } from "./peers.mjs";
import { photosByImport, photosByUpload } from "./photos.mjs";
import { checkComplete, Pressrun } from "./pressrun.mjs";
import { queryBytes } from "./search.mjs";
import { countingCost } from "./views.mjs";

const defaults = {
  posts: "10000",
  runs: "3",
  sites: "1000",
  only: "build,edits,designed,photos,deploy,host,load,idle,comments,categories,scale",
};
const { values } = parseArgs({
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: "string", default: value }]),
  ),
});
const [posts, runs, sites] = [values.posts, values.runs, values.sites].map(Number);
const work = mkdtempSync(join(tmpdir(), "pressrun-bench-"));
const installations = [];
const figures = {};
let outputs = 0;

const time = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
const times = (ratio) => `${ratio.toFixed(ratio < 1 ? 2 : 1)}×`;
const ofHugo = (ms) => (figures.Hugo ? `1/${(figures.Hugo.ms / ms).toFixed(1)} of Hugo's build` : "");
const report = (name, value, ratio = "") => console.log(`${name.padEnd(58)} ${value.padEnd(18)} ${ratio}`);
// Never the same folder twice: on ext4, files are slow to create where many were just deleted.
const newFolder = () => join(work, `out-${outputs++}`);

async function prepare(count, folder = `data-${count}`) {
  const corpus = join(work, `corpus-${count}`);
  execFileSync(process.execPath, [join(import.meta.dirname, "make-corpus.mjs"), corpus, String(count)]);
  const pressrun = await Pressrun.create(join(work, folder));
  installations.push(pressrun);
  await pressrun.takeAdminDefaults();
  const imported = await pressrun.command("import", "bench", corpus);
  const build = async (out) => {
    const result = await pressrun.command("build", "bench", "--out", out);
    checkComplete(out, count, corpus);
    return result;
  };
  const serve = async () => {
    if (pressrun.server) return;
    await pressrun.start();
    await pressrun.settled();
    await rest();
  };
  return { name: "Pressrun", corpus, pressrun, importMs: imported.ms, build, serve };
}

const small = await prepare(posts);
const { corpus, pressrun } = small;

const sections = {
  async build() {
    const peers = [hugo(work, corpus), eleventy(work, corpus)];
    for (const { name, missing, version } of peers) report(name, missing ? "missing" : version, missing);
    const generators = [small, ...peers.filter((peer) => !peer.missing)];
    const rounds = await repeat(runs, () =>
      repeat(generators.length, (index) => generators[index].build(newFolder())),
    );
    for (const [index, { name }] of generators.entries()) {
      const [ms, mb] = ["ms", "mb"].map((measure) => median(rounds.map((round) => round[index][measure])));
      figures[name] = { ms, mb };
      const ratio =
        index > 0
          ? `${times(ms / figures.Pressrun.ms)} Pressrun's time, ${times(mb / figures.Pressrun.mb)} its memory`
          : "";
      report(`build from nothing: ${name}`, `${time(ms)}, ${mb.toFixed(0)} MB`, ratio);
    }
    const watched = await peers[0].watchedEdits?.(runs, `post-${Math.ceil(posts / 2)}`);
    if (watched)
      report(
        "hugo --watch, one post edited, by its own report",
        time(median(watched)),
        ofHugo(median(watched)),
      );
  },

  async edits() {
    await small.serve();
    const relative = (name, ms) => report(name, time(ms), ofHugo(ms));
    figures.edit = await medianEdit(pressrun, posts);
    relative("edit a post", figures.edit);
    const retitled = await medianEdit(pressrun, posts, { retitle: true });
    relative("edit a post and its title", retitled);
    report(
      "search files that an edit rewrites",
      String(await searchFilesChangedBy(pressrun, () => editPost(pressrun, posts, 99))),
    );
    relative(
      "a new post",
      median(await repeat(runs + 2, (turn) => rest().then(() => newPost(pressrun, corpus, turn)))),
    );
    report(
      "search files that a new post rewrites",
      String(await searchFilesChangedBy(pressrun, () => newPost(pressrun, corpus, runs + 2))),
    );
    relative(
      "change the site's title",
      median(await repeat(runs, () => rest().then(() => retitleSite(pressrun)))),
    );
    const restart = (turn) =>
      pressrun
        .stop()
        .then(() => pressrun.start())
        .then(rest)
        .then(() => editPost(pressrun, posts, 50 + turn));
    relative("first edit after a restart", median(await repeat(runs, restart)));
    const killed = await repeat(runs, (turn) => editAfterKill(pressrun, posts, 60 + 2 * turn));
    relative(
      "after a kill, from the start until it has recovered",
      median(killed.map((one) => one.recovery)),
    );
    relative("the first edit after that", median(killed.map((one) => one.edit)));
    report("files in the live folder", String(filesIn(join(pressrun.dataDir, "sites/bench/live/")).length));
    const queries = await queryBytes(pressrun, corpus);
    for (const [part, name] of [
      ["search", "a search downloads, uncompressed"],
      ["snippets", "its snippets add"],
    ]) {
      const sizes = queries.map((query) => query[part] / 1000);
      report(
        name,
        `${median(sizes).toFixed(0)} KB`,
        `largest of ${sizes.length}: ${Math.max(...sizes).toFixed(0)} KB`,
      );
    }

    await pressrun.submit("/sites/1/theme", { theme: "simplecss" });
    await pressrun.settled();
    await rest();
    const plain = [await medianEdit(pressrun, posts), await medianEdit(pressrun, posts, { retitle: true })];
    await installFilteringTheme(pressrun, work);
    await rest();
    const filtered = [
      await medianEdit(pressrun, posts),
      await medianEdit(pressrun, posts, { retitle: true }),
    ];
    report(
      "edit a post, with a theme that filters and sorts",
      time(filtered[0]),
      `${times(filtered[0] / plain[0])} the plain theme's`,
    );
    report(
      "edit a post and its title, with that theme",
      time(filtered[1]),
      `${times(filtered[1] / plain[1])} the plain theme's`,
    );
    await pressrun.submit("/sites/1/theme", { theme: "broadsheet" });
    await pressrun.settled();
  },

  /** The same posts on a site with a design and menus of its own. */
  async designed() {
    const { pressrun, serve, build } = await prepare(posts, "designed");
    await serve();
    await applyDesign(pressrun, posts);
    await rest();
    const relative = (name, ms) => report(`designed: ${name}`, time(ms), ofHugo(ms));
    const rested = async (count, change) =>
      median(await repeat(count, (turn) => rest().then(() => change(turn))));
    relative("edit a post", await medianEdit(pressrun, posts));
    relative("edit a post and its title", await medianEdit(pressrun, posts, { retitle: true }));
    relative("a new post", await rested(runs + 2, (turn) => newPost(pressrun, corpus, turn)));
    relative("change the site's title", await rested(runs, () => retitleSite(pressrun)));
    await pressrun.stop();
    const builds = await repeat(runs, () => build(newFolder()));
    const [ms, mb] = ["ms", "mb"].map((measure) => median(builds.map((one) => one[measure])));
    report("designed: build from nothing", `${time(ms)}, ${mb.toFixed(0)} MB`, ofHugo(ms));
  },

  async photos() {
    await small.serve();
    for (const [way, measure] of Object.entries({ upload: photosByUpload, import: photosByImport })) {
      const rounds = await repeat(runs, () => measure(pressrun, work));
      const of = (pick) => median(rounds.map((round) => pick(round).ms));
      const live = of((round) => round.live);
      const against = ["webp", "jpeg"].map((format) => {
        const alone = of((round) => round.alone[format]);
        return `${times(live / alone)} sharp's ${time(alone)} to ${format}`;
      });
      report(`five photographs live, by ${way}`, time(live), against.join(", "));
      report("with all their sizes", time(of((round) => round.allSizes)));
    }
  },

  async deploy() {
    if (!isInstalled("strace")) return report("strace", "missing");
    await small.serve();
    for (const kind of ["folder", "git"]) {
      const { files, sent, opened, ms } = await deployAfterEdit(pressrun, posts, work, kind);
      report(
        `deploy after one edit: ${kind}`,
        time(ms),
        `sends ${sent} and opens ${opened} of ${files} files`,
      );
    }
  },

  async host() {
    const missing = ["wrk", "nginx"].find((command) => !isInstalled(command));
    if (missing) return report(missing, "missing");
    await small.serve();
    await rest();
    for (const pages of [1, Math.min(posts, 1000)]) {
      const rate = (port) => rateOverPosts(work, port, pages);
      const rates = await withNginx(work, join(pressrun.dataDir, "sites/bench/live"), (port) =>
        repeat(runs, () => [rate(pressrun.port), rate(port)]),
      );
      const [ours, nginx] = [0, 1].map((index) => median(rates.map((pair) => pair[index])));
      report(
        `built-in host, requests a second over ${pages} posts`,
        ours.toFixed(0),
        `${times(ours / nginx)} nginx's ${nginx.toFixed(0)}`,
      );
    }
    const { on, off } = await countingCost(pressrun, runs);
    report(
      "processor time a request, counting views",
      `${on.toFixed(1)} µs`,
      `${(on / off).toFixed(2)}× the ${off.toFixed(1)} µs without`,
    );
  },

  async load() {
    await small.serve();
    for (const { name, idle, busy } of await adminLatency(pressrun, posts)) {
      report(
        `admin during a full build, 95th percentile: ${name}`,
        time(busy),
        `${times(busy / idle)} the idle ${time(idle)}`,
      );
    }
    const { idle, busy, memory, tenth } = await manySites(pressrun, sites);
    report(
      `a small site's save during a full build, ${sites} sites`,
      time(busy),
      `${times(busy / idle)} the idle ${time(idle)}`,
    );
    report(
      `builders' memory with ${sites} sites`,
      `${memory.all.toFixed(0)} MB`,
      `${memory.few.toFixed(0)} MB with ${tenth}`,
    );
  },

  async idle() {
    const { mb, saveMs } = await idleServer(join(work, "idle"));
    report("a server with one small site, idle for 90 s", `${mb.toFixed(0)} MB`);
    report("the next save from the editor", time(saveMs));
  },

  async comments() {
    const { first, pages, replyFiles } = await longDiscussion(join(work, "comments"));
    report(
      "a post with 5,000 comments",
      `${(first / 1000).toFixed(0)} KB`,
      `${pages} pages; a reply writes ${replyFiles} files`,
    );
  },

  async categories() {
    const [few, many] = [await bytesWithCategories(work, 200), await bytesWithCategories(work, 2000)];
    report(
      "2,000 categories of one post each",
      `${(many / 1e6).toFixed(1)} MB`,
      `${times(many / few)} the bytes of 200`,
    );
  },

  async scale() {
    if (!figures.Pressrun || !figures.edit)
      throw new Error("scale compares with build and edits, so it needs both.");
    await pressrun.stop();
    const large = await prepare(posts * 10);
    const against = (name, ms, smaller) =>
      report(
        `${posts * 10} posts: ${name}`,
        time(ms),
        `${times(ms / smaller)} the ${time(smaller)} of ${posts}`,
      );
    against("import", large.importMs, small.importMs);
    against("build", (await large.build(newFolder())).ms, figures.Pressrun.ms);
    await large.serve();
    against("edit a post", await medianEdit(large.pressrun, posts * 10), figures.edit);
  },
};

console.log(
  `${posts} posts; ${cpus().length} × ${cpus()[0].model}, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node ${process.versions.node}\n`,
);
try {
  for (const name of values.only.split(",")) await sections[name]();
} finally {
  for (const installation of installations) await installation.stop();
  rmSync(work, { recursive: true, force: true });
}
