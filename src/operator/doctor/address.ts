import type { Config } from "../../config/config.ts";
import { hostedOrigin } from "../../content/addresses.ts";
import { type Installation, readInstallation } from "../../content/installation.ts";
import type { Db } from "../../db/tables.ts";
import { sitesAtRest } from "../../publish/patrol/repair.ts";
import { inPlainWords } from "../../remote/failures.ts";
import { type Answer, HttpClient } from "../../remote/http.ts";
import { advice, fault, type Note, ok } from "./findings.ts";

/** Long enough for Caddy to get a name's first certificate. */
const LIMIT_MS = 20_000;
const IF_UNREACHABLE = "If this machine cannot reach its own address, set `PRESSRUN_CHECK_SITE_URLS=false`.";

/** Judges the addresses that the server last started with, since those are in the published files. */
export async function checkAddress(db: Db, config: Config, isThorough: boolean): Promise<Note[]> {
  const installation = await readInstallation(db);
  const { url } = installation;
  if (config.url && config.url !== url)
    return [
      advice(`The settings say ${config.url}, but the server last started as ${url}.`, "Restart Pressrun."),
    ];
  if (new URL(url).hostname === "localhost") {
    return [
      advice(
        `The admin is at ${url}, which only this machine can open.`,
        "That is enough for trying Pressrun, or for deploying to another host. To serve readers, set `PRESSRUN_URL` and `PRESSRUN_SITES_DOMAIN`.",
      ),
    ];
  }
  const asked = isThorough && config.checksSiteUrls ? await askFromOutside(db, installation) : [];
  return [
    ...(asked.length > 0 ? asked : [ok(`The admin is at ${url}.`)]),
    ...weakSettings(installation, config),
  ];
}

function* weakSettings({ url, sites_domain }: Installation, config: Config): Generator<Note> {
  if (url.startsWith("http:"))
    yield advice(
      "Passwords travel unencrypted.",
      "Put Caddy in front, and begin `PRESSRUN_URL` with https://.",
    );
  else if (config.url && config.trustedProxies.length === 0) {
    yield advice(
      "All visitors seem to come from the proxy, so they share one limit on signing in and commenting.",
      "Set `PRESSRUN_TRUST_PROXY` to the proxy’s address, or to `loopback` if it is on this machine.",
    );
  }
  if (sites_domain === "localhost") {
    yield advice(
      "Sites and their previews are under localhost, which other machines cannot open.",
      "Set `PRESSRUN_SITES_DOMAIN` to a domain whose subdomains lead to this server.",
    );
  }
}

async function askFromOutside(db: Db, installation: Installation): Promise<Note[]> {
  const { url, sites_domain } = installation;
  // An unhealthy Pressrun has been reached too, and other checks say what ails it.
  const failure = await failureAt(url, "/healthz", ({ text }) => text.startsWith('{"ok":'));
  if (failure) {
    const remedy = `See that Pressrun and the proxy are running, and that the name leads to this server. ${IF_UNREACHABLE}`;
    return [fault(`Pressrun does not answer at ${url}. ${failure}`, remedy)];
  }
  const notes = [ok(`Pressrun answers at ${url}.`)];
  const open = sitesAtRest(db).where("visibility", "!=", "private").where("suspended_at", "is", null);
  const site = await open.orderBy("sites.id").limit(1).executeTakeFirst();
  if (!site || sites_domain === "localhost") return notes;
  const origin = hostedOrigin(installation, site.slug);
  const siteFailure = await failureAt(origin, "/", ({ status }) => status < 400);
  const remedy = `See that a DNS record for *.${sites_domain} leads to this server, and that the proxy passes on those names.`;
  return [
    ...notes,
    siteFailure ? fault(`${origin} cannot be read. ${siteFailure}`, remedy) : ok(`${origin} can be read.`),
  ];
}

async function failureAt(
  origin: string,
  path: string,
  isRight: (answer: Answer) => boolean,
): Promise<string | undefined> {
  // The address is the operator's own, so it may be a private one.
  const client = new HttpClient(origin, { allows: () => true, signal: AbortSignal.timeout(LIMIT_MS) });
  try {
    const answer = await client.callOnce({ method: "GET", path, headers: {} }, 100);
    return isRight(answer) ? undefined : `Another answer came, with status ${answer.status}.`;
  } catch (failure) {
    return inPlainWords(failure, []);
  } finally {
    client.close();
  }
}
