import jsQR from "jsqr";
import { URI } from "otpauth";
import sharp from "sharp";
import { expect, test } from "vitest";
import { addToken, useToken } from "../../src/accounts/api-tokens.ts";
import { issueResetLink } from "../../src/accounts/password-changes.ts";
import { startSession } from "../../src/accounts/sessions.ts";
import { savePolicy } from "../../src/content/policy.ts";
import { BY_COMMAND } from "../../src/content/sites/roles.ts";
import { tokenHash } from "../../src/storage/secrets.ts";
import { addBlog, PASSWORD, startBlog } from "../support/blog.ts";
import { LONG_AGO, visitor } from "./visitor.ts";

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
const current_password = PASSWORD;

/** Reads the page's QR code, as an app's camera would. */
async function scan({ $ }) {
  const svg = Buffer.from($("main > img").attr("src").split(",")[1], "base64");
  const pixels = await sharp(svg).resize(456).ensureAlpha().raw().toBuffer();
  return URI.parse(jsQR(new Uint8ClampedArray(pixels), 456, 456).data);
}

test("a user changes their name, address and password, and ends sessions", async () => {
  const { server, db, token, user } = await startBlog();
  const other = await addBlog(server, "other");
  const owner = visitor(server, { session: token });
  const elsewhere = async () => visitor(server, { session: await startSession(db, user, FIREFOX) });

  await owner.post("/account/name", { name: "Ada <b>" });
  expect((await owner.get("/account")).$("#name").val()).toBe("Ada <b>");
  const long = await owner.post("/account/name", { name: "x".repeat(101) });
  expect([long.statusCode, long.$("#name").val()]).toEqual([422, "x".repeat(101)]);

  const laptop = await elsewhere();
  await db.updateTable("sessions").set({ last_used_at: LONG_AGO }).execute();
  expect((await owner.get("/account")).$("#sessions").text()).toMatch(
    /Firefox on Linux\s+Last used \d+ years ago/,
  );
  await laptop.get("/sites");
  const { $ } = await owner.get("/account");
  expect($("#sessions").text()).toMatch(/Last used \d+ (second|minute)s? ago/);
  await owner.post("/account/sessions/end", { session: $("[name=session]").attr("value") });
  await owner.post("/account/sessions/end", { session: tokenHash(other.token) });
  expect(await laptop.isSignedIn()).toBe(false);
  const phone = await elsewhere();
  await owner.post("/account/sessions/end-others");
  expect(await phone.isSignedIn()).toBe(false);
  expect((await other.get("/posts")).statusCode).toBe(200);

  await savePolicy(db, { approve_accounts: false });
  const move = (email, password = PASSWORD) =>
    owner.post("/account/email", { email, current_password: password });
  expect((await move("ada@example.org", "a guess")).said).toBe("That is not your current password.");
  expect((await move(other.user.email)).said).toContain("already a user");
  await move("Ada@example.org");

  const tablet = await elsewhere();
  const password = "a new password";
  expect((await owner.post("/account/password", { current_password: "", password })).statusCode).toBe(422);
  await owner.post("/account/password", { current_password, password });
  expect([await owner.isSignedIn(), await tablet.isSignedIn()]).toEqual([true, false]);
  expect((await tablet.signIn("ada@example.org", password)).statusCode).toBe(303);

  await db.updateTable("rate_limits").set({ used: 10 }).execute();
  const limited = await move("third@example.org", password);
  expect([limited.statusCode, limited.$("#email").val()]).toEqual([429, "third@example.org"]);
});

test("a new password revokes the user's tokens, unless they choose to keep them", async () => {
  const { server, db, token, user, site } = await startBlog();
  const other = await addBlog(server, "other");
  const owner = visitor(server, { session: token });
  const form = { name: "Script", scopes: ["read"] };
  const theirs = await addToken(db, other.site, other.user, form);
  const change = (fields) => owner.post("/account/password", { current_password, ...fields });
  const reset = async (fields) => {
    const link = new URL((await issueResetLink(db, user, BY_COMMAND)).url);
    const { hidden } = await owner.get(link.pathname + link.search);
    return owner.post("/reset/new", { ...hidden, ...fields });
  };

  for (const setPassword of [change, reset]) {
    const secret = await addToken(db, site, user, form);
    expect((await setPassword({ password: PASSWORD, keep_tokens: "true" })).statusCode).toBe(303);
    expect(await useToken(db, secret)).toBeDefined();
    await setPassword({ password: PASSWORD });
    expect(await useToken(db, secret)).toBeUndefined();
  }
  expect(await useToken(db, theirs)).toBeDefined();
});

