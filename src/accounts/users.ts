import type { Selectable } from "kysely";
import { z } from "zod";
import { isMailAddress } from "../config/mail.ts";
import type { Db, Tables } from "../db/tables.ts";
import { Invalid, NotFound } from "../errors.ts";
import { flag, line, parse } from "../fields.ts";
import { hashPassword, verifyPassword } from "../storage/passwords.ts";
import { now } from "../time.ts";

export type User = Pick<Selectable<Tables["users"]>, "id" | "email" | "is_admin">;

export const Credentials = z.object({
  email: line("The e-mail address", 254).transform((email) => email.toLowerCase()),
  password: z.string("Enter a password.").max(1024, "The password is too long: 1,024 characters at most."),
});

export const WithEmail = z.object({
  email: Credentials.shape.email.refine(isMailAddress, "Enter an e-mail address such as you@example.org."),
});

export const WithNewPassword = z.object({
  password: Credentials.shape.password.min(8, "The password needs at least 8 characters."),
});

const NewUser = z.object({ ...WithEmail.shape, ...WithNewPassword.shape });

/** The same for an address that has no account. */
export class WrongCredentials extends Invalid {
  constructor() {
    super("The e-mail address or the password is wrong.");
  }
}

export type NewAccount = { email: string; password_hash: string; name?: string };

/** Slow, so call it before a transaction. */
export async function newAccount(input: unknown): Promise<NewAccount> {
  const { email, password } = parse(NewUser, input);
  return { email, password_hash: await hashPassword(password) };
}

export async function addUser(db: Db, input: unknown, { admin = false } = {}): Promise<User> {
  return insertUser(db, await newAccount(input), admin);
}

export function insertUser(db: Db, account: NewAccount, admin = false): Promise<User> {
  return db
    .insertInto("users")
    .values({ ...account, is_admin: flag(admin), created_at: now() })
    .onConflict((conflict) => conflict.column("email").doNothing())
    .returning(["id", "email", "is_admin"])
    .executeTakeFirstOrThrow(() => new Invalid(`There is already a user ${account.email}.`, "email"));
}

/** Checks the password and nothing else. `signInWithPassword` is the whole rule. */
export async function authenticate(db: Db, input: unknown): Promise<Selectable<Tables["users"]>> {
  const { email, password } = parse(Credentials, input);
  const user = await db.selectFrom("users").selectAll().where("email", "=", email).executeTakeFirst();
  const matches = await verifyPassword(password, user?.password_hash);
  if (!user || !matches) throw new WrongCredentials();
  return user;
}

export function userByEmail(db: Db, email: string): Promise<User> {
  return db
    .selectFrom("users")
    .select(["id", "email", "is_admin"])
    .where("email", "=", email.trim().toLowerCase())
    .executeTakeFirstOrThrow(() => new NotFound(`There is no user ${email}.`));
}

export async function hasUsers(db: Db): Promise<boolean> {
  return (await db.selectFrom("users").select("id").limit(1).executeTakeFirst()) !== undefined;
}

export interface ListedUser {
  id: number;
  email: string;
  name: string;
  admin: boolean;
  two_factor: boolean;
  suspended: boolean;
}

export async function allUsers(db: Db): Promise<ListedUser[]> {
  const rows = await db
    .selectFrom("users")
    .leftJoin("second_factors", "second_factors.user_id", "users.id")
    .select(["id", "email", "name", "is_admin", "suspended_at", "last_step"])
    .orderBy("email")
    .execute();
  return rows.map(({ is_admin, suspended_at, last_step, ...user }) => ({
    ...user,
    admin: is_admin === 1,
    two_factor: last_step !== null,
    suspended: suspended_at !== null,
  }));
}

export async function setOperator(db: Db, user: User, isOperator: boolean): Promise<void> {
  await db
    .updateTable("users")
    .set({ is_admin: flag(isOperator) })
    .where("id", "=", user.id)
    .execute();
}

/** What the user chooses on their account page. */
export function profileOf(
  db: Db,
  user: User,
): Promise<Pick<Selectable<Tables["users"]>, "name" | "mail_comments" | "mail_messages" | "mail_failures">> {
  return db
    .selectFrom("users")
    .select(["name", "mail_comments", "mail_messages", "mail_failures"])
    .where("id", "=", user.id)
    .executeTakeFirstOrThrow();
}

const EditorMode = z.object({ mode: z.enum(["visual", "source"], "The mode must be visual or source.") });

export async function chooseEditorMode(db: Db, user: User, input: unknown): Promise<void> {
  const { mode } = parse(EditorMode, input);
  await db.updateTable("users").set({ editor_mode: mode }).where("id", "=", user.id).execute();
}
