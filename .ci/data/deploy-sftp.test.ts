import { expect, test } from "vitest";
import {
  addTarget,
  deploy,
  liveFiles,
  liveThroughDeploys,
  settled,
  startOperatorsBlog,
  tested,
  tryToDeploy,
} from "../../test/deploy/story.ts";
import { startSshd } from "./sshd.ts";

test("a folder over SFTP follows the site through edits, a cut and drift", async () => {
  await liveThroughDeploys(await startSshd());
});

test("a connection that drops is a failure in plain words, and the next deploy finishes", async () => {
  const [sshd, blog] = [await startSshd(), await startOperatorsBlog({ posts: 40 })];
  const target = await addTarget(blog, sshd.fields);
  const stalled = sshd.stall();
  await blog.submit(`/deploys/${target.id}/run`);
  await stalled;
  sshd.resume();
  expect((await settled(blog, target)).error).toMatch(/^The connection was cut/);
  await deploy(blog, target);
  expect(sshd.read()).toEqual(await liveFiles(blog));
});

test("the host's key is pinned on first use, and another is refused", async () => {
  const [sshd, blog] = [await startSshd(), await startOperatorsBlog()];
  expect((await blog.post("/deploys/test", sshd.fields)).$("#host_key").val()).toBe(sshd.hostKey.fingerprint);
  const target = await addTarget(blog, { ...sshd.fields, path: `${sshd.fields.path}/not/there/yet` });
  await deploy(blog, target);
  expect((await blog.get(`/deploys/${target.id}`)).$("#host_key").val()).toBe(sshd.hostKey.fingerprint);

  const { fingerprint } = sshd.makeKey("host");
  const before = sshd.read();
  await blog.addPost({ title: "Secret" });
  expect((await tryToDeploy(blog, target)).error).toContain(`The server’s key has changed to ${fingerprint}`);
  expect(sshd.read()).toEqual(before);

  const repinned = { ...sshd.fields, host_key: fingerprint, schedule: "manual" };
  const withoutLogin = await blog.post(`/deploys/${target.id}`, {
    ...repinned,
    password: "",
    private_key: "",
  });
  expect(withoutLogin.statusCode).toBe(422);
  await blog.submit(`/deploys/${target.id}`, repinned);
  await deploy(blog, target);
});

test("refusals are put in plain words", async () => {
  const [{ fields, makeKey, write }, blog] = [await startSshd(), await startOperatorsBlog({ posts: 0 })];
  const refused = "The server refused the user’s password or key.";
  expect(await tested(blog, { ...fields, private_key: makeKey("other").text, password: "" })).toBe(refused);
  expect(await tested(blog, { ...fields, private_key: "" })).toBe(refused);
  expect(await tested(blog, { ...fields, password: "wrong" })).toMatch(/^The private key cannot be read/);
  write("file", "Not a folder");
  expect(await tested(blog, { ...fields, path: `${fields.path}/file` })).toMatch(
    /^Could not write .*\/file\//,
  );
});
