// A builder process. It runs tenants' templates and Markdown, so it can be killed at any time,
// is given no environment, and cannot write to the database.
import { RelayedDriver } from "../db/postgres/relay.ts";
import { connectSqlite } from "../db/sqlite.ts";
import type { Db } from "../db/tables.ts";
import { codeOf, messageOf, UserError } from "../errors.ts";
import { buildFromNothing } from "./from-nothing.ts";
import { RecentSites } from "./incremental.ts";
import type { BuilderSetup, Message, Order, TaskInput, TaskName, TaskResult } from "./messages.ts";
import { inspect } from "./output/inspect.ts";
import { preview, remembered } from "./preview.ts";
import { Run } from "./run.ts";

const relayed = new RelayedDriver((relay) => send({ relay }));
let setup: BuilderSetup;
let connection: Db | undefined;
let sites: RecentSites | undefined;

/** Not opened at once: a builder may start before the database exists. */
function db(): Db {
  connection ??= setup.isRelayed ? relayed.db : connectSqlite(setup.dataDir, true);
  return connection;
}

const tasks: { [Name in TaskName]: (input: TaskInput<Name>, run: Run) => Promise<TaskResult<Name>> } = {
  publish({ site, ...options }, run) {
    sites ??= new RecentSites(db(), setup.dataDir);
    return sites.publish(site, run, options);
  },
  build: (target, run) => buildFromNothing(db(), setup.dataDir, run, target),
  inspect,
  preview: (request) => preview(db(), request),
  trial: async (request, run) => (await import("./trial.ts")).trial(db(), request, run),
  checkSyntax: async (files) => (await import("../themes/check.ts")).checkSyntax(files),
  variableNames: async () => (await import("./variables/names.ts")).variableNames(),
  markdown: async ({ body, ...options }) =>
    (await import("../markdown/render.ts")).renderMarkdown(body, options),
  // The notes are for an import's report. What cannot be converted stays as HTML.
  fromHtml: async (html) =>
    (await import("../markdown/from-html/convert.ts")).htmlToMarkdown(html, { note: () => {} }),
  scanPage: async (html) => (await import("./scan-links.ts")).scanPage(html),
  scanText: async (body) => (await import("./scan-links.ts")).scanText(body),
  describePage: async (page) => (await import("./describe-page.ts")).describePage(page),
  async leave() {
    sites?.forgetAll();
    sites = undefined;
    remembered.forget();
    if (!setup.isRelayed) await connection?.destroy();
    connection = undefined;
  },
};

function send(message: Message): void {
  if (process.connected) process.send?.(message);
}

async function perform(name: TaskName, input: never): Promise<void> {
  const run = new Run((progress) => send({ progress }));
  let reply: Message;
  try {
    reply = { result: await tasks[name](input, run) };
  } catch (error) {
    const stack = error instanceof Error ? error.stack : undefined;
    reply = {
      error: { message: messageOf(error), isUsers: error instanceof UserError, code: codeOf(error), stack },
    };
  }
  await run.stop();
  send(reply);
}

process.on("message", (order: Order) => {
  if ("setup" in order) setup = order.setup;
  else if ("answer" in order) relayed.receive(order.answer);
  else void perform(order.name, order.input as never);
});

// Ctrl+C reaches the whole process group. The parent decides when a build ends.
process.on("SIGINT", () => {});
process.on("disconnect", () => process.exit());
