import { Invalid } from "../errors.ts";
import { ENVIRONMENT } from "./environment.ts";

export interface BucketSettings {
  /** Blank for Amazon S3. */
  endpoint: string;
  region: string;
  bucket: string;
  /** A folder in the bucket, with no slash at either end. Blank for its top. */
  prefix: string;
  access_key: string;
  secret_key: string;
}

export function readBucketSettings(env: NodeJS.ProcessEnv): BucketSettings | undefined {
  const read = (name: string): string => env[`PRESSRUN_S3_${name}`]?.trim() ?? "";
  const checked = (name: string, pattern: RegExp, example: string): string => {
    if (read(name) === "" || pattern.test(read(name))) return read(name);
    throw new Invalid(`PRESSRUN_S3_${name} must look like ${example}, not “${read(name)}”.`);
  };
  if (!read("BUCKET")) {
    // Otherwise a mistyped name would leave each machine quietly writing to its own disk.
    const other = ["ENDPOINT", "REGION", "PREFIX", "ACCESS_KEY_ID", "SECRET_ACCESS_KEY"].find(read);
    if (other) throw new Invalid(`PRESSRUN_S3_${other} is set, but PRESSRUN_S3_BUCKET is not.`);
    return undefined;
  }
  if (!env.DATABASE_URL)
    throw new Invalid("A bucket needs Postgres: set DATABASE_URL, or unset PRESSRUN_S3_BUCKET.");
  const missing = ["ACCESS_KEY_ID", "SECRET_ACCESS_KEY"].find((name) => !read(name));
  if (missing) throw new Invalid(`PRESSRUN_S3_BUCKET is set, but PRESSRUN_S3_${missing} is not.`);
  return {
    endpoint: read("ENDPOINT") && endpoint(read("ENDPOINT")),
    region: checked("REGION", /^[a-z\d-]{1,40}$/, "eu-central-1") || ENVIRONMENT.PRESSRUN_S3_REGION.fallback,
    bucket: checked("BUCKET", /^[a-z\d][\w.-]{1,62}$/i, "my-bucket"),
    prefix: checked("PREFIX", /^\/?[\w-][\w.-]*(\/[\w-][\w.-]*)*\/?$/, "pressrun/live").replace(
      /^\/|\/$/g,
      "",
    ),
    access_key: read("ACCESS_KEY_ID"),
    secret_key: read("SECRET_ACCESS_KEY"),
  };
}

/** The value is not repeated, since it may hold a password. */
function endpoint(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return url.href.replace(/\/+$/, "");
  throw new Invalid("PRESSRUN_S3_ENDPOINT must look like https://s3.example.org, without the bucket.");
}

/** A key that each machine made for itself would open only that machine's secrets. */
export function checkCredentialsKey(env: NodeJS.ProcessEnv, hasKeyFile: boolean): void {
  const key = env.PRESSRUN_CREDENTIALS_KEY?.trim();
  const make = "`openssl rand -hex 32` makes one";
  if (key && !/^[\da-f]{64}$/i.test(key))
    throw new Invalid(`PRESSRUN_CREDENTIALS_KEY must be 64 hexadecimal digits; ${make}.`);
  if (key || hasKeyFile || !env.PRESSRUN_S3_BUCKET?.trim()) return;
  throw new Invalid(
    `With a bucket, set PRESSRUN_CREDENTIALS_KEY to the same key on every machine. Take it from the old data folder’s credentials.key, or else ${make}.`,
  );
}
