import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openTheme } from "../../src/import/theme.ts";
import { tempFolder } from "../support/blog.ts";

test("the copies that an editor leaves beside a file are no part of a theme", async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, "static"));
  for (const name of ["a.css", "a.css~", "#a.css#"]) writeFileSync(join(folder, "static", name), "p {}");
  expect([...(await openTheme(folder)).files.keys()]).toEqual(["static/a.css"]);
});
