import { emptyValue, FIELDS } from "../../../content/entries/fields.ts";
import { readEntryForm } from "../../../content/entries/form.ts";
import { readDocument } from "../../../export/document.ts";
import * as format from "../../../export/format.ts";
import { flag } from "../../../fields.ts";
import { writeValues } from "../../../themes/custom-fields.ts";
import type { Comment, Entry } from "../../items.ts";
import { LIMITS } from "../../limits.ts";
import { type Files, fileAt, naming, readJson, shaped } from "./files.ts";

export async function readEntry(
  files: Files,
  path: string,
  oldAddresses: Map<string, string[]>,
): Promise<Entry> {
  const text = (await fileAt(files, path).read(LIMITS.markdownBytes)).toString();
  const comments = await readComments(files, format.commentsPath(path));
  return naming(path, async () => {
    const { fields, body } = await readDocument(text);
    const {
      entry: kind,
      date,
      trashed,
      translation_of,
      params,
      template,
      review_requested,
      ...front
    } = shaped(format.FrontMatter, fields);
    const form = readEntryForm(kind, { path: front.own_path, ...front, body });
    const guid = form.guid ?? "";
    const status = (trashed ?? front).draft ? "draft" : "published";
    return {
      type: "entry",
      key: guid,
      kind,
      title: form.title ?? "",
      slug: form.slug ?? "",
      body,
      summary: form.summary ?? "",
      status: trashed ? "trash" : status,
      date: date ? new Date(date) : undefined,
      updated: new Date(front.lastmod),
      author: front.author,
      categories: front.category_slugs,
      position: front.weight,
      cover: form.cover,
      addresses: [front.url ?? [], oldAddresses.get(guid) ?? []].flat(),
      comments,
      feedId: front.feed_id,
      exact: {
        guid,
        section: front.section,
        authorSlug: front.author_slug,
        translationOf: translation_of,
        columns: {
          ...Object.fromEntries(FIELDS.map((field) => [field.name, form[field.name] ?? emptyValue(field)])),
          fields: writeValues(params),
          template,
          review_requested: flag(review_requested && kind === "post" && status === "draft"),
          status,
          deleted_at: trashed?.at ?? null,
        },
      },
    };
  });
}

async function readComments(files: Files, path: string): Promise<Comment[]> {
  const comments = files.has(path) ? await readJson(files, path, format.Comments) : [];
  return comments.map(({ guid, parent, date, by_member, status, author, email, url, body }) => {
    return {
      key: guid,
      parentKey: parent,
      date: new Date(date),
      byMember: by_member,
      status,
      author,
      email,
      url,
      body,
    };
  });
}
