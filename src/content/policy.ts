// What the operator has decided for the whole installation.
import type { Selectable } from "kysely";
import { z } from "zod";
import type { Db, Tables } from "../db/tables.ts";
import { orNone, parse, wholeNumber, yesNo } from "../fields.ts";

export type Policy = Omit<Selectable<Tables["policy"]>, "id">;

const AT_FIRST: Policy = {
  sign_up_open: 0,
  approve_accounts: 1,
  max_sites: null,
  max_storage_mb: null,
  max_newsletter_mails: null,
  newsletter_mails_per_minute: 600,
};

export const MaxSites = orNone(wholeNumber("The number of sites", 0, 1_000_000));
export const MaxStorage = orNone(wholeNumber("The storage in MB", 1, 1_000_000));
export const MaxNewsletterMails = orNone(wholeNumber("The number of newsletter mails", 0, 1_000_000_000));

const PolicyForm = z
  .object({
    sign_up_open: yesNo("Sign-up"),
    approve_accounts: yesNo("Approval"),
    max_sites: MaxSites,
    max_storage_mb: MaxStorage,
    max_newsletter_mails: MaxNewsletterMails,
    newsletter_mails_per_minute: orNone(wholeNumber("The mails a minute", 1, 1_000_000)),
  })
  .partial();

export async function readPolicy(db: Db): Promise<Policy> {
  const saved = db
    .selectFrom("policy")
    .select(["sign_up_open", "approve_accounts", "max_sites", "max_storage_mb"])
    .select(["max_newsletter_mails", "newsletter_mails_per_minute"]);
  return (await saved.executeTakeFirst()) ?? AT_FIRST;
}

export async function isSignUpOpen(db: Db): Promise<boolean> {
  return (await readPolicy(db)).sign_up_open === 1;
}

/** Changes the keys that the input has. */
export async function savePolicy(db: Db, input: unknown): Promise<void> {
  const changes = parse(PolicyForm, input);
  await db
    .insertInto("policy")
    .values({ id: 1, ...AT_FIRST, ...changes })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ id: 1, ...changes }))
    .execute();
}
