import { hash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { expect } from "vitest";
import { addSubscribers, subscribersOf } from "../../../src/audience/subscribers/subscribers.ts";
import { restoreSite } from "../../../src/backup/site/restore.ts";
import { REPLACED, SiteRows, shapesOf } from "../../../src/backup/site/tables.ts";
import { BY_COMMAND } from "../../../src/content/sites/roles.ts";
import { openDatabase } from "../../../src/db/open.ts";
import { deleteSite } from "../../../src/operator/delete-site.ts";
import { mediaKey } from "../../../src/storage/keys.ts";
import { tempFolder } from "../../support/blog.ts";
import { quietly } from "../installation.ts";

/** Restores a site beside the blog's server, which then publishes it. */
export async function restore({ server }, file, wish = {}) {
  const options = { site: "blog", actor: BY_COMMAND, confirm: () => true, ...quietly, ...wish };
  const { plan, restored } = await restoreSite(server.services, file, options);
  return { ...plan, ...restored };
}

/** The same owner's view of another site. */
export function at(blog, site) {
  return new blog.constructor(blog.server, blog.user, site, blog.token);
}

export async function schema() {
  const db = await openDatabase({ dataDir: tempFolder() });
  return shapesOf(db).finally(() => db.destroy());
}

/** Every row of a site's content, without the numbers that a restore raises. */
export async function contentOf({ db, site }) {
  const rows = new SiteRows(db, site.id, await schema());
  const all = {};
  for (const table of ["sites", ...REPLACED])
    all[table] = (await rows.all(table)).map(({ version, ...row }) => JSON.stringify(row)).sort();
  return all;
}

export async function remove({ db, site, dataDir }) {
  await deleteSite(db, site, { confirmation: site.slug }, dataDir);
  await expect.poll(() => db.selectFrom("site_removals").select("id").execute()).toEqual([]);
}

/** Gives each reader's row by their name. */
export async function subscribe({ db, site }, ...names) {
  const created_at = new Date().toISOString();
  const people = names.map((name) => ({
    email: `${name}@example.org`,
    state: "active",
    created_at,
    confirmed_at: null,
  }));
  await db.transaction().execute((tx) => addSubscribers(tx, site, people));
  const rows = await subscribersOf(db, site).selectAll().execute();
  return Object.fromEntries(rows.map((row) => [row.email.split("@")[0], row]));
}

export async function readersOf({ db, site }) {
  const rows = await subscribersOf(db, site).selectAll().orderBy("email").execute();
  return rows.map(({ email, state }) => `${email.split("@")[0]} ${state}`);
}

export function rowsIn({ db, site }, table) {
  return db.selectFrom(table).selectAll().where("site_id", "=", site.id).execute();
}

/** A file is published only where it is used, so this looks at what is stored. */
export async function expectStored({ server, site }, content) {
  const stored = await server.services.storage.read(`${mediaKey(site)}/${hash("sha256", content)}`);
  expect(await buffer(stored)).toEqual(Buffer.from(content));
}
