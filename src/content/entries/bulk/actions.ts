// What the list of posts does with a selection, and the words for it.
import { z } from "zod";
import type { Db, Tx } from "../../../db/tables.ts";
import { Invalid } from "../../../errors.ts";
import { parse } from "../../../fields.ts";
import { type Choice, type ChoiceKind, readChoice } from "../../catalogue/choices.ts";
import { type Question, readSelection, type Selection } from "../../selection.ts";
import { editSite } from "../../sites/edit.ts";
import { requireRole } from "../../sites/roles.ts";
import type { Site } from "../../sites/site.ts";
import { matchingPosts, type PostFilters } from "../posts.ts";
import { type Change, changeAll, type Post, purgeAll, readPosts, trashAll } from "./changes.ts";
import { movingPosts } from "./moves.ts";

const NO_ACTION = "Choose what to do with the posts.";

const UNNAMED = { categories: "a category", authors: "another author", sections: "another section" };

/** In its words, `%` stands for the number of posts, and `@` for what is chosen. */
interface Action extends Question {
  done: string;
  /** Gives the posts that the builder must read again, or nothing if that is not enough. */
  apply(tx: Tx, site: Site, posts: Post[], chosenId: number): Promise<number[] | undefined>;
}

const ACTIONS: Record<string, Action> = {
  publish: {
    title: "Publish %?",
    text: "Readers see each post at once, unless its date is in the future.",
    button: "Publish %",
    done: "Published %",
    apply: changing(() => ({ status: "published" })),
  },
  unpublish: {
    title: "Unpublish %?",
    text: "An unpublished post is a draft, which readers cannot see.",
    button: "Unpublish %",
    done: "Unpublished %",
    apply: changing(() => ({ status: "draft" })),
  },
  file: {
    title: "Add % to @?",
    text: "Other categories stay as they are.",
    button: "Add %",
    done: "Added % to @",
    choose: "categories",
    apply: changing((file) => ({ file })),
  },
  unfile: {
    title: "Take % out of @?",
    text: "Other categories stay as they are.",
    button: "Take out %",
    done: "Took % out of @",
    choose: "categories",
    apply: changing((unfile) => ({ unfile })),
  },
  author: {
    title: "Assign % to @?",
    text: "If that leaves an author without posts, their page leads readers to the new author’s.",
    button: "Assign %",
    done: "Assigned % to @",
    choose: "authors",
    apply: changing((byline_id) => ({ byline_id })),
  },
  section: {
    title: "Move % to @?",
    text: "If a post’s address changes, the old one leads readers to the new.",
    button: "Move %",
    done: "Moved % to @",
    choose: "sections",
    apply: changing((section_id) => ({ section_id })),
  },
  delete: {
    title: "Move % to the trash?",
    text: "Readers cannot see what is in the trash. You can restore it from there.",
    button: "Move % to the trash",
    danger: true,
    done: "Moved % to the trash",
    apply: (tx, site, posts) =>
      movingPosts(tx, site, posts, { trashed: true }, () => trashAll(tx, site, posts, true)),
  },
  restore: {
    title: "Restore %?",
    text: "What was published is shown to readers again.",
    button: "Restore %",
    done: "Restored %",
    apply: (tx, site, posts) => trashAll(tx, site, posts, false),
  },
  purge: {
    title: "Delete % for good?",
    text: "Comments and history are deleted too. This cannot be undone.",
    button: "Delete % for good",
    danger: true,
    done: "Deleted % for good",
    apply: (tx, site, posts) => purgeAll(tx, site, posts).then(() => undefined),
  },
};

const Form = z.object({
  /** Such as `publish`, or `file:12` with a category's id. Without the id, it is asked for. */
  action: z.string(NO_ACTION).regex(/^[a-z]{1,20}(:[1-9]\d{0,8})?$/, NO_ACTION),
  /** The actions to ask about even if their posts were ticked one by one. A script is not asked. */
  ask: z.unknown().optional(),
});

/** Does one thing to all the selected posts, or to none, in one publish. Gives the words for what was done. */
export async function changePosts(
  db: Db,
  site: Site,
  input: unknown,
  filters: PostFilters = {},
): Promise<string> {
  const form = parse(Form, input);
  const [name = "", givenId] = form.action.split(":");
  const action = Object.hasOwn(ACTIONS, name) ? ACTIONS[name] : undefined;
  if (!action) throw new Invalid(NO_ACTION);
  if (action.choose === "authors") requireRole(site, "editor", "Changing a post’s author");

  return editSite(db, site, "", async (tx, edit) => {
    const matching = (): Promise<number[]> => matchingPosts(tx, site, filters);
    const selection = await readSelection(input, { field: "post_ids", noun: ["post"], matching });
    const { choose, text, danger } = action;
    let chosen: Choice | undefined;
    const worded = (words: string): string =>
      words
        .replace("%", selection.counted)
        .replace("@", () => (chosen ? `“${chosen.name}”` : UNNAMED[choose ?? "categories"]));
    const question = (): Question => ({
      title: worded(action.title),
      button: worded(action.button),
      text,
      danger,
    });

    if (choose && givenId) chosen = await readChoice(tx, site, choose, { to: givenId }, "to");
    else if (choose) chosen = await askedChoice(tx, site, input, selection, { ...question(), choose });
    if (selection.isAll || String(form.ask).split(" ").includes(name)) selection.confirm(question());

    const posts = await readPosts(tx, site, selection.ids);
    const changed = await action.apply(tx, site, posts, chosen?.id ?? 0);
    const done = worded(action.done);
    edit.describe(done);
    if (changed) edit.onlyEntries(changed);
    else if (posts.every(({ status }) => status === "draft")) edit.unseen();
    return done;
  });
}

/** The page that asks comes back until it is given something that exists. */
async function askedChoice(
  tx: Tx,
  site: Site,
  input: unknown,
  selection: Selection,
  question: Question & { choose: ChoiceKind },
): Promise<Choice> {
  const chosen = await readChoice(tx, site, question.choose, input, "to").catch((error: unknown) => {
    throw error instanceof Invalid ? selection.asking(question, error) : error;
  });
  if (!chosen) throw selection.asking(question);
  return chosen;
}

function changing(changeFor: (chosenId: number) => Change): Action["apply"] {
  return (tx, site, posts, chosenId) => {
    const change = changeFor(chosenId);
    return movingPosts(tx, site, posts, change, () => changeAll(tx, site, posts, change));
  };
}
