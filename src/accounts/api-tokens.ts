import type { Selectable } from "kysely";
import { z } from "zod";
import { record } from "../content/sites/activity.ts";
import { requireRowRoom } from "../content/sites/quotas.ts";
import { actorFor, hasRole, type SiteView } from "../content/sites/roles.ts";
import type { Db, Ref, Tables, Tx } from "../db/tables.ts";
import { NotFound } from "../errors.ts";
import { many, parse, requiredLine } from "../fields.ts";
import { newToken, tokenHash } from "../storage/secrets.ts";
import { inSeconds, now } from "../time.ts";

/** What each scope allows, in the words that a member is shown. */
export const SCOPES = {
  read: "Read everything, drafts included",
  create: "Write and publish",
  draft: "Write drafts",
  update: "Read and change what is written",
  delete: "Delete and restore, or delete for good",
  media: "Upload files",
};

export type Scope = keyof typeof SCOPES;
export type ApiToken = Selectable<Tables["api_tokens"]>;

export const SCOPE_NAMES = Object.keys(SCOPES) as Scope[];
/** A use is recorded this seldom, so that checking a token is almost always a read. */
const USE_RECORDED_EVERY_SECONDS = 15 * 60;

const KnownScope = z.enum(SCOPE_NAMES, {
  error: ({ input }) => `“${input}” is not a scope. The scopes are ${SCOPE_NAMES.join(", ")}.`,
});
const ChosenScopes = many(KnownScope, 20).transform((chosen) =>
  SCOPE_NAMES.filter((scope) => chosen.includes(scope)).join(" "),
);
const TokenForm = z.object({
  name: requiredLine("The name", 255),
  scopes: ChosenScopes.refine(Boolean, "Choose at least one thing that the token may do."),
});

/** Returns the token itself, which cannot be had again. */
export async function addToken(
  db: Db,
  site: SiteView,
  user: Ref,
  input: unknown,
  client_id: string | null = null,
): Promise<string> {
  const { name, scopes } = parse(TokenForm, input);
  await requireRowRoom(db, site, "api_tokens");
  // The prefix lets people and secret scanners know one when they see it.
  const secret = `pressrun_${newToken()}`;
  await db
    .insertInto("api_tokens")
    .values({
      site_id: site.id,
      user_id: user.id,
      token_hash: tokenHash(secret),
      name,
      scope: scopes,
      client_id,
      created_at: now(),
    })
    .execute();
  await record(db, site, `Added the token “${name}” (${scopes.replaceAll(" ", ", ")})`);
  return secret;
}

/** Finds a token that a request carries, and notes that it was used. */
export async function useToken(db: Db, secret: string): Promise<ApiToken | undefined> {
  const token = await db
    .selectFrom("api_tokens")
    .selectAll()
    .where("token_hash", "=", tokenHash(secret))
    .executeTakeFirst();
  if (token && (token.last_used_at ?? "") < inSeconds(-USE_RECORDED_EVERY_SECONDS)) {
    await db.updateTable("api_tokens").set({ last_used_at: now() }).where("id", "=", token.id).execute();
  }
  return token;
}

export function allows(token: ApiToken, scope: Scope): boolean {
  return token.scope.split(" ").includes(scope);
}

/** An owner sees to everyone's tokens, and other members to their own. */
function managedIn(site: SiteView): { site_id: number; user_id?: number } {
  return hasRole(site, "owner")
    ? { site_id: site.id }
    : { site_id: site.id, user_id: site.actor?.userId ?? 0 };
}

/** Newest first. */
export function tokensOf(db: Db, site: SiteView): Promise<(ApiToken & { email: string })[]> {
  return db
    .selectFrom("api_tokens")
    .innerJoin("users", "users.id", "user_id")
    .selectAll("api_tokens")
    .select("email")
    .where((row) => row.and(managedIn(site)))
    .orderBy("api_tokens.id", "desc")
    .execute();
}

export async function revokeToken(db: Db, site: SiteView, id: number): Promise<void> {
  const { name } = await db
    .deleteFrom("api_tokens")
    .where((row) => row.and({ ...managedIn(site), id }))
    .returning("name")
    .executeTakeFirstOrThrow(() => new NotFound("There is no such token."));
  await record(db, site, `Revoked the token “${name}”`);
}

/** In every site, with the consents that apps have yet to exchange for one. */
export async function revokeTokensOf(tx: Tx, user: Ref, actor = actorFor(user)): Promise<void> {
  await tx.deleteFrom("authorization_codes").where("user_id", "=", user.id).execute();
  const tokens = tx.deleteFrom("api_tokens").where("user_id", "=", user.id).returning(["site_id", "name"]);
  for (const { site_id, name } of await tokens.execute())
    await record(tx, { id: site_id, actor }, `Revoked the token “${name}” with a new password`);
}

/** An app gives its own token up. One that is unknown is no error. */
export async function surrenderToken(db: Db, site: Ref, secret: string): Promise<void> {
  const token = await db
    .deleteFrom("api_tokens")
    .where("site_id", "=", site.id)
    .where("token_hash", "=", tokenHash(secret))
    .returning(["name", "user_id"])
    .executeTakeFirst();
  if (!token) return;
  await record(
    db,
    { id: site.id, actor: { userId: token.user_id, via: "api" } },
    `Gave up the token “${token.name}”`,
  );
}
