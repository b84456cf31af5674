import { expect, test } from "vitest";
import { addMember, membersOf } from "../../src/accounts/memberships.ts";
import { MAX_LINES_OF_ONE, recordOnServer } from "../../src/accounts/server-activity.ts";
import { claimDomain } from "../../src/content/domains/domains.ts";
import { actorFor } from "../../src/content/sites/roles.ts";
import { visitor } from "../accounts/visitor.ts";
import { mailSettled, startInbox } from "../mail/inbox.ts";
import { addBlog, PASSWORD, startBlog } from "../support/blog.ts";
import { addOperator, refusal } from "./operator.ts";

const password = "a new password";

async function start(env = {}) {
  const blog = await startBlog({ env });
  const operator = await addOperator(blog.server);
  return { blog, operator, browser: visitor(blog.server, { session: operator.token }) };
}

async function linesAt(who, path) {
  const { $ } = await who.get(path);
  return $(".activity")
    .toArray()
    .map((line) => $(line).text());
}

/** Follows a form's answer, as a browser does, to the link that the page offers to copy. */
async function shownLink(browser, answer) {
  const link = URL.parse((await browser.get(answer.headers.location)).$("input[readonly]").val() ?? "");
  return link && link.pathname + link.search;
}

/** Gives whether it signed them in. */
async function choosePassword(server, path) {
  const person = visitor(server);
  const { hidden } = await person.get(path);
  expect((await person.post("/reset/new", { ...hidden, password })).statusCode).toBe(303);
  return person.isSignedIn();
}

test("without mail, an operator adds a user and is shown, once, the link at which they choose a password", async () => {
  const { blog, browser } = await start();
  const { server, db } = blog;
  const taken = await browser.post("/operator/users", { email: "Blog@example.org", name: "Ann" });
  expect([taken.statusCode, taken.$("#name").val()]).toEqual([422, "Ann"]);
  expect(taken.said).toContain("There is already a user blog@example.org.");

  const added = await browser.post("/operator/users", { email: "ann@example.org", name: "Ann" });
  const first = await shownLink(browser, added);
  expect(await shownLink(browser, added)).toBe(null);
  expect((await visitor(server).signIn("ann@example.org", "")).statusCode).toBe(422);
  const { expires_at } = await db
    .selectFrom("tickets")
    .selectAll()
    .where("purpose", "=", "reset")
    .executeTakeFirst();
  expect(Math.round((Date.parse(expires_at) - Date.now()) / 86_400_000)).toBe(7);

  const second = await shownLink(browser, await browser.post(`${added.headers.location}/reset-link`));
  expect((await visitor(server).get(first)).statusCode).toBe(404);
  expect(await choosePassword(server, second)).toBe(true);
  const ann = visitor(server);
  expect((await ann.signIn("ann@example.org", password)).statusCode).toBe(303);
  expect((await ann.get("/operator")).statusCode).toBe(403);

  expect(await linesAt(browser, added.headers.location)).toEqual([
    "Used a link to choose the first password of ann@example.org",
    "Made a link for ann@example.org to choose a password",
    "Made a link for ann@example.org to choose a password",
    "Added the user ann@example.org",
  ]);
  await mailSettled(server);
  expect(await db.selectFrom("outbox").selectAll().execute()).toEqual([]);
});

test("with mail, links go to their user and the operator never sees them", async () => {
  const inbox = await startInbox();
  const { blog, operator, browser } = await start(inbox.env);
  const page = `/operator/users/${blog.user.id}`;

  expect(await shownLink(browser, await browser.post("/operator/users", { email: "ann@example.org" }))).toBe(
    null,
  );
  const welcome = await inbox.take("ann@example.org");
  expect(welcome.text).toMatch(/operator@example.org, has made an account for you.*within a week/);
  expect(await choosePassword(blog.server, welcome.path)).toBe(true);
  expect((await inbox.take("ann@example.org")).subject).toBe("Your password is set");

  expect(await shownLink(browser, await browser.post(`${page}/reset-link`))).toBe(null);
  const reset = await inbox.take(blog.user.email);
  expect(reset.text).toContain("within an hour");
  expect((await visitor(blog.server).signIn()).statusCode).toBe(303);
  expect(await choosePassword(blog.server, reset.path)).toBe(false);
  expect((await inbox.take(blog.user.email)).subject).toBe("Your password was changed");

  await operator.submit(`${page}/suspend`);
  expect((await browser.post(`${page}/reset-link`)).said).toContain("is suspended");
  expect((await browser.post(`/operator/users/${operator.user.id}/reset-link`)).said).toContain(
    "your account page",
  );
});

