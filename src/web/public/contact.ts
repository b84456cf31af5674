// Where published pages send their contact form.
import { MESSAGE_LIMITS, pageWithForm, receiveMessage } from "../../audience/messages/intake.ts";
import type { Routes } from "../services.ts";
import words from "./contact-words.json" with { type: "json" };
import { textForm } from "./text-forms.ts";

export const contactForm: Routes = (app, { db }) =>
  textForm(app, db, {
    path: "/contact",
    takes: "messages",
    words,
    limits: MESSAGE_LIMITS,
    entryOf: pageWithForm,
    receive: receiveMessage,
  });
