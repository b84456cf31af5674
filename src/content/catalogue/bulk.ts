// Deleting or merging the categories or authors that were selected in their list. Each asks first.

import { counted } from "../../amounts.ts";
import type { Db, Tx } from "../../db/tables.ts";
import { Invalid, NotFound } from "../../errors.ts";
import { readSelection, type Selection, StaleSelection } from "../selection.ts";
import { editSite } from "../sites/edit.ts";
import type { Site } from "../sites/site.ts";
import { mergeAuthors, requireMergeable, survivorOf } from "./author-merge.ts";
import { deleteAuthors, findAuthor, findAuthors, labelOf, requireGuests } from "./authors.ts";
import { deleteCategories, findCategories } from "./categories.ts";
import { mergeCategories } from "./category-merge.ts";
import { type Choice, readChoice } from "./choices.ts";
import {
  type CatalogueKind,
  type CatalogueQuery,
  catalogueOf,
  type Named,
  postsWith,
  searchCatalogue,
} from "./lists.ts";

const MOST_NAMED = 10;

export const NOUNS: Record<CatalogueKind, [one: string, many: string]> = {
  categories: ["category", "categories"],
  authors: ["author", "authors"],
};

/** A list, and what its form sent. */
export interface Asked {
  kind: CatalogueKind;
  query: CatalogueQuery;
  fields: Record<string, unknown>;
}

export async function selectedIn(
  db: Db,
  site: Site,
  { kind, query, fields }: Asked,
): Promise<Selection & { records: Named[] }> {
  const selection = await readSelection(fields, {
    field: "ids",
    noun: NOUNS[kind],
    async matching() {
      const found = await searchCatalogue(db, site, kind, await catalogueOf(db, site, kind), query);
      return found.map(({ id }) => id);
    },
  });
  const find = kind === "categories" ? findCategories : findAuthors;
  const records = await find(db, site, selection.ids).catch((error: unknown) => {
    // Without an action, the record was named in the address.
    if (!(error instanceof NotFound && fields.action)) throw error;
    throw new StaleSelection(`Nothing was changed, because one of these ${kind} is gone. Select them again.`);
  });
  return { ...selection, records };
}

/** Gives the words for what was done. */
export function deleteSelected(db: Db, site: Site, asked: Asked): Promise<string> {
  const { kind } = asked;
  return editSite(db, site, `Deleted ${kind}`, async (tx, edit) => {
    edit.onlyCatalogue();
    const { ids, records, confirm } = await selectedIn(tx, site, asked);
    requireGuests(records);
    const posts = await postsWith(tx, kind, records);
    const what = called(kind, records);
    const without =
      kind === "authors" ? "an author’s name" : ids.length === 1 ? "this category" : "these categories";
    const effect =
      posts === 0
        ? "No post changes."
        : `${counted(posts, "post is", "posts are")} kept, without ${without}.`;
    confirm({
      title: `Delete ${what}?`,
      text: `${effect} This cannot be undone.${namesOf(records)}`,
      button: "Delete",
      danger: true,
    });
    await (kind === "categories" ? deleteCategories : deleteAuthors)(tx, site, ids);
    edit.describe(`Deleted ${what}`);
    return `Deleted ${what}`;
  });
}

/** The survivor is the one typed in the picker `into`, or else the selected one that `keep` names. */
export function mergeSelected(db: Db, site: Site, asked: Asked): Promise<string> {
  const { kind, fields } = asked;
  return editSite(db, site, `Merged ${kind}`, async (tx, edit) => {
    edit.onlyCatalogue();
    const { records, confirm } = await selectedIn(tx, site, asked);
    const into =
      (await readChoice(tx, site, kind, fields, "into")) ??
      (await readChoice(tx, site, kind, fields, "keep"));
    const merged = records.filter(({ id }) => id !== into?.id);
    if (!into || merged.length === 0)
      throw new Invalid(`Type the name of another ${NOUNS[kind][0]} to merge into.`, "into");

    const ids = merged.map(({ id }) => id);
    const posts = await postsWith(tx, kind, merged);
    const what = `${called(kind, merged)} into “${into.name}”`;
    const effect =
      posts === 0
        ? "No post changes."
        : `${counted(posts, "post moves", "posts move")} to “${into.name}”, and old links and feed subscribers follow.`;
    const more = kind === "authors" ? await effectOnMember(tx, site, ids, into) : "";
    confirm({
      title: `Merge ${what}?`,
      text: `${effect}${more} This cannot be undone.${namesOf(merged)}`,
      button: "Merge",
    });
    await (kind === "categories" ? mergeCategories : mergeAuthors)(tx, site, ids, into.id);
    edit.describe(`Merged ${what}`);
    return `Merged ${what}`;
  });
}

async function effectOnMember(tx: Tx, site: Site, ids: number[], choice: Choice): Promise<string> {
  const [merged, into] = [await findAuthors(tx, site, ids), await findAuthor(tx, site, choice.id)];
  requireMergeable(merged, into);
  if (!into.email) return "";
  const renamed = into.name
    ? ""
    : ` Their account has no name, so all their posts here will show “${survivorOf(merged, into).name}”.`;
  return ` The posts become this member’s own, to edit and delete.${renamed}`;
}

function called(kind: CatalogueKind, records: Named[]): string {
  const [first] = records;
  return first && records.length === 1
    ? `the ${NOUNS[kind][0]} “${labelOf(first)}”`
    : counted(records.length, ...NOUNS[kind]);
}

/** The first few, as a sentence. One alone is named in the question. */
function namesOf(records: Named[]): string {
  if (records.length === 1) return "";
  const names = records.slice(0, MOST_NAMED).map((one) => `“${labelOf(one)}”`);
  if (records.length > MOST_NAMED) names.push(counted(records.length - MOST_NAMED, "other"));
  return ` These will go: ${new Intl.ListFormat("en-GB").format(names)}.`;
}
