// What a deploy after one edit costs, and how many of the site's files it opens. It needs strace and git.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { editPost } from "./edits.mjs";
import { OWNER } from "./pressrun.mjs";

const BIN = join(import.meta.dirname, "../dist/pressrun.js");
/** A file in a published tree, or the deploy's link to one, which is named by its inode. */
const SITES_FILE =
  /\/(?:trees\/[ab]\/([^".][^"]*)|files\/(?:incoming-)?(\d+)-[^"]*)", O_RDONLY(?!.*O_DIRECTORY)/g;

/** To a `folder` or a `git` repository on this machine. It gives `files` in the site, `sent`, `opened` and `ms`. */
export async function deployAfterEdit(pressrun, posts, work, kind) {
  const place = join(work, `deployed-${kind}`);
  if (kind === "git") execFileSync("git", ["init", "--quiet", "--bare", place]);
  const fields = kind === "git" ? { repository: place, branch: "main" } : { path: place };
  await pressrun.run(["user", "promote", OWNER.email]);
  await pressrun.submit("/sites/1/deploys", { kind, schedule: "manual", ...fields });
  const deploy = ["deploy", "bench", "--json"];
  const resultIn = (stdout) => JSON.parse(stdout).targets[0];
  const { id, sent: files } = resultIn((await pressrun.run(deploy)).stdout);

  await editPost(pressrun, posts, 70);
  const { ms } = await pressrun.command(...deploy);

  await editPost(pressrun, posts, 71);
  const log = join(work, "opened");
  const strace = ["-f", "--seccomp-bpf", "-e", "trace=/^open", "-o", log, process.execPath, BIN, ...deploy];
  const { sent } = resultIn(execFileSync("strace", strace, { env: pressrun.env, stdio: "pipe" }));
  const opened = [...readFileSync(log, "utf8").matchAll(SITES_FILE)].map(([, path, inode]) => path ?? inode);
  await pressrun.submit(`/sites/1/deploys/${id}/delete`, {});
  return { files, sent, opened: new Set(opened).size, ms };
}
