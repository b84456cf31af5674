// Whether a site may send a newsletter. The operator's cap for the site outranks the policy's.
import { sql } from "kysely";
import { z } from "zod";
import { counted } from "../../amounts.ts";
import { countOf } from "../../db/query.ts";
import type { Db, Ref } from "../../db/tables.ts";
import { parse } from "../../fields.ts";
import { inSeconds } from "../../time.ts";
import { MaxNewsletterMails, readPolicy } from "../policy.ts";
import type { Site } from "../sites/site.ts";

const CAP_SECONDS = 30 * 24 * 3600;

export interface Allowance {
  /** Mails in any 30 days, or null for no limit. */
  cap: number | null;
  /** The cap, if it is this site's own. */
  own: number | null;
  used: number;
}

export async function allowanceOf(db: Db, site: Ref): Promise<Allowance> {
  const caps = db.selectFrom("newsletter_caps").select("mails").where("site_id", "=", site.id);
  const own = (await caps.executeTakeFirst())?.mails ?? null;
  const { used } = await db
    .selectFrom("newsletters")
    .select(
      sql<number>`coalesce(sum(case state when 'sending' then readers else sent + refused end), 0)`.as(
        "used",
      ),
    )
    .where("site_id", "=", site.id)
    .where("started_at", ">", inSeconds(-CAP_SECONDS))
    .executeTakeFirstOrThrow();
  return { cap: own ?? (await readPolicy(db)).max_newsletter_mails, own, used };
}

export async function setNewsletterCap(db: Db, site: Ref, input: unknown): Promise<void> {
  const { max_newsletter_mails: mails } = parse(
    z.object({ max_newsletter_mails: MaxNewsletterMails }),
    input,
  );
  if (mails === null) await db.deleteFrom("newsletter_caps").where("site_id", "=", site.id).execute();
  else
    await db
      .insertInto("newsletter_caps")
      .values({ site_id: site.id, mails })
      .onConflict((conflict) => conflict.column("site_id").doUpdateSet({ mails }))
      .execute();
}

/** Why the site may send nothing at all, which also ends a newsletter that is under way. */
export function banOn(site: Site, { cap }: Allowance): string | undefined {
  if (!site.newsletter) return "The site’s newsletter is switched off.";
  return cap === 0 ? "Whoever runs this server does not allow this site to send newsletters." : undefined;
}

/** Why one more newsletter cannot begin. It goes to all subscribers or to none. */
export async function obstacleTo(db: Db, site: Site): Promise<string | undefined> {
  const allowance = await allowanceOf(db, site);
  const { cap, used } = allowance;
  const ban = banOn(site, allowance);
  if (ban || cap === null) return ban;
  const readers = await countOf(
    db.selectFrom("subscribers").where((row) => row.and({ site_id: site.id, state: "active" })),
  );
  if (used + readers <= cap) return undefined;
  const spent = `It has sent ${used.toLocaleString("en")}, and this newsletter needs ${readers.toLocaleString("en")}.`;
  return `This site may send ${counted(cap, "mail")} in 30 days. ${spent} Whoever runs this server can allow more.`;
}
