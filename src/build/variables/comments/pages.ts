import { hash } from "node:crypto";
import { commentPageAddress, commentPageIndexAddress } from "../../../content/comments/addresses.ts";
import type { SiteModel } from "../../snapshot/model.ts";
import { scriptUrl } from "../links.ts";
import type { Scope } from "../scope.ts";
import { type CommentView, partsOf } from "./parts.ts";
import type { CommentVariables } from "./threads.ts";

/** docs/themes/reference.md describes each variable. */
export interface CommentPage {
  Comments: CommentVariables[];
  Current: number;
  Prev?: string;
  Next?: string;
  First?: string;
  Pages?: { Number: number; URL: string }[];
  Continues?: { Author: string; URL: string };
  Script?: string;
  Index?: string;
}

/** The fact `commentPage:12 3`: all that a later page shows of the comments. It leaves out how many there are. */
export function commentPageFact({ entries }: SiteModel, subject: string): string {
  const [id = 0, number = 0] = subject.split(" ").map(Number);
  const parts = partsOf(entries.get(id)?.comments ?? []);
  const part = parts[number - 1];
  if (!part) return "gone";
  const { threads, parent } = part;
  const above = parent && [parent.id, parent.author, parts.indexOf(parent.part)];
  part.digest ??= hash("sha1", JSON.stringify([threads, above, number < parts.length]), "base64url");
  return part.digest;
}

export function commentPageOf(scope: Scope, id: number, address: string, view: CommentView): CommentPage {
  const { number } = view;
  scope.facts.read(number === 1 ? `comments:${id}` : `commentPage:${id} ${number}`);
  const parts = partsOf(scope.model.entries.get(id)?.comments ?? []);
  const { threads = [], parent } = parts[number - 1] ?? {};
  if (parts.length === 1) return { Comments: threads, Current: 1 };
  view.parts = parts;
  const { urls } = scope.model;
  const urlOf = (to: number): string => urls.relative(commentPageAddress(address, to));
  return {
    Comments: threads,
    Current: number,
    First: urlOf(1),
    Prev: number > 1 ? urlOf(number - 1) : undefined,
    Next: number < parts.length ? urlOf(number + 1) : undefined,
    Pages: number === 1 ? parts.map((_, index) => ({ Number: index + 1, URL: urlOf(index + 1) })) : undefined,
    Continues: parent && {
      Author: parent.author,
      URL: `${urlOf(parts.indexOf(parent.part) + 1)}#comment-${parent.id}`,
    },
    Script: scriptUrl(scope, "comments.js"),
    Index: urls.relative(commentPageIndexAddress(address)),
  };
}
