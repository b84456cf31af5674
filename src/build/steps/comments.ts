import { filePath } from "../../content/addresses.ts";
import { commentPageAddress, commentPageIndexAddress } from "../../content/comments/addresses.ts";
import type { Context } from "../context.ts";
import type { Made } from "../graph/jobs.ts";
import type { Part } from "../variables/comments/parts.ts";
import type { CommentVariables } from "../variables/comments/threads.ts";
import { Page } from "../variables/page.ts";

/** What an entry's page brings with it once it has shown the first page of comments: the others, and their index. */
export function laterComments({ model }: Context, page: Page, parts: Part[]): Required<Made> {
  const ids = parts.map(({ threads }) => idsIn(threads));
  const shortened = shortestStarts(ids.flat());
  const index = ids.map((onPage, at) => [
    model.urls.relative(commentPageAddress(page.Address, at + 1)),
    onPage.map((id) => shortened.get(id)),
  ]);
  return {
    files: [[filePath(commentPageIndexAddress(page.Address)), JSON.stringify(index)]],
    children: ids.slice(1).map((_, at) => `comments ${Page.keyOf(page)} html 1 ${at + 2}`),
  };
}

function idsIn(threads: CommentVariables[]): string[] {
  return threads.flatMap(({ Id, Replies }) => [Id, ...idsIn(Replies)]);
}

/** As much of each id as tells it from the others, which makes the index a fifth of the size. */
function shortestStarts(ids: string[]): Map<string, string> {
  const sorted = ids.toSorted();
  const shared = (id: string, other = ""): number => {
    let length = 0;
    while (length < id.length && id[length] === other[length]) length++;
    return length;
  };
  return new Map(
    sorted.map((id, at) => [
      id,
      id.slice(0, 1 + Math.max(shared(id, sorted[at - 1]), shared(id, sorted[at + 1]))),
    ]),
  );
}
