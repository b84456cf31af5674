import type { Selectable } from "kysely";
import { z } from "zod";
import { MEDIA } from "../content/addresses.ts";
import { spareFromUndo } from "../content/entries/imported.ts";
import { editSite } from "../content/sites/edit.ts";
import { requireOwnFile, type SiteView } from "../content/sites/roles.ts";
import { inChunks, inSite, type Paged, pagedList } from "../db/query.ts";
import type { MediaKind, MediaTables } from "../db/tables/media.ts";
import type { Db, Ref } from "../db/tables.ts";
import { mentions } from "../db/typed-search.ts";
import { NotFound } from "../errors.ts";
import { line, parse } from "../fields.ts";
import { playerFence } from "../markdown/write.ts";
import { requireUnseen } from "./unseen.ts";
import { mentionedNames } from "./uses.ts";

export type MediaFile = Selectable<MediaTables["media"]>;

/** `undescribed` is the pictures without alt text. */
export const FILTERS = ["unused", "undescribed"] as const;

export interface MediaQuery {
  q: string;
  kind: MediaKind | undefined;
  filter?: (typeof FILTERS)[number];
  page: number;
}

export const MAX_ALT = 1000;
const PAGE_SIZE = 48;
const AltForm = z.object({ alt: line("The alt text", MAX_ALT) });

export async function listFiles(db: Db, site: Ref, query: MediaQuery): Promise<Paged<MediaFile>> {
  const list = await pagedList(await matchingFiles(db, site, query), query.page, PAGE_SIZE);
  return { ...list, items: await filesAmong(db, site, list.items) };
}

/** Their ids, newest first. Every word must be in the name or the alt text. */
export async function matchingFiles(db: Db, site: Ref, query: MediaQuery): Promise<number[]> {
  let matching = db.selectFrom("media").where("site_id", "=", site.id);
  if (query.kind) matching = matching.where("kind", "=", query.kind);
  if (query.filter === "undescribed") matching = matching.where("kind", "=", "image").where("alt", "=", "");
  for (const word of query.q.split(/[\s,]+/, 20).filter(Boolean)) {
    matching = matching.where(mentions(["name", "alt"], word));
  }
  const files = await matching.select(["id", "name"]).orderBy("id", "desc").execute();
  const used = query.filter === "unused" ? await mentionedNames(db, site) : undefined;
  return files.filter(({ name }) => !used?.has(name)).map(({ id }) => id);
}

/** Those of the files that the site has, newest first. */
export async function filesAmong(db: Db, site: Ref, ids: number[]): Promise<MediaFile[]> {
  const files: MediaFile[] = [];
  for (const some of inChunks(ids)) {
    files.push(
      ...(await db.selectFrom("media").selectAll().where(inSite(site.id)).where("id", "in", some).execute()),
    );
  }
  return files.sort((a, b) => b.id - a.id);
}

export async function findFile(db: Db, site: Ref, key: number | string): Promise<MediaFile> {
  const file = await db
    .selectFrom("media")
    .selectAll()
    .where("site_id", "=", site.id)
    .where(typeof key === "number" ? "id" : "name", "=", key)
    .executeTakeFirst();
  if (!file) throw new NotFound("The media library has no such file.");
  return file;
}

export function setAlt(db: Db, site: SiteView, id: number, fields: unknown): Promise<void> {
  return editSite(db, site, "Changed an alt text", async (tx, edit) => {
    const file = await findFile(tx, site, id);
    requireOwnFile(site, file);
    await requireUnseen(tx, site, edit, [file.name]);
    edit.describe(`Changed the alt text of ${file.name}`);
    await spareFromUndo(tx, "media", id);
    await tx.updateTable("media").set(parse(AltForm, fields)).where("id", "=", file.id).execute();
  });
}

/** What to paste into an entry. An image's alt text is left out: publishing fills in the library's current one. */
export function markdownFor({ kind, name }: MediaFile): string {
  const url = MEDIA + name;
  if (kind === "image") return `![](${url})`;
  if (kind === "file") return `[${name}](${url})`;
  return playerFence(kind, url);
}

/** The names of the files that the last publish needed and did not find, or found without a resized copy. */
export async function lostFiles(db: Db, site: Ref): Promise<string[]> {
  const state = db.selectFrom("publish_states").select("lost_media").where("site_id", "=", site.id);
  return JSON.parse((await state.executeTakeFirst())?.lost_media ?? "[]");
}
