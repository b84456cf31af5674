// Needs strace, which sees every file that a deploy opens, and those that its git does.
import { execFile } from "node:child_process";
import { hash, randomBytes } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { startGit } from "../../test/deploy/git-server.ts";
import { startNetlify } from "../../test/deploy/netlify-server.ts";
import { startS3 } from "../../test/deploy/s3-server.ts";
import { onDisk } from "../../test/deploy/servers.ts";
import { addTarget, deploy, liveFiles, postForm, startOperatorsBlog } from "../../test/deploy/story.ts";
import { upload } from "../../test/media/files.ts";
import { PDF } from "../../test/media/images.ts";
import { tempFolder } from "../../test/support/blog.ts";
import { STAY_LOCAL } from "../../test/support/command.ts";
import { startSshd } from "./sshd.ts";

const HEAVY_BYTES = 1_000_000;

function startFolder() {
  const path = tempFolder();
  return { ...onDisk(path), fields: { kind: "folder", path } };
}

/** Runs `pressrun deploy`, and gives its result and the paths that it opened. */
async function traceDeploy(blog) {
  const log = join(tempFolder(), "calls");
  const strace = ["-f", "--seccomp-bpf", "-e", "trace=/^open", "-o", log];
  const command = [process.execPath, resolve("dist/pressrun.js"), "deploy", blog.site.slug, "--json"];
  const { PATH, PRESSRUN_NETLIFY_API } = process.env;
  const env = { PATH, PRESSRUN_NETLIFY_API, PRESSRUN_DATA: blog.dataDir, ...STAY_LOCAL };
  const { stdout } = await promisify(execFile)("strace", [...strace, ...command], { env });
  const opened = [...readFileSync(log, "utf8").matchAll(/"(.+)", O_/g)].map(([, path]) => path);
  return { ...JSON.parse(stdout).targets[0], opened };
}

/** The live files among `opened`: in a tree, as the deploy's links to them, or as git's objects. */
function sitesFiles(blog, files, opened) {
  return Object.keys(files).filter((path) => {
    const blob = hash("sha1", Buffer.from(`blob ${files[path].length}\0${files[path]}`, "latin1"));
    const { ino } = statSync(join(blog.liveFolder, path));
    return opened.some(
      (one) =>
        one.replace(/.*\/(live|trees\/[ab])\//, "") === path ||
        new RegExp(`/files/(incoming-)?${ino}-`).test(one) ||
        one.endsWith(`/${blob.slice(0, 2)}/${blob.slice(2)}`),
    );
  });
}

test.each([
  ["a folder", startFolder],
  ["S3", startS3],
  ["SFTP", startSshd],
  ["Git", startGit],
  ["Netlify", startNetlify],
])("after one edit, a deploy to %s opens and sends only the files that changed", async (_, start) => {
  const [place, blog] = [await start(), await startOperatorsBlog({ posts: 3 })];
  await upload(blog, "heavy.pdf", Buffer.concat([PDF, randomBytes(HEAVY_BYTES)]));
  const post = await blog.addPost({ title: "Edited", body: "[Before](/media/heavy.pdf)" });
  await deploy(blog, await addTarget(blog, place.fields));

  // Twice, since git's copy of the branch is shallow only from its second deploy.
  for (const [edits, word] of ["After", "Later"].entries()) {
    const before = await liveFiles(blog);
    const form = postForm({ ...post, version: post.version + edits });
    await blog.submit(`/posts/${post.id}`, { ...form, body: `[${word}](/media/heavy.pdf)` });
    const after = await liveFiles(blog);
    const changed = Object.keys(after).filter((path) => before[path] !== after[path]);
    expect(changed).toContain("posts/edited/index.html");
    expect(Object.keys(after)).toContain("media/heavy.pdf");

    const passed = () => (place.passed ? place.passed.up + place.passed.down : 0);
    const passedBefore = passed();
    const { sent, opened } = await traceDeploy(blog);
    expect(passed() - passedBefore).toBeLessThan(HEAVY_BYTES / 4);
    expect(sent).toBe(changed.length);
    expect(sitesFiles(blog, after, opened)).toEqual(changed);
    expect(await place.read()).toEqual({ ...after, ...place.extra });
  }
});
