// Three pages of docs/reference are these tests' snapshots. `npm run docs` writes them afresh.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readConfig } from "../../src/config/config.ts";
import { ENVIRONMENT } from "../../src/config/environment.ts";
import { filesIn } from "../../src/files.ts";
import { startBlog } from "../support/blog.ts";
import { startWithRoutes } from "../web/roles/attempts.ts";
import { commandsPage } from "./commands.ts";
import { routesPage } from "./routes.ts";
import { settingsPage } from "./settings.ts";

function expectPage(name, text) {
  return expect(
    `${text}\n_\`npm run docs\` writes this page from the code._\n`,
    `docs/reference/${name}.md is stale. Run: npm run docs`,
  ).toMatchFileSnapshot(`../../docs/reference/${name}.md`);
}

test("the reference has every command", () => expectPage("commands", commandsPage()));

test("the reference has every setting", async () => {
  await expectPage("settings", settingsPage((await startBlog()).site));
});

test("the reference has every route", async () => {
  const { registered } = await startWithRoutes({
    env: { PRESSRUN_METRICS_TOKEN: "sixteen-or-more-letters" },
  });
  await expectPage("routes", routesPage(registered));
});

test("the table of the environment has the names that the code reads, and no others", () => {
  const read = new Set();
  const withBucket = {
    DATABASE_URL: "postgres://localhost/blogs",
    PRESSRUN_S3_BUCKET: "blogs",
    PRESSRUN_S3_ACCESS_KEY_ID: "id",
    PRESSRUN_S3_SECRET_ACCESS_KEY: "secret",
    PRESSRUN_CREDENTIALS_KEY: "0".repeat(64),
  };
  readConfig(new Proxy(withBucket, { get: (env, name) => read.add(name) && env[name] }));
  for (const file of filesIn("src"))
    for (const [name] of readFileSync(`src/${file}`, "utf8").matchAll(/(?<=\benv\.)PRESSRUN_\w+/g))
      read.add(name);
  expect([...read].sort()).toEqual(Object.keys(ENVIRONMENT).sort());
});