test("two-factor sign-in takes each code once, keeps a carried text, and outlasts a reset", async () => {
  const { server, db, token, user, base } = await startBlog();
  const owner = visitor(server, { session: token });
  const earlier = visitor(server, { session: await startSession(db, user) });
  const offer = await owner.get("/account/two-factor");
  // A phone cannot scan its own screen.
  expect(offer.$("a[href^='otpauth://totp/']").attr("href")).toContain(`secret=${offer.hidden.secret}`);
  const app = await scan(offer);
  expect([app.issuer, app.label]).toEqual(["Pressrun at localhost", user.email]);
  const codeIn = (seconds) => app.generate({ timestamp: Date.now() + seconds * 1000 });
  const turnOn = (code) => owner.post("/account/two-factor", { ...offer.hidden, current_password, code });

  const mistyped = await turnOn(codeIn(-300));
  expect([mistyped.statusCode, mistyped.hidden]).toEqual([422, offer.hidden]);
  const first = codeIn(0);
  const recovery = (await turnOn(first)).$("pre").text().split("\n");
  expect(new Set(recovery).size).toBe(10);
  expect(await earlier.isSignedIn()).toBe(false);
  expect(JSON.stringify(await db.selectFrom("recovery_codes").selectAll().execute())).not.toContain(
    recovery[0].replaceAll("-", ""),
  );

  const writer = visitor(server);
  const body = '\n"Quoted" <b>\n\n好';
  const asked = await writer.post(`${base}/posts`, { body });
  const step = await writer.post("/login", { ...asked.hidden, email: user.email, password: PASSWORD });
  expect([await writer.isSignedIn(), step.body.includes(PASSWORD)]).toEqual([false, false]);
  const expired = await writer.post("/login/code", { ...step.hidden, ticket: "old", code: codeIn(30) });
  expect([expired.$("#password").length, expired.hidden]).toEqual([1, asked.hidden]);
  const replayed = await writer.post("/login/code", { ...step.hidden, code: first });
  expect(replayed.said).toContain("has been used");
  const fields = { ...replayed.hidden, code: codeIn(30) };
  const entered = await writer.post("/login/code", fields);
  expect(entered.statusCode).toBe(307);
  await writer.post(entered.headers.location, fields);
  expect(await db.selectFrom("entries").select("body").execute()).toEqual([{ body }]);
  expect((await visitor(server).post("/login/code", { ...fields, code: recovery[0] })).said).toContain(
    "has expired",
  );

  const link = new URL((await issueResetLink(db, user, BY_COMMAND)).url);
  await owner.post("/reset/new", { token: link.searchParams.get("token"), password: PASSWORD });
  const { hidden } = await owner.signIn();
  expect(await owner.isSignedIn()).toBe(false);
  const statuses = [];
  for (let tries = 0; tries < 5; tries++)
    statuses.push((await owner.post("/login/code", { ...hidden, code: codeIn(-300) })).statusCode);
  // The replayed code above was the first of five.
  expect(statuses).toEqual([422, 422, 422, 422, 429]);
  await owner.post("/login/code", { ...hidden, code: ` ${recovery[0].toUpperCase()} ` });
  expect((await owner.get("/account")).body).toContain("9 recovery codes left");

  const manage = (action, code) => owner.post(`/account/two-factor/${action}`, { current_password, code });
  expect((await manage("codes", recovery[0])).statusCode).toBe(422);
  const renewed = (await manage("codes", recovery[1])).$("pre").text().split("\n");
  expect((await manage("off", recovery[2])).statusCode).toBe(422);
  await manage("off", renewed[0]);
  expect((await visitor(server).signIn()).statusCode).toBe(303);
});
