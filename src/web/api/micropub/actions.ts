import { MEDIA } from "../../../content/addresses.ts";
import type { Entry } from "../../../content/entries/entry.ts";
import { categoryIdsFor, saveEntry } from "../../../content/entries/save.ts";
import { restoreEntry, trashEntry } from "../../../content/entries/trash.ts";
import { hasRole } from "../../../content/sites/roles.ts";
import { siteTransaction } from "../../../db/locks.ts";
import type { Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { insertFile } from "../../../media/add.ts";
import { sweepFiles } from "../../../media/remove.ts";
import { isForDraftsOnly, requireReach, requireScope } from "../bearer.ts";
import { type Caller, urlOf } from "../caller.ts";
import type { Form } from "../uploads.ts";
import { convertContent, FILE_PROPERTIES } from "./body.ts";
import type { Command, Properties, Update } from "./commands.ts";
import { postAt } from "./post-at.ts";
import { applyUpdate, formFor, notUnderstood, propertiesOf, refuseHidden, textsOf } from "./properties.ts";

export interface Outcome {
  url: string;
  isNewUrl: boolean;
  /** The properties that were sent and not kept. */
  ignored?: string[];
}

export async function perform(caller: Caller, command: Command, files: Form["files"] = []): Promise<Outcome> {
  const { db, site, token } = caller;
  if (command.action === "create") return create(caller, command.properties, files);
  if (command.action === "update") return update(caller, command);
  requireScope(token, ["delete"]);
  const post = await postAt(caller, command.url);
  requireReach(token, post.status);
  await (command.action === "delete" ? trashEntry : restoreEntry)(db, site, "post", post.id);
  return { url: urlOf(caller, post), isNewUrl: false };
}

async function create(caller: Caller, properties: Properties, files: Form["files"]): Promise<Outcome> {
  const { db, token, store } = caller;
  requireScope(token, ["create", "draft"]);
  if (isForDraftsOnly(token)) properties.set("post-status", ["draft"]);
  // Most apps name no status, which would mean published.
  if (!hasRole(caller.site, "author") && !properties.has("post-status"))
    properties.set("post-status", ["draft"]);
  const ignored = notUnderstood([...properties.keys()]);
  await convertContent(caller.builders, properties);
  try {
    const post = await siteTransaction(db, caller.site, async (tx) => {
      await attach(tx, caller, properties, files);
      const form = formFor(caller, properties, [...properties.keys(), "post-status"]);
      refuseHidden(properties, form.status);
      if (!form.title && !form.summary && !form.body?.trim()) {
        const unknown = ignored.length > 0 ? ` Pressrun cannot publish ${ignored.join(", ")}.` : "";
        throw new Invalid(`The post would be empty: send a name, content or a photo.${unknown}`);
      }
      return save(tx, caller, undefined, form, textsOf(properties, "category"));
    });
    return { url: urlOf(caller, post), isNewUrl: true, ignored };
  } catch (error) {
    if (files.length > 0) await sweepFiles(db, store);
    throw error;
  }
}

/** Adds a form's files to the library and to their properties, and gives its photos their alt texts. */
async function attach(
  tx: Tx,
  { store }: Caller,
  properties: Properties,
  files: Form["files"],
): Promise<void> {
  for (const [part, prepared] of files) {
    const name = part.replace(/\[\d*\]$/, "");
    if (!FILE_PROPERTIES.includes(name))
      throw new Invalid(`A file must be a photo, video or audio, not “${part}”.`);
    const { file } = await insertFile(tx, store, prepared);
    properties.set(name, [...(properties.get(name) ?? []), MEDIA + file.name]);
  }
  const alts = properties.get("mp-photo-alt") ?? [];
  const photos = properties.get("photo")?.map((value, at) => (alts[at] ? { value, alt: alts[at] } : value));
  if (photos) properties.set("photo", photos);
}

async function update(caller: Caller, command: Update): Promise<Outcome> {
  const { db, token } = caller;
  requireScope(token, ["update"]);
  const before = await postAt(caller, command.url);
  const properties = await propertiesOf(caller, before);
  const changed = applyUpdate(caller, properties, command);
  await convertContent(caller.builders, properties);
  const form = formFor(caller, properties, changed);
  requireReach(token, before.status, form.status);
  refuseHidden(properties, form.status ?? before.status);
  const categories = changed.includes("category") ? textsOf(properties, "category") : undefined;
  const after = await siteTransaction(db, caller.site, (tx) => save(tx, caller, before, form, categories));
  const url = urlOf(caller, after);
  return { url, isNewUrl: url !== urlOf(caller, before), ignored: notUnderstood(changed) };
}

async function save(
  tx: Tx,
  { site, token }: Caller,
  before: Entry | undefined,
  form: object,
  categories: string[] | undefined,
): Promise<Entry> {
  const filed = categories && { category_ids: await categoryIdsFor(tx, site, categories) };
  const fields = { ...form, ...filed, version: before?.version ?? null };
  return saveEntry(tx, site, { kind: "post", id: before?.id, authorId: token.user_id }, fields);
}
