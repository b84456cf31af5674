import { expect, test } from "vitest";
import { sweepExpired } from "../../src/accounts/expiry.ts";
import { limitFailures, RATE_LIMITS, spend } from "../../src/accounts/rate-limits.ts";
import { signInWithPassword } from "../../src/accounts/sign-in.ts";
import { TooOften } from "../../src/errors.ts";
import { PASSWORD, startBlog, startPressrun } from "../support/blog.ts";
import { pressrun } from "../support/command.ts";
import { LONG_AGO, STAMP, visitor } from "./visitor.ts";

/** Stands for wrong passwords, each of which would cost a hash. */
async function useUp(db, counter, spared = 0) {
  for (let left = RATE_LIMITS[counter[0]][0] - spared; left > 0; left--) await spend(db, counter);
}

test("tries that arrive together cannot pass a limit, successes cost nothing, and time lifts it", async () => {
  const { db } = (await startPressrun()).services;
  for (let tries = 0; tries < 6; tries++) await limitFailures(db, [["appCode", 1]], async () => {});
  const outcomes = await Promise.allSettled(Array.from({ length: 20 }, () => spend(db, ["appCode", 1])));
  const refusals = outcomes.filter(({ reason }) => reason instanceof TooOften);
  expect(refusals).toHaveLength(15);
  await spend(db, ["appCode", 2]);

  await db.updateTable("rate_limits").set({ expires_at: LONG_AGO }).execute();
  await spend(db, ["appCode", 1]);
  await sweepExpired(db);
  expect(await db.selectFrom("rate_limits").select("used").execute()).toEqual([{ used: 1 }]);
});

test("a stored count fits many networks, so it gives no reader's address away", async () => {
  const { db } = (await startPressrun()).services;
  // The hashes of the first two begin with the same twenty bits.
  for (const ip of ["198.18.1.117", "198.18.2.206", "198.51.100.1"])
    await spend(db, ["subscribeFromNetwork", ip]);
  const counts = await db.selectFrom("rate_limits").select("used").orderBy("used").execute();
  expect(counts).toEqual([{ used: 1 }, { used: 2 }]);
});

test("wrong passwords are limited alike for any address, and never lock out a known browser", async () => {
  const { server, db, dataDir, user } = await startBlog();
  const owner = visitor(server, { ip: "198.51.100.1" });
  const guesser = visitor(server, { ip: "2001:db8::1" });
  await owner.signIn();

  const pages = [];
  for (const email of [user.email, "nobody@example.org"]) {
    await useUp(db, ["signInToAccountFromNetwork", email, "2001:db8:0:0"], 1);
    const wrong = await guesser.signIn(email, "a guess");
    const limited = await visitor(server, { ip: "2001:db8::2" }).signIn(email.toUpperCase());
    expect([wrong.statusCode, limited.statusCode]).toEqual([422, 429]);
    expect(limited.said).toMatch(/Try again in 1\d minutes/);
    expect(Number(limited.headers["retry-after"])).toBeGreaterThan(600);
    expect(limited.$("#email").val()).toBe(email.toUpperCase());
    pages.push(wrong.body.replace(email, "").replace(STAMP, ""));
  }
  expect(pages[0]).toBe(pages[1]);
  expect((await visitor(server).signIn()).statusCode).toBe(303);

  await useUp(db, ["signInToAccount", user.email], 1);
  const newBrowser = visitor(server, { ip: "198.51.100.2" });
  expect((await newBrowser.signIn()).statusCode).toBe(429);
  expect((await owner.signIn()).statusCode).toBe(303);
  // The cookie helps with its own account only.
  await useUp(db, ["signInFromNetwork", "198.51.100.1"]);
  expect((await owner.signIn("other@example.org")).statusCode).toBe(429);

  expect((await newBrowser.get("/login")).$("a[href='/reset']").text()).toBe("Get a reset link");
  expect((await newBrowser.post("/reset", { email: user.email })).statusCode).toBe(404);
  const { url } = (await pressrun(dataDir, ["user", "reset-link", user.email, "--json"])).json;
  const token = new URL(url).searchParams.get("token");
  await newBrowser.post("/reset/new", { token, password: "a new password" });
  expect((await newBrowser.signIn(user.email, "a new password")).statusCode).toBe(303);
  expect((await owner.signIn(user.email, "a new password")).statusCode).toBe(429);
});

test("a suspended user has no session, and hears why only with the right password", async () => {
  const { server, db, token, user } = await startBlog();
  const owner = visitor(server, { session: token });
  await db.updateTable("users").set({ suspended_at: LONG_AGO }).execute();

  expect(await owner.isSignedIn()).toBe(false);
  expect((await owner.signIn(user.email, "a guess")).said).toContain("or the password is wrong");
  expect((await owner.signIn()).said).toContain("This account is suspended");
});

test("a password that is changed while it is being checked starts no session", async () => {
  const { db, user } = await startBlog();
  const old = user.password_hash;
  await db.updateTable("users").set({ password_hash: "new" }).execute();
  const staleReads = {
    transformQuery: ({ node }) => node,
    // Stands for a change that lands just after the read: the hash that was read is no longer the stored one.
    transformResult: async ({ result }) => ({
      ...result,
      rows: result.rows.map((row) => (row.password_hash ? { ...row, password_hash: old } : row)),
    }),
  };
  const from = { ip: "203.0.113.1", userAgent: "", browser: "" };
  const attempt = signInWithPassword(
    db.withPlugin(staleReads),
    { email: user.email, password: PASSWORD },
    from,
  );
  await expect(attempt).rejects.toThrow("or the password is wrong");
});

test("a set-up link works on a server that did not print it", async () => {
  const first = await startPressrun();
  await first.stop();
  const second = await startPressrun({ PRESSRUN_DATA: first.services.config.dataDir });
  const { pathname, search } = new URL(first.setupUrl);

  expect((await visitor(second).get(pathname + search)).statusCode).toBe(200);
  await second.services.db.updateTable("tickets").set({ expires_at: LONG_AGO }).execute();
  expect((await visitor(second).get(pathname + search)).statusCode).toBe(404);
});

test("commands set a password, switch off a second factor, and grant and take operator rights", async () => {
  const { server, db, dataDir, token, user } = await startBlog();
  const run = (args, input = "") => pressrun(dataDir, ["user", ...args, "--json"], { input });
  await db.insertInto("second_factors").values({ user_id: user.id, secret: "A", last_step: 0 }).execute();

  await run(["promote", user.email]);
  expect((await run(["list"])).json.users).toEqual([
    { id: user.id, email: user.email, name: "", admin: true, two_factor: true, suspended: false },
  ]);
  await run(["demote", user.email]);
  await run(["two-factor-off", user.email]);
  await run(["password", user.email, "--password-stdin"], `new ${PASSWORD}\n`);

  const owner = visitor(server, { session: token });
  expect(await owner.isSignedIn()).toBe(false);
  expect((await owner.signIn(user.email, `new ${PASSWORD}`)).statusCode).toBe(303);
  expect((await db.selectFrom("users").selectAll().executeTakeFirst()).is_admin).toBe(0);
});
