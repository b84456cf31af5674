import { posix } from "node:path";
import { contentType } from "mime-types";

const TEXT = "text/plain; charset=utf-8";
/** Files without an ending, whose readers insist on a type. */
const WELL_KNOWN: [name: RegExp, type: string][] = [
  [/^webfinger$/, "application/jrd+json"],
  [/^host-meta$/, "application/xrd+xml"],
  [
    /^(apple-app-site-association|matrix\/\w+|nodeinfo|openid-configuration|oauth-[\w-]+|webauthn)$/,
    "application/json",
  ],
];

/** What a file is served as, by the built-in host and by a bucket alike. */
export function mediaTypeOf(path: string): string {
  const ending = posix.extname(path);
  const known = contentType(ending);
  if (known) return known;
  const name = /(?:^|\/)\.well-known\/(.*)/.exec(path)?.[1];
  if (name) return WELL_KNOWN.find(([pattern]) => pattern.test(name))?.[1] ?? TEXT;
  return ending ? "application/octet-stream" : TEXT;
}
