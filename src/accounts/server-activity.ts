// Who did what to accounts and to the installation. Only operators read it; each site has a log of its own.
import type { Activity } from "../content/sites/activity.ts";
import type { Actor } from "../content/sites/roles.ts";
import { countOf, type Paged, paged } from "../db/query.ts";
import type { Db, Ref } from "../db/tables.ts";
import { now } from "../time.ts";

/** Counted for each actor, so that nobody can push out another's lines. */
export const MAX_LINES_OF_ONE = 1000;

/** `about` is the user whom it concerns. Never pass a secret. */
export async function recordOnServer(db: Db, actor: Actor, what: string, about?: Ref): Promise<void> {
  const { userId: user_id, via } = actor;
  await db
    .insertInto("server_activities")
    .values({ user_id, via, about_id: about?.id, what, created_at: now() })
    .execute();
  const theirs = db
    .selectFrom("server_activities")
    .select("id")
    .where((row) => (user_id ? row("user_id", "=", user_id) : row("via", "=", via)));
  const firstTooMany = theirs.orderBy("id", "desc").limit(1).offset(MAX_LINES_OF_ONE);
  await db
    .deleteFrom("server_activities")
    .where("id", "in", theirs.where("id", "<=", firstTooMany))
    .execute();
}

/** Newest first. With `about`, only what concerns that user. */
export async function serverActivity(db: Db, page: number, about?: Ref): Promise<Paged<Activity>> {
  let lines = db.selectFrom("server_activities as line");
  if (about) lines = lines.where("about_id", "=", about.id);
  return paged(await countOf(lines), page, (offset, limit) =>
    lines
      .leftJoin("users", "users.id", "user_id")
      .select(["via", "what", "line.created_at", "name", "email"])
      .orderBy("line.id", "desc")
      .offset(offset)
      .limit(limit)
      .execute(),
  );
}
