// Splits a long discussion into pages. A new comment moves few others, so that few files are written again.
import type { PublicComment } from "../../snapshot/entries.ts";
import { type CommentVariables, threadComments } from "./threads.ts";

/** For one page's comments, which leaves the entry itself 100 KB of 500. */
const PAGE_BYTES = 400_000;
/** What the built-in partials put around a comment. Most of it is the form to reply. */
const MARKUP_BYTES = 1600;

/** The comments of one page. */
export interface Part {
  threads: CommentVariables[];
  /** The comment on an earlier page that they all reply to. */
  parent?: { id: string; author: string; part: Part };
  digest?: string;
}

/** Which page of comments is being rendered. */
export interface CommentView {
  number: number;
  /** Set afterwards, if there are several and the theme has asked for one. */
  parts?: Part[];
}

const longOnes = new WeakMap<PublicComment[], Part[]>();

export function partsOf(comments: PublicComment[]): Part[] {
  const known = longOnes.get(comments);
  if (known) return known;
  const threads = threadComments(comments);
  if (sum(threads, threadBytes) <= PAGE_BYTES) return [{ threads }];
  const parts = split(threads, PAGE_BYTES);
  longOnes.set(comments, parts);
  return parts;
}

/**
 * The comments are first dealt out without their replies, half a page at a time. So replies have room to come, and
 * move nothing outside their own batch. Only a thread that no page can hold is cut, in the same way.
 */
function split(threads: CommentVariables[], room: number): Part[] {
  const runs = fill(threads, ownBytes, room / 2).flatMap((batch) => fill(batch, threadBytes, room));
  return runs.flatMap((run) => {
    const [top] = run;
    if (!top || top.Replies.length === 0 || threadBytes(top) <= room) return { threads: run };
    const [first, ...rest] = split(top.Replies, room - ownBytes(top));
    // The deeper parts point at this object, so it is changed in place.
    const part = Object.assign(first ?? {}, { threads: [{ ...top, Replies: first?.threads ?? [] }] });
    for (const later of rest) later.parent ??= { id: top.Id, author: top.Author, part };
    return [part, ...rest];
  });
}

/** Runs that fit the room, in order. What is larger by itself is alone in its run. */
function fill<T>(items: T[], bytesOf: (item: T) => number, room: number): T[][] {
  const runs: T[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const bytes = bytesOf(item);
    if (used + bytes > room) {
      runs.push([]);
      used = 0;
    }
    runs.at(-1)?.push(item);
    used += bytes;
  }
  return runs;
}

function ownBytes({ Author, URL = "", Content }: CommentVariables): number {
  return MARKUP_BYTES + Buffer.byteLength(Author + URL + Content);
}

function threadBytes(comment: CommentVariables): number {
  return ownBytes(comment) + sum(comment.Replies, threadBytes);
}

function sum<T>(items: T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}
