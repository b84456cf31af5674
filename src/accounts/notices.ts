// People are told when their password, second factor or ownership changes, so that they notice if it was not
// meant to. A command may run without the server's mail settings, so a notice waits for a server to send or drop it.
import type { Actor, SiteView } from "../content/sites/roles.ts";
import type { Db, Ref, Tx } from "../db/tables.ts";
import { adminLink, queueMail } from "../mail/outbox.ts";
import { enqueue } from "../queue/enqueue.ts";
import { MAX_DUE, type Task } from "../queue/task.ts";
import { recordOnServer } from "./server-activity.ts";

interface Notice {
  subject: string;
  /** What happened, in whole sentences. */
  news: string;
}

const TASK = "account-notice";

/** The subject of the mail, its news, and the line in the server's log. */
const SIGN_IN_CHANGES = {
  password: ["Your password was changed", "Your account has a new password.", "Changed the password of"],
  reset: [
    "Your password was changed",
    "A reset link was used to give your account a new password.",
    "Used a link to choose the password of",
  ],
  firstPassword: [
    "Your password is set",
    "Your account now has a password, and you can sign in.",
    "Used a link to choose the first password of",
  ],
  twoFactorOn: [
    "Two-factor sign-in is on",
    "Signing in now takes a code from your authenticator app as well as your password.",
    "Turned on two-factor sign-in for",
  ],
  twoFactorOff: [
    "Two-factor sign-in is off",
    "Your password alone now signs you in. You can set up a second factor again on your account page.",
    "Turned off two-factor sign-in for",
  ],
  newCodes: [
    "You have new recovery codes",
    "Your account has new recovery codes, and the old ones no longer work.",
    "Made new recovery codes for",
  ],
  codeUsed: [
    "A recovery code was used",
    "One of your recovery codes was used to sign in. It will not work again.",
    "Used a recovery code to sign in as",
  ],
} as const;

/** Tells the user, and writes the line in the server's log. */
export async function noteSignInChange(
  tx: Tx,
  user: Ref,
  change: keyof typeof SIGN_IN_CHANGES,
  actor: Actor,
): Promise<void> {
  const [subject, news, line] = SIGN_IN_CHANGES[change];
  await recordOnServer(tx, actor, `${line} ${await emailOf(tx, user.id)}`, user);
  await notify(tx, user, { subject, news }, actor);
}

/** `role` is the one that they have now, if they are still a member. Call it only if they became or ceased to be an owner. */
export async function noteOwnership(tx: Tx, site: SiteView, user: Ref, role?: string): Promise<void> {
  const { title } = await tx
    .selectFrom("sites")
    .select("title")
    .where("id", "=", site.id)
    .executeTakeFirstOrThrow();
  const notice =
    role === "owner"
      ? {
          subject: `You now own “${title}”`,
          news: `You are now an owner of the site “${title}”, and can change its settings and members.`,
        }
      : {
          subject: `You no longer own “${title}”`,
          news: `You are no longer an owner of the site “${title}”. ${role ? `Your role there is now ${role}.` : "You are no member of it either, but what you wrote stays."}`,
        };
  await notify(tx, user, notice, site.actor);
}

/** It cannot be switched off. A suspended user gets none. */
export async function notify(tx: Tx, user: Ref, { subject, news }: Notice, actor?: Actor): Promise<void> {
  const active = tx.selectFrom("users").select("email").where("suspended_at", "is", null);
  const recipient = (await active.where("id", "=", user.id).executeTakeFirst())?.email;
  if (!recipient) return;
  const body = `${news}

${await whoDidIt(tx, user, actor)}

This is about the account ${recipient} at:
${await adminLink(tx, "/")}
`;
  const { id } = await tx
    .insertInto("account_notices")
    .values({ recipient, subject, body })
    .returning("id")
    .executeTakeFirstOrThrow();
  await enqueue(tx, TASK, id);
}

async function whoDidIt(tx: Tx, user: Ref, actor: Actor | undefined): Promise<string> {
  if (actor?.userId === user.id)
    return "If that was you, there is nothing to do. If not, reset your password and tell the server’s operator at once.";
  const ask = "If you did not expect it, tell the server’s operator.";
  if (!actor) return ask;
  return `This was done by ${actor.userId ? await emailOf(tx, actor.userId) : "a command on the server"}. ${ask}`;
}

async function emailOf(tx: Tx, id: number): Promise<string> {
  return (await tx.selectFrom("users").select("email").where("id", "=", id).executeTakeFirstOrThrow()).email;
}

export function noticeTask(db: Db, { hasMail }: { hasMail: boolean }): Task {
  return {
    name: TASK,
    atOnce: 1,
    async due() {
      const notices = db.selectFrom("account_notices").select("id").orderBy("id").limit(MAX_DUE);
      return (await notices.execute()).map(({ id }) => id);
    },
    run: (id) =>
      db.transaction().execute(async (tx) => {
        const taken = tx.deleteFrom("account_notices").where("id", "=", id);
        const mail = await taken.returning(["recipient as to", "subject", "body as text"]).executeTakeFirst();
        if (mail && hasMail) await queueMail(tx, mail);
      }),
  };
}
