// Measures workers on Postgres and a bucket, for docs/hosting/scaling.md. Each rate is one run, from starting the
// workers on a backlog of one publish a site until all are live. It takes about seven minutes on two cores.
// usage: npm run bench:cluster -- [--sites 1000] [--posts 5]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import pMap from "p-map";
import pg from "pg";
import { launchPostgres } from "../test/support/postgres-server.mjs";
import { launchBucket } from "../test/support/s3-server.mjs";
import { cpuMs, median, memoryMb, repeat, treeOf } from "./measure.mjs";
import { Pressrun } from "./pressrun.mjs";

const options = { sites: { type: "string", default: "1000" }, posts: { type: "string", default: "5" } };
const { values } = parseArgs({ options });
const [siteCount, postCount] = [values.sites, values.posts].map(Number);
const work = mkdtempSync(join(tmpdir(), "pressrun-cluster-"));
const report = (name, ...values) => console.log(name.padEnd(44), values.join("   "));

const postgres = await launchPostgres({ fsync: "on", full_page_writes: "on", autovacuum: "on" });
const bucket = await launchBucket(join(work, "bucket"));
const env = { ...bucket.env, DATABASE_URL: postgres.url, PRESSRUN_URL: "http://localhost" };
const database = new pg.Client(postgres.url);
const one = async (text) => Number(Object.values((await database.query(text)).rows[0])[0]);
const server = await Pressrun.create(join(work, "server"), env);
const workers = await Promise.all(["a", "b"].map((name) => Pressrun.at(join(work, name), env)));
let edits = 0;

async function addSites() {
  const corpus = join(work, "corpus");
  execFileSync(process.execPath, [join(import.meta.dirname, "make-corpus.mjs"), corpus, String(postCount)]);
  const bodies = readdirSync(corpus).map(
    (name) => readFileSync(join(corpus, name), "utf8").split("---\n")[2],
  );
  const add = async (number) => {
    const site = number ? await server.addSite(`site-${number}`) : { id: 1, slug: "bench" };
    for (const [index, body] of bodies.entries())
      await server.submit(`/sites/${site.id}/posts`, { title: `Post ${index}`, body, status: "published" });
    return {
      ...site,
      body: bodies[0],
      postId: await one(`select min(id) from entries where site_id = ${site.id}`),
    };
  };
  return pMap(Array(siteCount).keys(), add, { concurrency: 4 });
}

function editAll(sites) {
  const mark = `Edit number ${++edits}.`;
  const edit = ({ id, postId, body }) =>
    server.submit(`/sites/${id}/posts/${postId}`, { body: `${body}\n\n${mark}` });
  return pMap(sites, edit, { concurrency: 4 }).then(() => mark);
}

async function untilPublished() {
  const started = performance.now();
  while (await one("select count(*) from publish_states where requested > published")) {
    if (await one("select count(*) from publish_states where error is not null"))
      throw new Error("A publish failed.");
    await setTimeout(100);
  }
  return (performance.now() - started) / 1000;
}

/** Lets `some` workers loose on a backlog of one publish for each site. */
async function drain(name, some, sites, mark) {
  await Promise.all(some.map((worker) => worker.work()));
  const spent = () => ({
    workers: cpuMs(some.flatMap(({ server }) => treeOf(server.pid))),
    Postgres: cpuMs(treeOf(postgres.pid())),
    S3: cpuMs([process.pid]),
  });
  const [before, calls] = [spent(), bucket.calls.length];
  const rate = sites.length / (await untilPublished());
  const costs = Object.entries(spent()).map(
    ([part, ms]) => `${part} ${((ms - before[part]) / sites.length).toFixed(0)} ms`,
  );
  const memory = treeOf(some[0].server.pid).reduce((sum, pid) => sum + memoryMb(pid), 0);
  const requests = (bucket.calls.length - calls) / sites.length;
  report(
    name,
    `${rate.toFixed(1)}/s`,
    ...costs,
    `${requests.toFixed(1)} S3 requests`,
    `${memory.toFixed(0)} MB a worker`,
  );
  await Promise.all(some.map((worker) => worker.stop()));
  for (const site of sites.filter((_, index) => index % 20 === 0))
    if (!(await server.read(site, "/posts/post-0/")).body.includes(mark))
      throw new Error(`${site.slug} is not live.`);
  return rate;
}

/** From a signal to a worker that is in the middle of a publish, until another has made every site live. */
async function takeOver(signal, sites) {
  await editAll(sites);
  await workers[0].work();
  while (!(await one("select count(*) from pg_locks where classid = hashtext('job publish')::oid")))
    await setTimeout(5);
  const started = performance.now();
  workers[0].server.kill(signal);
  await workers[1].work();
  await untilPublished();
  report(`Taking over after ${signal}`, `${((performance.now() - started) / 1000).toFixed(1)} s`);
  await Promise.all([workers[0].stop("SIGKILL"), workers[1].stop()]);
}

async function timeToLive({ id, slug, postId, body }) {
  await workers[0].work();
  const edit = (turn) =>
    server.timeToLive(
      `/posts/${postId}`,
      { body: `${body}\n\nTurn ${turn}.` },
      "/posts/post-0/",
      `Turn ${turn}.`,
      { id, slug },
    );
  report("From Save to live, on an idle cluster", `${median(await repeat(15, edit)).toFixed(0)} ms`);
  await workers[0].stop();
}

try {
  await database.connect();
  await server.start({ flags: ["--no-jobs"] });
  const sites = await addSites();
  await drain("First publish, one worker", [workers[0]], sites, "Post 0");
  const files = await one("select count(*) from published_files");
  const bucketBytes = () => bucket.keys().reduce((sum, key) => sum + bucket.sizeOf(key), 0);
  const kilobytes = (folder) => Number.parseInt(execFileSync("du", ["-sk", join(work, folder, "sites")]), 10);
  report(
    "A site takes",
    `${(files / siteCount).toFixed(0)} files`,
    `${((await one("select pg_database_size(current_database())")) / siteCount / 1024).toFixed(0)} KB in Postgres`,
    `${(bucketBytes() / siteCount / 1024).toFixed(0)} KB in the bucket`,
    `${(kilobytes("a") / siteCount).toFixed(0)} KB of a worker's disk`,
  );
  await drain("An edit, one worker new to the site", [workers[1]], sites, await editAll(sites));
  const alone = await drain("An edit, one worker", [workers[0]], sites, await editAll(sites));
  const together = await drain("An edit, two workers", workers, sites, await editAll(sites));
  report("Two workers against one", `${(together / alone).toFixed(2)}×`);
  await timeToLive(sites[0]);
  for (const signal of ["SIGKILL", "SIGSTOP"]) await takeOver(signal, sites.slice(0, 10));
} finally {
  await Promise.all([server, ...workers].map((node) => node.stop("SIGKILL")));
  await database.end();
  await Promise.all([postgres.remove(), bucket.close()]);
  rmSync(work, { recursive: true, force: true });
}
