import type { FastifyError, FastifyInstance, FastifyRequest } from "fastify";
import { MB } from "../amounts.ts";
import { NotFound } from "../errors.ts";
import { RETRY_SECONDS } from "./host/responses.ts";
import { explain, type Wording } from "./http-errors.ts";
import { holdsSecret, isSecret, pairsOf, shownPart } from "./typed.ts";

type Link = [url: string, label: string];

const TITLES: Record<number, string> = {
  401: "You are signed out",
  403: "Not allowed",
  404: "Nothing here",
  409: "Something has changed",
  413: "Too large",
  429: "Too many tries",
  500: "Something went wrong",
  503: "Not available just now",
  507: "The disk is full",
};

/** Where a mailed link that has expired is replaced, by the link's route. */
const RENEWALS: Record<string, Link> = {
  "/reset/new": ["/reset", "Get a new link"],
  "/signup/finish": ["/signup", "Get a new link"],
  "/account/email/confirm": ["/account/email", "Get a new link"],
};

export const WORDING: Wording = {
  refusal({ code }, { routeOptions }) {
    if (code !== "FST_ERR_CTP_BODY_TOO_LARGE") return undefined;
    const limit = (routeOptions.bodyLimit / MB).toLocaleString("en", { maximumFractionDigits: 2 });
    return `That is more than the ${limit} MB that this form takes. Go back and send less.`;
  },
  diskFull: "The server’s disk is full, so nothing was saved. Try again once there is space.",
  fault: "Something went wrong on the server, and has been logged. Try again.",
};

export function wantsJson({ headers }: FastifyRequest): boolean {
  return [headers.accept, headers["content-type"]].some((type) => type?.startsWith("application/json"));
}

/** A browser that is going to show the answer, and no script. */
export function wantsPage({ headers }: FastifyRequest): boolean {
  return headers.accept?.includes("text/html") ?? false;
}

export function handleErrors(app: FastifyInstance): void {
  app.addHook("onSend", (_, reply, payload, done) => {
    if (reply.statusCode === 503) reply.header("retry-after", RETRY_SECONDS);
    done(null, payload);
  });
  app.setNotFoundHandler(() => {
    throw new NotFound("There is no page at this address.");
  });
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const { status, message } = explain(error, request, WORDING);
    reply.code(status);
    if (wantsJson(request)) return reply.send({ ok: false, error: message });
    // Not `reply.page`: that reads the database, which may be what failed.
    return reply.view("error", {
      title: TITLES[status] ?? "That did not work",
      message,
      ...keptForm(request, status, error),
      ways: waysOn(request, status),
    });
  });
}

/** What was typed, with a button that sends it again if it is all there and that may help, or else with advice. */
function keptForm({ method, typed, url }: FastifyRequest, status: number, error: Error): object {
  const reload = method === "POST" && mayPass(status) && "Reload this page to send the form again.";
  if (!typed) return { advice: reload };
  const shown = shownPart(typed, error);
  const all = pairsOf(shown).filter(([name]) => name !== "_once");
  const pairs = all.filter(([name]) => !isSecret(name));
  if (shown !== typed)
    return { typed: { pairs }, advice: reload || "It is too much to show here, so go back to the form." };
  return reload && !holdsSecret(all)
    ? { typed: { pairs, action: url } }
    : { typed: { pairs }, advice: reload };
}

function mayPass(status: number): boolean {
  return status === 429 || status >= 500;
}

/** The likeliest comes first. */
function waysOn({ base, method, routeOptions }: FastifyRequest, status: number): Link[] {
  const home: Link = base ? [base, "Go to the dashboard"] : ["/", "Back to Pressrun"];
  // An empty address is the page's own.
  if (method === "GET" && mayPass(status)) return [["", "Try again"], home];
  if (status === 401) return [["/login", "Sign in in another tab"]];
  const renewal = status === 404 && RENEWALS[routeOptions.url ?? ""];
  return renewal ? [renewal, home] : [home];
}
