// One-click unsubscribing, by RFC 8058: a mail program posts to the link with no cookie, and must get no redirect.
import type { FastifyReply, FastifyRequest } from "fastify";
import { siteToLeave, unsubscribe } from "../../audience/subscribers/leaving.ts";
import words from "../../audience/subscribers/words.json" with { type: "json" };
import type { Routes } from "../services.ts";
import { forReaders, languageOf, showReader, speaking } from "./readers.ts";

const VIEW = "subscribers/message";

export const unsubscribeLink: Routes = (app, { db }) => {
  forReaders(app);
  // The token says it all, so the body may be multipart, URL-encoded or anything else.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer", bodyLimit: 2 ** 16 }, (_, __, done) => done(null));

  async function answer(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const { token } = request.params as { token: string };
    const site = await siteToLeave(db, token);
    if (!site) {
      const page = { site: { title: request.hostname }, heading: "unknown_title", text: "unknown" };
      return reply.code(404).view(VIEW, { ...page, ...speaking(languageOf(request), words) });
    }
    // Mail scanners fetch links, so a GET only shows a button.
    if (request.method !== "POST") {
      const button = { word: "leave_button", action: `/unsubscribe/${token}` };
      return showReader(db, reply, site, VIEW, words, { heading: "leave_button", text: "leave", button });
    }
    await unsubscribe(db, site, token);
    return showReader(db, reply, site, VIEW, words, { heading: "left_title", text: "left" });
  }

  app.get("/unsubscribe/:token", answer);
  app.post("/unsubscribe/:token", answer);
};
