// Codes from an authenticator app (RFC 6238), and recovery codes for when the app is lost.

import { Secret, TOTP } from "otpauth";
import { z } from "zod";
import type { Config } from "../config/config.ts";
import { actorFor } from "../content/sites/roles.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { Conflict, Invalid } from "../errors.ts";
import { line, parse } from "../fields.ts";
import { seal, tokenHash, unseal } from "../storage/secrets.ts";
import { noteSignInChange } from "./notices.ts";
import { type Counter, limitFailures } from "./rate-limits.ts";
import { endOtherSessions } from "./sessions.ts";
import type { User } from "./users.ts";

/** The data folder has the key that seals the apps' secrets. */
export type Keyed = { db: Db; config: Pick<Config, "dataDir"> };

const RECOVERY_CODES = 10;
const APP_CODE = /^\d{6}$/;

const WithCode = z.object({
  code: line("The code", 100).transform((code) => code.replace(/[\s-]/g, "").toLowerCase()),
});
const WithSecret = z.object({
  secret: z.string("The key is missing.").regex(/^[A-Z2-7]{32}$/, "The key is damaged. Load the page again."),
});

/** What the user's app must learn. Nothing is stored until a code proves that it has. */
export function enrolment(user: User, issuer: string, shownBefore: unknown): { secret: string; uri: string } {
  const secret = WithSecret.safeParse(shownBefore).data?.secret ?? new Secret({ size: 20 }).base32;
  return { secret, uri: new TOTP({ issuer, label: user.email, secret }).toString() };
}

/** Returns the recovery codes. Other sessions end, since they never gave a code. */
export async function turnOnTwoFactor(
  { db, config }: Keyed,
  user: User,
  input: unknown,
  session: string,
): Promise<string[]> {
  const { secret } = parse(WithSecret, input);
  const last_step = stepOf(secret, parse(WithCode, input).code);
  if (last_step === undefined) throw wrongCode();
  const sealed = await seal(config.dataDir, { secret });
  return db.transaction().execute(async (tx) => {
    await tx
      .insertInto("second_factors")
      .values({ user_id: user.id, secret: sealed, is_sealed: 1, last_step })
      .onConflict((conflict) => conflict.doNothing())
      .returning("user_id")
      .executeTakeFirstOrThrow(() => new Conflict("Two-factor sign-in is already on."));
    await endOtherSessions(tx, user, session);
    await noteSignInChange(tx, user, "twoFactorOn", actorFor(user));
    return storeRecoveryCodes(tx, user);
  });
}

/** Returns whether it was on. */
export async function turnOffTwoFactor(tx: Tx, user: Ref, actor = actorFor(user)): Promise<boolean> {
  const removal = tx.deleteFrom("second_factors").where("user_id", "=", user.id).returning("user_id");
  if (!(await removal.executeTakeFirst())) return false;
  await tx.deleteFrom("recovery_codes").where("user_id", "=", user.id).execute();
  await noteSignInChange(tx, user, "twoFactorOff", actor);
  return true;
}

export async function hasTwoFactor(db: Db, user: Ref): Promise<boolean> {
  const factors = db.selectFrom("second_factors").select("user_id").where("user_id", "=", user.id);
  return (await factors.executeTakeFirst()) !== undefined;
}

export async function renewRecoveryCodes(tx: Tx, user: Ref): Promise<string[]> {
  await noteSignInChange(tx, user, "newCodes", actorFor(user));
  return storeRecoveryCodes(tx, user);
}

/** Eighty random bits each, so a fast hash keeps them as well as a slow one would. */
async function storeRecoveryCodes(tx: Tx, user: Ref): Promise<string[]> {
  const codes = Array.from({ length: RECOVERY_CODES }, () => new Secret({ size: 10 }).base32.toLowerCase());
  await tx.deleteFrom("recovery_codes").where("user_id", "=", user.id).execute();
  await tx
    .insertInto("recovery_codes")
    .values(codes.map((code) => ({ user_id: user.id, code_hash: tokenHash(code) })))
    .execute();
  return codes.map((code) => code.replace(/.{4}\B/g, "$&-"));
}

export async function recoveryCodesLeft(db: Db, user: Ref): Promise<number> {
  return (await db.selectFrom("recovery_codes").select("user_id").where("user_id", "=", user.id).execute())
    .length;
}

/** Uses up the input's `code`, of either kind, in one transaction with what it allows. */
export async function withCode<T>(
  { db, config }: Keyed,
  user: Ref,
  input: unknown,
  allowed: (tx: Tx, isFromApp: boolean) => Promise<T>,
): Promise<T> {
  const { code } = parse(WithCode, input);
  const isFromApp = APP_CODE.test(code);
  // Read first, since a lost key is no wrong guess.
  const secret = isFromApp ? await secretOf({ db, config }, user) : undefined;
  // Counted apart, so that whoever guesses at the app's codes cannot block the recovery codes by it.
  const counters: Counter[] = isFromApp
    ? [
        ["appCode", user.id],
        ["appCodeDaily", user.id],
      ]
    : [["recoveryCode", user.id]];
  return limitFailures(db, counters, () =>
    db.transaction().execute(async (tx) => {
      await (isFromApp ? useAppCode(tx, user, code, secret) : useRecoveryCode(tx, user, code));
      return allowed(tx, isFromApp);
    }),
  );
}

async function secretOf({ db, config }: Keyed, user: Ref): Promise<string | undefined> {
  const factor = await db
    .selectFrom("second_factors")
    .select(["secret", "is_sealed"])
    .where("user_id", "=", user.id)
    .executeTakeFirst();
  if (!factor?.is_sealed) return factor?.secret;
  const { secret } = await unseal(config.dataDir, factor.secret).catch(() => {
    throw new Invalid(
      "This server cannot check your app’s codes, because its key is missing or has changed. Type one of your recovery codes instead. Or ask the operator to put the key back, or to run “pressrun user two-factor-off” for you.",
      "code",
    );
  });
  return secret;
}

async function useAppCode(tx: Tx, user: Ref, code: string, secret: string | undefined): Promise<void> {
  const step = secret ? stepOf(secret, code) : undefined;
  if (step === undefined) throw wrongCode();
  await tx
    .updateTable("second_factors")
    .set({ last_step: step })
    .where("user_id", "=", user.id)
    .where("last_step", "<", step)
    .returning("user_id")
    .executeTakeFirstOrThrow(
      () => new Invalid("That code has been used. Wait for your app’s next one.", "code"),
    );
}

async function useRecoveryCode(tx: Tx, user: Ref, code: string): Promise<void> {
  await tx
    .deleteFrom("recovery_codes")
    .where("user_id", "=", user.id)
    .where("code_hash", "=", tokenHash(code))
    .returning("user_id")
    .executeTakeFirstOrThrow(
      () => new Invalid("That is neither six digits nor an unused recovery code.", "code"),
    );
}

/** The 30-second step whose code this is. The app's clock may be one step off. */
function stepOf(secret: string, token: string): number | undefined {
  const totp = new TOTP({ secret });
  const timestamp = Date.now();
  const drift = APP_CODE.test(token) ? totp.validate({ token, timestamp, window: 1 }) : null;
  return drift === null ? undefined : totp.counter({ timestamp }) + drift;
}

function wrongCode(): Invalid {
  return new Invalid("That code is wrong. Type the six digits that your app shows now.", "code");
}
