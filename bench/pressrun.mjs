// Drives Pressrun from outside, by its commands and forms, as a script or a writer would.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { freePort, stop, timed, until } from "./measure.mjs";

const BIN = join(import.meta.dirname, "../dist/pressrun.js");
export const OWNER = { email: "owner@example.org", password: "only for the benchmark" };

export class Pressrun {
  // Lets go of an idle connection before the server does, which would reset a request sent at that moment.
  #agent = new Agent({ keepAlive: true, timeout: 60_000 });
  #cookie;

  /** One server's settings, for an installation that may exist already. `env` adds to them. */
  static async at(dataDir, env = {}) {
    const port = await freePort();
    const settings = { PATH: process.env.PATH, PRESSRUN_DATA: dataDir, PORT: String(port), ...env };
    return Object.assign(new Pressrun(), { dataDir, port, env: settings });
  }

  /** An installation with one empty site, `bench`, whose id is 1. */
  static async create(dataDir, env = {}) {
    const pressrun = await Pressrun.at(dataDir, env);
    await pressrun.run(["user", "add", OWNER.email, "--password-stdin"], OWNER.password);
    await pressrun.run(["site", "add", "bench", "--owner", OWNER.email, "--title", "Bench"]);
    return pressrun;
  }

  /** Gives `bench` what the admin's form gives a new site and `site add` does not. */
  async takeAdminDefaults() {
    await this.run(["site", "set", "bench", "smart_punctuation=true"]);
    await this.start();
    await this.submit("/sites/1/theme", { theme: "broadsheet" });
    await this.settled();
    await this.stop();
    this.server = undefined;
  }

  /** Runs a command to its end. If it fails, the error has its `code`, `stdout` and `stderr`. */
  run(args, input = "") {
    const running = promisify(execFile)(process.execPath, [BIN, ...args], { env: this.env });
    running.child.stdin.on("error", () => {}).end(input);
    return running;
  }

  /** `run`, on a machine at rest, with the time and memory that it took. */
  command(...args) {
    return timed(process.execPath, [BIN, ...args], { env: this.env });
  }

  /** Starts the server and signs in. `log` is where its standard error goes, as `spawn` takes it. */
  async start({ log = "inherit", flags = [], user = OWNER } = {}) {
    const server = spawn(process.execPath, [BIN, "serve", ...flags], {
      env: this.env,
      stdio: ["ignore", "ignore", log],
    });
    this.server = server;
    await until(() => {
      if (!this.isRunning) throw new Error(`The server ended with ${server.exitCode ?? server.signalCode}.`);
      return this.send("/healthz").then(Boolean, () => false);
    });
    this.#cookie ??= (await this.submit("/login", user)).headers["set-cookie"]
      .map((cookie) => cookie.split(";")[0])
      .join("; ");
  }

  /** Starts a worker in place of a server. */
  async work({ log = "inherit" } = {}) {
    this.server = spawn(process.execPath, [BIN, "worker"], { env: this.env, stdio: ["ignore", "pipe", log] });
    await Promise.race([once(this.server.stdout, "data"), once(this.server, "exit")]);
    if (!this.isRunning) throw new Error(`The worker ended with ${this.server.exitCode}.`);
  }

  get isRunning() {
    return this.server?.exitCode === null && this.server.signalCode === null;
  }

  async stop(signal = "SIGTERM") {
    if (this.server) await stop(this.server, signal);
  }

  /** A POST if there is a `form` or a raw `body`. It rejects if the connection breaks. */
  send(path, { form, body = form && String(new URLSearchParams(form)), headers, host = "localhost" } = {}) {
    const options = {
      host: "127.0.0.1",
      port: this.port,
      path,
      headers: {
        host: `${host}:${this.port}`,
        cookie: this.#cookie ?? "",
        "content-type": "application/x-www-form-urlencoded",
        ...headers,
      },
      method: body === undefined ? "GET" : "POST",
      agent: this.#agent,
    };
    return new Promise((resolve, reject) => {
      const answered = (response) =>
        text(response).then(
          (body) => resolve({ status: response.statusCode, headers: response.headers, body }),
          reject,
        );
      request(options, answered).on("error", reject).end(body);
    });
  }

