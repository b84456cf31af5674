import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { join, resolve } from "node:path";
import { parseEnv } from "node:util";
import { Invalid } from "../errors.ts";
import { type BucketSettings, checkCredentialsKey, readBucketSettings } from "./bucket.ts";
import { ENVIRONMENT, type NameWith } from "./environment.ts";
import { type MailSettings, readMailSettings } from "./mail.ts";

export interface Config {
  host: string;
  /** 0 asks the system for a free port. */
  port: number;
  dataDir: string;
  /** Unset if the database is SQLite, in the data folder. */
  databaseUrl: string | undefined;
  /** How many of a process's requests and tasks may be querying Postgres at once. */
  databaseConnections: number;
  /** Unset if files are kept in the data folder. */
  bucket: BucketSettings | undefined;
  /** How much of the bucket the data folder may hold. */
  cacheMb: number;
  /** The admin's public origin, if the operator gave one. */
  url: string | undefined;
  sitesDomain: string;
  /** Addresses and ranges whose `X-Forwarded-*` headers are believed. */
  trustedProxies: string[];
  /** Where domains' TXT records are looked up, if not at the system's resolver. */
  dnsServer: string | undefined;
  /** Unset if the installation sends no mail. */
  mail: MailSettings | undefined;
  builder: BuilderLimits;
  backups: BackupSettings;
  /** Whether addresses that users give may lead to loopback and private networks. */
  allowsPrivateAddresses: boolean;
  /** Whether a deploy ends by asking the site's URL for a post. */
  checksSiteUrls: boolean;
  logLevel: string;
  /** Opens `/metrics`. Unset if there are none. */
  metricsToken: string | undefined;
  /** Set by `npm run dev`: admin pages reload when the server restarts. */
  reloads: boolean;
  /** What a command that this process starts needs, to open the same installation. */
  environment: NodeJS.ProcessEnv;
}

export interface BuilderLimits {
  memoryMb: number;
  /** For a whole build. */
  timeoutSeconds: number;
}

export interface BackupSettings {
  /** Takes scheduled backups, and those made before an upgrade or a restore. */
  folder: string;
  /** 0 if there is no schedule. */
  everyHours: number;
  /** The hour in UTC from which they are counted. Without it, they count from the last backup. */
  atHour: number | undefined;
  /** How many scheduled backups are kept. */
  keep: number;
}

/** Adds the working folder's `.env` to the environment. Real variables win over it. */
export function loadEnvFile(): void {
  if (!existsSync(".env")) return;
  const text = readFileSync(".env", "utf8").replace(/^\uFEFF/, "");
  for (const [name, value] of Object.entries(parseEnv(text))) process.env[name] ??= value;
}

export function readConfig(env: NodeJS.ProcessEnv = process.env): Config {
  const bucket = readBucketSettings(env);
  checkCredentialsKey(env, existsSync(env.PRESSRUN_KEY_FILE ?? ""));
  const dataDir = resolve(orFallback(env, "PRESSRUN_DATA"));
  return {
    host: orFallback(env, "HOST"),
    port: wholeNumber(env, "PORT"),
    dataDir,
    databaseUrl: readDatabaseUrl(env.DATABASE_URL),
    databaseConnections: wholeNumber(env, "PRESSRUN_DATABASE_CONNECTIONS"),
    bucket,
    cacheMb: wholeNumber(env, "PRESSRUN_CACHE_MB"),
    url: env.PRESSRUN_URL ? origin(env.PRESSRUN_URL) : undefined,
    sitesDomain: domain(orFallback(env, "PRESSRUN_SITES_DOMAIN")),
    trustedProxies: env.PRESSRUN_TRUST_PROXY ? env.PRESSRUN_TRUST_PROXY.split(",").map(proxy) : [],
    dnsServer: env.PRESSRUN_DNS_SERVER ? dnsServer(env.PRESSRUN_DNS_SERVER) : undefined,
    mail: readMailSettings(env.PRESSRUN_SMTP_URL, env.PRESSRUN_MAIL_FROM),
    allowsPrivateAddresses: env.PRESSRUN_ALLOW_PRIVATE_ADDRESSES === "true",
    checksSiteUrls: env.PRESSRUN_CHECK_SITE_URLS !== "false",
    logLevel: logLevel(orFallback(env, "PRESSRUN_LOG_LEVEL")),
    metricsToken: env.PRESSRUN_METRICS_TOKEN ? metricsToken(env.PRESSRUN_METRICS_TOKEN) : undefined,
    reloads: env.PRESSRUN_DEV === "true",
    environment: { ...process.env, ...env },
    backups: {
      folder: resolve(env.PRESSRUN_BACKUP_DIR || join(dataDir, "backups")),
      ...backupSchedule(env),
      keep: wholeNumber(env, "PRESSRUN_BACKUP_KEEP"),
    },
    builder: {
      memoryMb: wholeNumber(env, "PRESSRUN_BUILD_MEMORY_MB"),
      timeoutSeconds: wholeNumber(env, "PRESSRUN_BUILD_SECONDS"),
    },
  };
}

