// Where published pages send their comments.
import { COMMENT_LIMITS } from "../../content/comments/comments.ts";
import { entryOpenToComments, receiveComment } from "../../content/comments/intake.ts";
import type { Routes } from "../services.ts";
import words from "./comment-words.json" with { type: "json" };
import { textForm } from "./text-forms.ts";

export const commentForm: Routes = (app, { db }) =>
  textForm(app, db, {
    path: "/comment",
    takes: "comments",
    words,
    limits: COMMENT_LIMITS,
    entryOf: entryOpenToComments,
    receive: receiveComment,
  });