test("removing a second factor takes the operator's password, and is not for their own", async () => {
  const inbox = await startInbox();
  const { blog, operator } = await start(inbox.env);
  const factors = [blog, operator].map(({ user }) => ({
    user_id: user.id,
    secret: "A".repeat(32),
    last_step: 0,
  }));
  await blog.db.insertInto("second_factors").values(factors).execute();
  const remove = ({ user }, current_password) =>
    operator.post(`/operator/users/${user.id}/two-factor-off`, { current_password });

  expect(refusal(await remove(operator, PASSWORD))).toEqual([
    422,
    "Change your own sign-in on your account page.",
  ]);
  expect(refusal(await remove(blog, "a guess"))).toEqual([422, "That is not your current password."]);
  expect((await visitor(blog.server).signIn()).statusCode).toBe(200);

  expect((await remove(blog, PASSWORD)).statusCode).toBe(303);
  expect((await visitor(blog.server).signIn()).statusCode).toBe(303);
  const mail = await inbox.take(blog.user.email);
  expect(mail.subject).toBe("Two-factor sign-in is off");
  expect(mail.text).toContain("This was done by operator@example.org.");
  expect(refusal(await remove(blog, PASSWORD))).toEqual([409, "blog@example.org has no second factor."]);
  expect(await linesAt(operator, "/operator/activity")).toEqual([
    "Turned off two-factor sign-in for blog@example.org",
  ]);
});

test.each([
  ["editor", ["heir owner", "blog editor"], ["You no longer own “My blog”"]],
  ["owner", ["heir owner", "blog owner"], []],
  ["remove", ["heir owner"], ["You no longer own “My blog”"]],
])("a site is handed over, with %s as the choice for its owner", async (former, roles, subjects) => {
  const inbox = await startInbox();
  const { blog, operator } = await start(inbox.env);
  const heir = await addBlog(blog.server, "heir");
  await blog.db.updateTable("users").set({ name: "Hal" }).where("id", "=", heir.user.id).execute();
  if (former === "owner") await addMember(blog.db, blog.site, heir.user, { role: "author" });
  // Its owner's conduct may be the reason for both.
  if (former === "remove")
    await operator.submit(`/operator/sites/${blog.site.id}/suspend`, { reason: "Spam" });

  await operator.submit(`/operator/sites/${blog.site.id}/hand-over`, { email: "Heir@example.org", former });

  const members = (await membersOf(blog.db, blog.site)).reverse();
  expect(members.map(({ email, role }) => `${email.split("@")[0]} ${role}`)).toEqual(roles);
  expect((await inbox.take(heir.user.email)).subject).toBe("You now own “My blog”");
  await mailSettled(blog.server);
  expect(inbox.mails.map(({ subject }) => subject)).toEqual(subjects);
  const [line] = await linesAt(visitor(blog.server, { session: heir.token }), `${blog.base}/activity`);
  expect(line).toBe("Handed the site over to heir@example.org, as the server’s operator");
  expect(await linesAt(operator, "/operator/activity")).toContain(
    "Handed the site blog over to heir@example.org",
  );
});

test("a hand-over that cannot be made says why, and changes nothing", async () => {
  const { blog, operator } = await start();
  const [full, away] = [await addBlog(blog.server, "full"), await addBlog(blog.server, "away")];
  await operator.submit(`/operator/users/${full.user.id}/quota`, { max_sites: 1 });
  await operator.submit(`/operator/users/${away.user.id}/suspend`);

  for (const [name, said] of Object.entries({
    nobody: "Add them under Users first",
    blog: "owns this site already",
    full: "may own 1 site",
    away: "is suspended",
  })) {
    const email = `${name}@example.org`;
    const answer = await operator.post(`/operator/sites/${blog.site.id}/hand-over`, {
      email,
      former: "remove",
    });
    expect(refusal(answer)).toEqual([422, expect.stringContaining(said)]);
    expect([answer.$("#email").val(), answer.$("#former").val()]).toEqual([email, "remove"]);
  }
  expect(await membersOf(blog.db, blog.site)).toMatchObject([{ email: "blog@example.org", role: "owner" }]);
});

test("the server's log has each act of an operator, and nobody can push another's lines out", async () => {
  const { blog, operator, browser } = await start();
  await claimDomain(blog.db, blog.site, { domain: "ann.example" });
  const approve = (await operator.get("/domains")).$("form[action$='/approve']").attr("action");
  const { headers } = await browser.post(approve);
  expect((await browser.get(headers.location)).$(".toast").text()).toBe("Approved ann.example.");
  expect(await linesAt(blog, "/activity")).toContain("Moved to ann.example");
  await operator.submit(`/operator/sites/${blog.site.id}/suspend`, { reason: "Spam" });
  await operator.submit(`/operator/users/${blog.user.id}/delete`, { confirmation: blog.user.email });
  expect(await linesAt(operator, "/operator/activity")).toEqual([
    "Deleted the user blog@example.org",
    "Suspended the site blog",
    "Approved the domain ann.example",
  ]);

  const { user } = await addBlog(blog.server, "busy");
  const line = { user_id: user.id, via: "admin", what: "Old", created_at: new Date().toISOString() };
  await blog.db.insertInto("server_activities").values(Array(MAX_LINES_OF_ONE).fill(line)).execute();
  await recordOnServer(blog.db, actorFor(user), "New");
  const kept = await blog.db.selectFrom("server_activities").select("what").orderBy("id").execute();
  expect(kept).toHaveLength(MAX_LINES_OF_ONE + 3);
  expect([kept[0].what, kept.at(-1).what]).toEqual(["Approved the domain ann.example", "New"]);
});
