import type { Selectable } from "kysely";
import { z } from "zod";
import { noteOwnership, notify } from "../accounts/notices.ts";
import { followName } from "../content/catalogue/bylines.ts";
import { MaxSites } from "../content/policy.ts";
import { record } from "../content/sites/activity.ts";
import { actorFor, type SiteView } from "../content/sites/roles.ts";
import { lockInstallation, lockSite } from "../db/locks.ts";
import type { Db, Ref, Tables, Tx } from "../db/tables.ts";
import { Conflict, Invalid, NotFound } from "../errors.ts";
import { line, parse } from "../fields.ts";
import { now } from "../time.ts";
import { removeSite } from "./delete-site.ts";

export type Account = Pick<Selectable<Tables["users"]>, (typeof ACCOUNT)[number]>;

export const ACCOUNT = [
  "id",
  "email",
  "name",
  "is_admin",
  "created_at",
  "suspended_at",
  "max_sites",
] as const;

const DeletionForm = z.object({
  confirmation: line("The e-mail address", 254).default(""),
  sites: z.enum(["keep", "delete"], "Choose whether to keep or delete their sites.").default("keep"),
});

export function findAccount(db: Db, id: number): Promise<Account> {
  return db
    .selectFrom("users")
    .select(ACCOUNT)
    .where("id", "=", id)
    .executeTakeFirstOrThrow(() => new NotFound("There is no such user."));
}

export async function setSiteQuota(db: Db, user: Ref, input: unknown): Promise<void> {
  const quota = parse(z.object({ max_sites: MaxSites }), input);
  await db.updateTable("users").set(quota).where("id", "=", user.id).execute();
}

/** Their sites stay up. Their tokens stay too, and work again once this is undone. */
export function suspendUser(db: Db, operator: Ref, user: Ref): Promise<void> {
  return db.transaction().execute(async (tx) => {
    await keepAnOperator(tx, operator, user);
    await tx.updateTable("users").set({ suspended_at: now() }).where("id", "=", user.id).execute();
    await tx.deleteFrom("sessions").where("user_id", "=", user.id).execute();
  });
}

export async function unsuspendUser(db: Db, user: Ref): Promise<void> {
  await db.updateTable("users").set({ suspended_at: null }).where("id", "=", user.id).execute();
}

/** The sites that would be left without an owner. */
export function sitesOwnedAlone(db: Db, user: Ref): Promise<{ id: number; slug: string; title: string }[]> {
  return db
    .selectFrom("memberships")
    .innerJoin("sites", "sites.id", "memberships.site_id")
    .select(["sites.id", "slug", "title"])
    .where((row) => row.and({ user_id: user.id, role: "owner" }))
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom("memberships as other")
            .select("other.user_id")
            .whereRef("other.site_id", "=", "sites.id")
            .where("other.role", "=", "owner")
            .where("other.user_id", "!=", user.id),
        ),
      ),
    )
    .orderBy("sites.id")
    .execute();
}

/** What they wrote stays. Sites that only they own go to the operator, or are deleted with them. */
export async function deleteUser(
  db: Db,
  operator: Ref,
  user: Account,
  input: unknown,
  dataDir: string,
): Promise<void> {
  const { confirmation, sites } = parse(DeletionForm, input);
  if (confirmation.toLowerCase() !== user.email) {
    throw new Invalid(`Nothing was deleted. Type ${user.email} to delete this user.`, "confirmation");
  }
  const actor = actorFor(operator);
  await db.transaction().execute(async (tx) => {
    await keepAnOperator(tx, operator, user);
    // So that no other owner leaves meanwhile, counting on this one to stay.
    const theirs = tx.selectFrom("memberships").select("site_id as id").where("user_id", "=", user.id);
    for (const site of await theirs.orderBy("site_id").execute()) await lockSite(tx, site);
    for (const site of await sitesOwnedAlone(tx, user)) {
      if (sites === "delete") await removeSite(tx, site, dataDir);
      else await inherit(tx, { id: site.id, actor }, operator, user);
    }
    const news = "Your account was deleted, so you no longer own or write for any site on this server.";
    await notify(tx, user, { subject: "Your account was deleted", news }, actor);
    await tx.deleteFrom("users").where("id", "=", user.id).execute();
  });
}

async function inherit(tx: Tx, site: SiteView, user: Ref, from: Account): Promise<void> {
  await tx
    .insertInto("memberships")
    .values({ site_id: site.id, user_id: user.id, role: "owner" })
    .onConflict((conflict) => conflict.columns(["site_id", "user_id"]).doUpdateSet({ role: "owner" }))
    .execute();
  await record(tx, site, `Took the site over from ${from.email}, whose account was deleted`);
  await noteOwnership(tx, site, user, "owner");
  await followName(tx, site, user);
}

/** Whoever acts stays, and is looked up under the lock, so two operators cannot remove each other at once. */
async function keepAnOperator(tx: Tx, operator: Ref, user: Ref): Promise<void> {
  if (operator.id === user.id) {
    throw new Invalid("You cannot suspend or delete yourself, so that the server always has an operator.");
  }
  await lockInstallation(tx);
  const active = tx
    .selectFrom("users")
    .select("id")
    .where("is_admin", "=", 1)
    .where("suspended_at", "is", null);
  if (!(await active.where("id", "=", operator.id).executeTakeFirst()))
    throw new Conflict("You are no longer an operator.");
}
