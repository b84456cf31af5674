import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PASSWORD, tempFolder } from "../support/blog.ts";
import { pressrun, spawnPressrun } from "../support/command.ts";
import { claimedPng, plain } from "./images.ts";

test("a server has images worked on by a child, tells of its refusals, and stops without waiting for it", async () => {
  const folder = tempFolder();
  await pressrun(folder, ["user", "add", "me@example.org", "--password-stdin"], { input: PASSWORD });
  await pressrun(folder, ["site", "add", "blog", "--owner", "me@example.org"]);
  const { json } = await pressrun(folder, ["token", "add", "blog", "--user", "me@example.org", "--json"]);
  const { child, output, ended } = spawnPressrun(folder, ["serve", "--json"], { env: { PORT: "0" } });
  await expect.poll(() => output.stdout).toContain("}");
  const media = `http://127.0.0.1:${new URL(JSON.parse(output.stdout).url).port}/api/v1/sites/1/media`;
  const headers = { authorization: `Bearer ${json.token}` };
  const upload = async (content) => {
    const body = new FormData();
    body.append("file", new Blob([content]), "boat.png");
    const response = await fetch(media, { method: "POST", headers, body });
    return [response.status, await response.text()];
  };

  const picture = await plain(600, 400).png().toBuffer();
  expect(await upload(picture)).toEqual([201, expect.stringContaining('"width":600')]);
  expect(await upload(picture.subarray(0, 200))).toEqual([
    422,
    expect.stringContaining("damaged or cut short"),
  ]);
  expect(await upload(claimedPng(11_000, 11_000))).toEqual([422, expect.stringContaining("Scale it down")]);
  // The original and two sizes.
  await expect
    .poll(() => readdirSync(join(folder, "sites/blog/media")).filter((name) => /^\w{64}$/.test(name)))
    .toHaveLength(3);
  const maps = `/proc/${child.pid}/maps`;
  if (existsSync(maps)) expect(readFileSync(maps, "utf8")).not.toContain("libvips");

  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});
