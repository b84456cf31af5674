import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

type Cost = [N: number, r: number, p: number];

/** One of OWASP's equivalent scrypt settings; this one needs 32 MB for each sign-in. */
const COST: Cost = [2 ** 15, 8, 3];

/** The cost is stored with each hash, so it can be raised later. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  const key = await derive(password, salt, COST);
  return ["scrypt", ...COST, salt, key.toString("base64url")].join("$");
}

/** With no stored hash this fails, but takes as long, so the time does not tell who has an account. */
export async function verifyPassword(password: string, stored: string | undefined): Promise<boolean> {
  if (!stored) return derive(password, "", COST).then(() => false);
  const [, N, r, p, salt = "", key = ""] = stored.split("$");
  const derived = await derive(password, salt, [Number(N), Number(r), Number(p)]);
  return timingSafeEqual(derived, Buffer.from(key, "base64url"));
}

function derive(password: string, salt: string, [N, r, p]: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize("NFKC"), salt, 32, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