  /** A reader's request to a site. */
  read(site, address) {
    return this.send(address, { host: `${site.slug}.localhost` });
  }

  async addSite(slug) {
    const { headers } = await this.submit("/sites", { title: slug, slug });
    return { id: Number(/\d+/.exec(headers.location)[0]), slug };
  }

  async upload(site, name, content) {
    const form = new FormData();
    form.append("file", new Blob([content]), name);
    const encoded = new Response(form);
    const headers = { "content-type": encoded.headers.get("content-type") };
    return this.send(`/sites/${site.id}/media`, { body: Buffer.from(await encoded.arrayBuffer()), headers });
  }

  async saveMenu(site, name, items) {
    const sent = { body: JSON.stringify({ items }), headers: { "content-type": "application/json" } };
    const { status, body } = await this.send(`/sites/${site.id}/menus/${name}`, sent);
    if (status !== 200) throw new Error(`The ${name} menu was refused: ${body}`);
  }

  async submit(path, form) {
    const response = await this.send(path, { form });
    if (response.status !== 303) throw new Error(`${path} answered ${response.status}.`);
    return response;
  }

  async isPublishing(siteId = 1) {
    const { body } = await this.send(`/sites/${siteId}/publishes/state`);
    if (body.includes('data-state="failed"')) throw new Error(body);
    return !body.includes('data-state="live"');
  }

  settled(siteId = 1) {
    return until(async () => !(await this.isPublishing(siteId)));
  }

  /** From sending a form until a reader is served `mark` at `address`. */
  async timeToLive(path, form, address, mark, site = { id: 1, slug: "bench" }) {
    await this.settled(site.id);
    const started = performance.now();
    await this.submit(`/sites/${site.id}${path}`, form);
    const ms = await until(async () => (await this.read(site, address)).body.includes(mark), started);
    await this.settled(site.id);
    return ms;
  }
}

/** A fast build counts for nothing unless every post, list page and feed is in it. */
export function checkComplete(out, posts, corpus) {
  const read = (path) => (existsSync(join(out, path)) ? readFileSync(join(out, path), "utf8") : "");
  const listed = (folder) => {
    const found = new Set();
    for (
      let page = 1, html = read(`${folder}/index.html`);
      html;
      html = read(`${folder}/page/${++page}/index.html`)
    ) {
      for (const [, number] of html.matchAll(/href="\/posts\/post-(\d+)\/"/g)) found.add(number);
    }
    return found;
  };
  const faults = [
    "index.html",
    "index.xml",
    "atom.xml",
    "feed.json",
    "sitemap.xml",
    "categories/topic-1/index.xml",
  ].filter((path) => !read(path));
  for (let number = 1; number <= posts; number++) {
    const source = readFileSync(join(corpus, `post-${number}.md`), "utf8");
    const html = read(`posts/post-${number}/index.html`);
    const isWhole =
      html.split("<h2").length > 3 &&
      html.includes(/(\w+\.)\s*(```[^`]*```\s*)?$/.exec(source.slice(-1500))[1]) &&
      html.includes("</html>");
    if (!isWhole || source.includes("```js") !== html.includes("hljs-")) faults.push(`post-${number}`);
  }
  if (listed("posts").size !== posts) faults.push("the list of posts");
  const categorised = new Set(
    Array.from({ length: 20 }, (_, n) => [...listed(`categories/topic-${n + 1}`)]).flat(),
  );
  if (categorised.size !== posts) faults.push("the category lists");
  if (faults.length > 0) throw new Error(`The build is incomplete: ${faults.slice(0, 5).join(", ")}`);
}
