import { text } from "node:stream/consumers";
import type { Command, OptionValues } from "commander";
import type { User } from "../accounts/users.ts";
import { BY_COMMAND } from "../content/sites/roles.ts";
import type { Db } from "../db/tables.ts";
import { withInstallation } from "./installation.ts";
import { print } from "./output.ts";

export function user(program: Command): void {
  const users = program.command("user").description("manage users");

  users
    .command("add <email>")
    .description("add a user")
    .requiredOption("--password-stdin", "read the password, of 8 to 1,024 characters, from standard input")
    .option("--admin", "make the user an operator of this installation")
    .action((email: string, options: { admin?: boolean }) =>
      withInstallation(async ({ db }) => {
        const { addUser } = await import("../accounts/users.ts");
        const added = await addUser(db, { email, password: await readPassword() }, options);
        const { recordOnServer } = await import("../accounts/server-activity.ts");
        await recordOnServer(
          db,
          BY_COMMAND,
          `Added the ${options.admin ? "operator" : "user"} ${added.email}`,
          added,
        );
        print({ id: added.id, email: added.email, admin: added.is_admin === 1 }, `Added ${added.email}.`);
      }),
    );

  users
    .command("list")
    .description("list the users")
    .action(() =>
      withInstallation(
        async ({ db }) => {
          const { allUsers } = await import("../accounts/users.ts");
          const all = await allUsers(db);
          const lines = all.map(({ email, admin, two_factor, suspended }) =>
            [email, admin && "operator", two_factor && "two-factor", suspended && "suspended"]
              .filter(Boolean)
              .join("  "),
          );
          print({ users: all }, lines.join("\n") || "There are no users.");
        },
        { onlyReads: true },
      ),
    );

  users
    .command("password <email>")
    .description("set a user's password, and end their sessions and tokens")
    .requiredOption("--password-stdin", "read the password from standard input")
    .option("--keep-tokens", "leave their API tokens and apps working")
    .action(
      forUser(async (db, { id, email }, { keepTokens }) => {
        const { setPassword } = await import("../accounts/password-changes.ts");
        await setPassword(
          db,
          { id },
          { password: await readPassword(), keep_tokens: keepTokens },
          undefined,
          BY_COMMAND,
        );
        print({ id, email }, `Set the password of ${email}.`);
      }),
    );

  users
    .command("reset-link <email>")
    .description("print a link at which a user chooses a new password; it ends earlier ones")
    .action(
      forUser(async (db, found) => {
        const { issueResetLink } = await import("../accounts/password-changes.ts");
        const { url, lasts } = await db.transaction().execute((tx) => issueResetLink(tx, found, BY_COMMAND));
        print(
          { id: found.id, email: found.email, url },
          `This link works once, within ${lasts}:\n\n  ${url}`,
        );
      }),
    );

  users
    .command("two-factor-off <email>")
    .description("switch off a second factor that a user has lost")
    .action(
      forUser(async (db, { id, email }) => {
        const { turnOffTwoFactor } = await import("../accounts/two-factor.ts");
        await db.transaction().execute((tx) => turnOffTwoFactor(tx, { id }, BY_COMMAND));
        print({ id, email }, `${email} now signs in with a password alone.`);
      }),
    );

  for (const [name, admin] of Object.entries({ promote: true, demote: false })) {
    users
      .command(`${name} <email>`)
      .description(admin ? "make a user an operator" : "take a user's operator rights")
      .action(
        forUser(async (db, found) => {
          const { setOperator } = await import("../accounts/users.ts");
          await setOperator(db, found, admin);
          const { recordOnServer } = await import("../accounts/server-activity.ts");
          await recordOnServer(
            db,
            BY_COMMAND,
            `Made ${found.email} ${admin ? "an operator" : "an ordinary user"}`,
            found,
          );
          print(
            { id: found.id, email: found.email, admin },
            `${found.email} is ${admin ? "an" : "no"} operator.`,
          );
        }),
      );
  }
}

function forUser(
  work: (db: Db, found: User, options: OptionValues) => Promise<void>,
): (email: string, options: OptionValues) => Promise<void> {
  return (email, options) =>
    withInstallation(async ({ db }) => {
      const { userByEmail } = await import("../accounts/users.ts");
      await work(db, await userByEmail(db, email), options);
    });
}

async function readPassword(): Promise<string> {
  return (await text(process.stdin)).replace(/\r?\n$/, "");
}
