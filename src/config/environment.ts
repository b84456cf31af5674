// Every setting that Pressrun takes from the environment. `npm run docs` writes the reference from this table.

export interface Variable {
  /** One or two sentences of Markdown. */
  about: string;
  /** What counts while it is unset or empty. */
  fallback?: string | number;
  /** For a whole number, the least and the most. */
  range?: [number, number];
}

export const ENVIRONMENT = {
  HOST: { about: "The address to listen on.", fallback: "127.0.0.1" },
  PORT: { about: "The port; 0 takes a free one.", fallback: 3000, range: [0, 65535] },
  PRESSRUN_DATA: { about: "The folder for the database, media and published sites.", fallback: "./data" },
  PRESSRUN_URL: {
    about: "The admin’s public address, with no path. Without it, `http://localhost:$PORT`.",
  },
  PRESSRUN_SITES_DOMAIN: { about: "A site is served at `<slug>.<this>`.", fallback: "localhost" },
  PRESSRUN_TRUST_PROXY: {
    about: "The proxies whose `X-Forwarded-*` headers count, as in `loopback,10.1.0.0/16`.",
  },
  PRESSRUN_SMTP_URL: { about: "The mail server, as in `smtp://user:password@host:587`." },
  PRESSRUN_MAIL_FROM: { about: "The sender of all mail." },
  PRESSRUN_BACKUP_HOURS: {
    about: "The hours between backups; 0 makes none.",
    fallback: 0,
    range: [0, 8760],
  },
  PRESSRUN_BACKUP_AT: {
    about: "The hour, in UTC, from which `PRESSRUN_BACKUP_HOURS` counts.",
    range: [0, 23],
  },
  PRESSRUN_BACKUP_KEEP: { about: "How many scheduled backups to keep.", fallback: 7, range: [1, 10_000] },
  PRESSRUN_BACKUP_DIR: { about: "Their folder, in place of `backups` in the data folder." },
  PRESSRUN_KEY_FILE: {
    about: "The key that encrypts stored secrets, in place of `credentials.key` in the data folder.",
  },
  PRESSRUN_CREDENTIALS_KEY: {
    about: "That key itself, as 64 hexadecimal digits, for machines that share no disk.",
  },
  DATABASE_URL: {
    about: "Postgres in place of SQLite, as in `postgres://user:password@host/database?sslmode=verify-full`.",
  },
  PRESSRUN_DATABASE_CONNECTIONS: {
    about: "Connections to Postgres for each process. Its queue and builders open a few more.",
    fallback: 10,
    range: [2, 200],
  },
  PRESSRUN_S3_BUCKET: { about: "Keeps media and published sites in this bucket. Needs Postgres." },
  PRESSRUN_S3_ACCESS_KEY_ID: { about: "A key that may list, read, write and delete there." },
  PRESSRUN_S3_SECRET_ACCESS_KEY: { about: "Its secret." },
  PRESSRUN_S3_ENDPOINT: { about: "The provider’s address, unless it is Amazon." },
  PRESSRUN_S3_REGION: { about: "The bucket’s region.", fallback: "us-east-1" },
  PRESSRUN_S3_PREFIX: { about: "A folder in the bucket. Two installations must not share one." },
  PRESSRUN_CACHE_MB: {
    about: "How much of the bucket the data folder may hold.",
    fallback: 4096,
    range: [1, 100_000_000],
  },
  PRESSRUN_BUILD_MEMORY_MB: { about: "A builder’s heap limit.", fallback: 1536, range: [64, 65536] },
  PRESSRUN_BUILD_SECONDS: { about: "A build’s time limit.", fallback: 600, range: [1, 86400] },
  PRESSRUN_ALLOW_PRIVATE_ADDRESSES: {
    about: "With `true`, members’ imports, bookmarks, deploys and webhooks may reach private networks.",
  },
  PRESSRUN_CHECK_SITE_URLS: { about: "With `false`, no deploy ends by asking the site’s URL for a post." },
  PRESSRUN_DNS_SERVER: { about: "The `IP[:port]` of a resolver for checking domains." },
  PRESSRUN_NETLIFY_API: { about: "An API to use in place of Netlify’s own." },
  PRESSRUN_LOG_LEVEL: {
    about: "`silent`, `error`, `warn`, or `info`, which logs every request.",
    fallback: "warn",
  },
  PRESSRUN_METRICS_TOKEN: { about: "Opens `/metrics` to this bearer token." },
  PRESSRUN_DEV: { about: "With `true`, admin pages reload when the server restarts." },
} satisfies Record<string, Variable>;

type Table = typeof ENVIRONMENT;

/** The names of the rows that have the property. */
export type NameWith<Property extends keyof Variable> = {
  [Name in keyof Table]: Property extends keyof Table[Name] ? Name : never;
}[keyof Table];
