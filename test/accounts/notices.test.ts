import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { addMember } from "../../src/accounts/memberships.ts";
import { mailSettled, startInbox } from "../mail/inbox.ts";
import { addOperator } from "../operator/operator.ts";
import { addBlog, PASSWORD, startBlog } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { visitor } from "./visitor.ts";

async function start() {
  const inbox = await startInbox();
  const blog = await startBlog({ env: inbox.env });
  /** Who got what since this was last asked. */
  async function sent() {
    await mailSettled(blog.server);
    return inbox.mails
      .splice(0)
      .map(({ recipients, subject }) => `${recipients[0].split("@")[0]}: ${subject}`)
      .sort();
  }
  return { inbox, blog, sent };
}

test("each change that a user makes to their sign-in is one mail, and a refused one is none", async () => {
  const { blog, sent } = await start();
  const owner = visitor(blog.server, { session: blog.token });
  const current_password = "a new password";
  const codesIn = ({ $ }) =>
    $("main")
      .text()
      .match(/\b(?:[a-z2-7]{4}-){3}[a-z2-7]{4}\b/g);

  await owner.post("/account/password", { current_password: "a guess", password: current_password });
  expect(await sent()).toEqual([]);
  await owner.post("/account/password", { current_password: PASSWORD, password: current_password });
  expect(await sent()).toEqual(["blog: Your password was changed"]);

  const { secret } = (await owner.get("/account/two-factor")).hidden;
  const code = new TOTP({ secret }).generate();
  const codes = codesIn(await owner.post("/account/two-factor", { current_password, secret, code }));
  expect(await sent()).toEqual(["blog: Two-factor sign-in is on"]);

  const elsewhere = visitor(blog.server);
  const { hidden, $ } = await elsewhere.signIn(blog.user.email, current_password);
  await elsewhere.post($("form").attr("action"), { ...hidden, code: codes[0] });
  expect(await sent()).toEqual(["blog: A recovery code was used"]);

  const renewed = codesIn(
    await owner.post("/account/two-factor/codes", { current_password, code: codes[1] }),
  );
  expect(await sent()).toEqual(["blog: You have new recovery codes"]);
  await owner.post("/account/two-factor/off", { current_password, code: renewed[0] });
  expect(await sent()).toEqual(["blog: Two-factor sign-in is off"]);
});

test("a command's changes are mailed by the server, though its shell has no mail settings", async () => {
  const { inbox, blog, sent } = await start();
  const { email, id } = blog.user;
  const ann = await addBlog(blog.server, "ann");
  const run = (...args) => pressrun(blog.server.services.config.dataDir, args, { input: "a new password" });
  await blog.db
    .insertInto("second_factors")
    .values({ user_id: id, secret: "A".repeat(32), last_step: 0 })
    .execute();

  await run("user", "password", email, "--password-stdin");
  const { text } = await inbox.take(email);
  expect(text).toContain("This was done by a command on the server.");
  await run("user", "two-factor-off", email);
  await run("member", "add", "blog", ann.user.email, "--role", "owner");
  expect(await sent()).toEqual(["ann: You now own “My blog”", "blog: Two-factor sign-in is off"]);
});

test("whoever becomes or ceases to be an owner is told, and other changes of role are no news", async () => {
  const { inbox, blog, sent } = await start();
  const { user, token } = await addBlog(blog.server, "ann");
  const ann = visitor(blog.server, { session: token });
  const setRole = (role) => blog.submit(`/members/${user.id}`, { role });
  await addMember(blog.db, blog.site, user, { role: "author" });
  await setRole("editor");
  expect(await sent()).toEqual([]);

  await setRole("owner");
  await setRole("owner");
  expect(await sent()).toEqual(["ann: You now own “My blog”"]);
  await setRole("editor");
  expect((await inbox.take(user.email)).text).toMatch(/role there is now editor.*done by blog@example.org/s);
  await blog.submit(`/members/${user.id}/delete`);
  expect(await sent()).toEqual([]);

  await blog.submit("/members", { email: user.email, role: "owner" });
  await ann.post("/join/accept", { token: (await inbox.take(user.email)).token });
  expect(await sent()).toEqual(["ann: You now own “My blog”"]);
  await ann.post(`${blog.base}/members/leave`);
  expect(await sent()).toEqual(["ann: You no longer own “My blog”"]);
});

test("deleting a site or a user tells those whose ownership it changes", async () => {
  const { blog, sent } = await start();
  const operator = await addOperator(blog.server);
  const ann = await addBlog(blog.server, "ann");

  await operator.submit(`/operator/sites/${ann.site.id}/delete`, { confirmation: "ann" });
  expect(await sent()).toEqual(["ann: “My ann” was deleted"]);
  await operator.submit(`/operator/users/${blog.user.id}/delete`, { confirmation: blog.user.email });
  expect(await sent()).toEqual(["blog: Your account was deleted", "operator: You now own “My blog”"]);
});
