import { escapeMarkup, Safe } from "../../../themes/escaping.ts";
import type { PublicComment } from "../../snapshot/entries.ts";

export interface CommentVariables {
  Id: string;
  Author: string;
  URL: string | undefined;
  ByMember: boolean;
  Date: string;
  Content: Safe;
  Replies: CommentVariables[];
}

/** Replies nest no deeper than this, so that they stay readable and a template's recursion ends. */
const MAX_DEPTH = 4;

/** A bare link ends at a space or at CJK punctuation. It may hold brackets, if they pair. */
const LINK = /(https?:\/\/(?:[^\s<>"()\u3000-\u303f\uff01-\uff1f“”]|\([^\s<>"()]*\))+(?<![.,;:!?'\]]))/i;

/** Oldest first. A reply to a comment that is not published stands on its own. */
export function threadComments(comments: PublicComment[]): CommentVariables[] {
  const top: CommentVariables[] = [];
  const placed = new Map<number, { variables: CommentVariables; among: CommentVariables[]; depth: number }>();
  // A parent is stored before its replies, whatever dates an import gave them.
  for (const comment of comments.toSorted((a, b) => a.id - b.id)) {
    const parent = placed.get(comment.parent_id ?? 0);
    const depth = (parent?.depth ?? 0) + 1;
    const among = (depth > MAX_DEPTH ? parent?.among : parent?.variables.Replies) ?? top;
    placed.set(comment.id, { variables: variablesOf(comment), among, depth });
  }
  for (const { id } of comments) {
    const place = placed.get(id);
    place?.among.push(place.variables);
  }
  return top;
}

function variablesOf(comment: PublicComment): CommentVariables {
  return {
    Id: comment.guid,
    Author: comment.author,
    URL: /^https?:\/\//i.test(comment.url) ? comment.url : undefined,
    ByMember: comment.by_member === 1,
    Date: comment.created_at,
    Content: new Safe(commentHtml(comment.body), "html"),
    Replies: [],
  };
}

/** A comment is text: paragraphs, line breaks and bare links are all the markup that it gets. */
export function commentHtml(body: string): string {
  const linked = body
    .trim()
    .split(LINK)
    .map((part, index) => {
      const text = escapeMarkup(part);
      return index % 2 ? `<a href="${text}" rel="nofollow ugc">${text}</a>` : text;
    })
    .join("");
  return linked
    .split(/\n[ \t]*\n\s*/)
    .map((paragraph) => `<p>${paragraph.replaceAll("\n", "<br>")}</p>`)
    .join("\n");
}
