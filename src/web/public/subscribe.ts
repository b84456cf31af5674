// Where a site's form sends an address, and where the link in the mail leads.
import type { FastifyReply, FastifyRequest } from "fastify";
import { addressOf } from "../../audience/subscribers/address.ts";
import {
  addressToConfirm,
  confirmSubscription,
  requestSubscription,
  whyClosed,
} from "../../audience/subscribers/joining.ts";
import words from "../../audience/subscribers/words.json" with { type: "json" };
import type { Site } from "../../content/sites/site.ts";
import { TooOften } from "../../errors.ts";
import { fieldsOf, queryText } from "../forms.ts";
import type { Routes } from "../services.ts";
import { forReaders, keepTyped, showReader, siteOf } from "./readers.ts";

const BODY_LIMIT = 2 ** 14;

export const subscribeForm: Routes = (app, { db, config }) => {
  forReaders(app);

  function say(reply: FastifyReply, site: Site, page: object): Promise<FastifyReply> {
    return showReader(db, reply, site, "subscribers/message", words, page);
  }

  function ask(reply: FastifyReply, site: Site, reason?: string): Promise<FastifyReply> {
    return showReader(db, reply, site, "subscribers/form", words, {
      reason,
      values: fieldsOf(reply.request),
    });
  }

  /** A handler for a site that takes subscribers. Readers are not told why one does not. */
  function ifOpen(handle: (request: FastifyRequest, reply: FastifyReply, site: Site) => Promise<unknown>) {
    return async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
      const site = await siteOf(db, request);
      if (!(await whyClosed(db, config, site))) return handle(request, reply, site);
      return say(reply.code(403), site, { heading: "not_subscribed", text: "closed" });
    };
  }

  app.get(
    "/subscribe/:slug",
    ifOpen((_, reply, site) => ask(reply, site)),
  );

  app.post(
    "/subscribe/:slug",
    { bodyLimit: BODY_LIMIT, errorHandler: keepTyped("subscribers/form", words) },
    ifOpen(async (request, reply, site) => {
      const fields = fieldsOf(request);
      const email = addressOf(fields.email);
      if (!email) return ask(reply.code(422), site, "bad_email");
      try {
        // No person sees the honeypot.
        if (!fields.subject) await requestSubscription(db, site, email, request.ip);
      } catch (error) {
        if (!(error instanceof TooOften)) throw error;
        return ask(reply.code(429).header("retry-after", error.seconds), site, "too_often");
      }
      return reply.redirect(`/subscribe/${site.slug}/sent`, 303);
    }),
  );

  app.get(
    "/subscribe/:slug/sent",
    ifOpen((_, reply, site) => say(reply, site, { heading: "check_title", text: "check" })),
  );

  // Mail scanners fetch links, so this only shows a button.
  app.get(
    "/subscribe/:slug/confirm",
    ifOpen(async (request, reply, site) => {
      const token = queryText(request, "token");
      const email = await addressToConfirm(db, site, token);
      if (!email) return ask(reply.code(404), site, "expired");
      const button = { word: "confirm_button", action: `/subscribe/${site.slug}/confirm?token=${token}` };
      return say(reply, site, { heading: "confirm_title", text: "confirm", name: email, button });
    }),
  );

  app.post(
    "/subscribe/:slug/confirm",
    { bodyLimit: BODY_LIMIT },
    ifOpen(async (request, reply, site) => {
      const state = await confirmSubscription(db, site, queryText(request, "token"));
      if (!state) return ask(reply.code(404), site, "expired");
      return say(reply, site, { heading: state === "active" ? "active_title" : "thanks", text: state });
    }),
  );
};
