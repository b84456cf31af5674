// Which test files run where, and in what order. A name is a file or a folder in test/.
import { readdirSync } from "node:fs";
import { BaseSequencer } from "vitest/node";

/** What `npm run test:postgres` runs. */
const POSTGRES = {
  /** These need it, so `npm test` leaves them out. */
  only: ["backup/move.test.ts", "db/postgres", "queue/outage.test.ts", "scale", "storage"],
  /** These exercise queries, transactions or the queue. A test of markup, a file format or a protocol does not. */
  also: [
    "accounts",
    "audience",
    "backup",
    "browser/main-job.test.ts",
    "build/lists.test.ts",
    "build/property.test.ts",
    "build/search-index.test.ts",
    "cli",
    "content",
    "db",
    "deploy/access.test.ts",
    "deploy/folder.test.ts",
    "deploy/notices.test.ts",
    "deploy/schedule.test.ts",
    "deploy/twins.test.ts",
    "deploy/url-check.test.ts",
    "export",
    "import/admin.test.ts",
    "import/places.test.ts",
    "import/store-download.test.ts",
    "import/store.test.ts",
    "import/undo.test.ts",
    "link-check",
    "mail",
    "media/background.test.ts",
    "media/copies.test.ts",
    "media/housekeeping.test.ts",
    "media/library.test.ts",
    "media/publishing.test.ts",
    "media/renaming.test.ts",
    "operator",
    "publish/patrol.test.ts",
    "publish/task.test.ts",
    "queue",
    "releases",
    "web",
    "webhooks",
  ],
};

/** What `npm run test:quick` runs: the way from a form to the published file. */
const QUICK = [
  "architecture.test.ts",
  "build/lists.test.ts",
  "content/entries/autosave.test.ts",
  "content/entries/saving.test.ts",
  "content/slugs.test.ts",
  "editor",
  "markdown",
  "reference",
  "themes/engine.test.ts",
  "web/admin/posts.test.ts",
  "web/api/json.test.ts",
  "web/host/sites.test.ts",
];

const EVERY_FILE = readdirSync("test", { recursive: true })
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => `test/${name}`);

function filesOf(name) {
  const files = EVERY_FILE.filter((file) => `${file}/`.startsWith(`test/${name}/`));
  if (files.length === 0)
    throw new Error(`test/support/suites.ts lists ${name}, and test/${name} has no tests.`);
  return files;
}

/** The files of the suite that Vitest's `--mode` names, or else all that can run on the database. */
export function testFiles(mode, database) {
  const [only, also, quick] = [POSTGRES.only, POSTGRES.also, QUICK].map((names) => names.flatMap(filesOf));
  const suite = { postgres: [...only, ...also], quick }[mode] ?? EVERY_FILE;
  return suite.filter((file) => database === "postgres" || !only.includes(file));
}

const SLOW = /\/(browser|scale)\/|\/(property|untrusted|linkchecker|import)\.test/;

/** Starts the long files first, so that no worker is left alone with one at the end. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => SLOW.test(moduleId);
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