export function databaseFile(dataDir: string): string {
  return join(dataDir, "pressrun.sqlite");
}

/** Holds a site's media, its published files and its build cache. */
export function siteFolder(dataDir: string, slug: string): string {
  return join(dataDir, "sites", slug);
}

function orFallback(env: NodeJS.ProcessEnv, name: NameWith<"fallback">): string {
  return env[name] || String(ENVIRONMENT[name].fallback);
}

function wholeNumber(env: NodeJS.ProcessEnv, name: NameWith<"range"> & NameWith<"fallback">): number {
  return numberIfSet(env, name) ?? ENVIRONMENT[name].fallback;
}

function numberIfSet(env: NodeJS.ProcessEnv, name: NameWith<"range">): number | undefined {
  const [min, max] = ENVIRONMENT[name].range;
  const text = env[name]?.trim();
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new Invalid(`${name} must be a whole number from ${min} to ${max}, not “${text}”.`);
}

function backupSchedule(env: NodeJS.ProcessEnv): Pick<BackupSettings, "everyHours" | "atHour"> {
  const [everyHours, atHour] = [
    wholeNumber(env, "PRESSRUN_BACKUP_HOURS"),
    numberIfSet(env, "PRESSRUN_BACKUP_AT"),
  ];
  if (atHour === undefined || everyHours > 0) return { everyHours, atHour };
  throw new Invalid(
    "With PRESSRUN_BACKUP_AT alone, no backup is made. For one a night, add PRESSRUN_BACKUP_HOURS=24.",
  );
}

function origin(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new Invalid(`PRESSRUN_URL must look like https://admin.example.org, with no path, not “${text}”.`);
}

function domain(text: string): string {
  if (/^([a-z0-9-]+\.)*[a-z][a-z0-9-]*$/i.test(text)) return text.toLowerCase();
  throw new Invalid(`PRESSRUN_SITES_DOMAIN must be a bare domain such as example.org, not “${text}”.`);
}

function proxy(entry: string): string {
  const text = entry.trim();
  const [, address = "", bits = "1"] = /^([\da-f:.]+)(?:\/([1-9]\d*))?$/i.exec(text) ?? [];
  const version = isIP(address);
  if (text === "loopback" || (version && Number(bits) <= (version === 4 ? 32 : 128))) return text;
  throw new Invalid(
    `PRESSRUN_TRUST_PROXY must list the proxies, such as loopback or 10.0.0.5,10.1.0.0/16, not “${text}”.`,
  );
}

function dnsServer(text: string): string {
  const [, v4, v6, port] = /^(?:([\d.]+)|\[(.+)\]):([1-9]\d*)$/.exec(text) ?? [];
  if (isIP(text) || (isIP(v4 ?? v6 ?? "") && Number(port) <= 65535)) return text;
  throw new Invalid(`PRESSRUN_DNS_SERVER must be an IP address, with or without a port, not “${text}”.`);
}

function logLevel(text: string): string {
  if (["info", "warn", "error", "silent"].includes(text)) return text;
  throw new Invalid(`PRESSRUN_LOG_LEVEL must be info, warn, error or silent, not “${text}”.`);
}

function metricsToken(text: string): string {
  if (/^[!-~]{16,}$/.test(text)) return text;
  throw new Invalid("PRESSRUN_METRICS_TOKEN needs at least 16 ASCII characters, and no spaces.");
}

/** An `@` after the host means that a `/`, `?` or `#` in the password has ended the host early. */
const SHAPE = /^postgres(ql)?:\/\/[^/?#]*(\/[^@?#]*(\?[^#]*)?)?$/;

/** The error does not repeat the text, which may hold a password. */
function readDatabaseUrl(given: string | undefined): string | undefined {
  const text = given?.trim();
  if (!text) return undefined;
  if (SHAPE.test(text) && URL.canParse(text)) return text;
  throw new Invalid(
    "DATABASE_URL must look like postgres://user:password@host:5432/database, with any / ? # or @ in the password percent-encoded.",
  );
}
