import { hash } from "node:crypto";
import {
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { copyFile } from "node:fs/promises";
import { codeOf, UserError } from "../errors.ts";
import { digestOf, filesIn } from "../files.ts";
import { HOST_FILE, type HostFile } from "../storage/site-folder.ts";

export interface LiveFile {
  path: string;
  /** SHA-1. */
  hash: string;
  size: number;
  /** Where its bytes are held, whatever is published meanwhile. */
  source: string;
}

/** The live folder as it was at one moment. */
export interface Version {
  files: Map<string, LiveFile>;
  types: HostFile["types"];
}

const ATTEMPTS = 30;
export const NOT_PUBLISHED = "The site has not been published yet.";

/** The built-in host serves none of these, and elsewhere one might be taken as configuration. */
export function isHidden(path: string): boolean {
  return /(^|\/)\.(?!well-known\/)/.test(path);
}

/**
 * Takes a whole version of the live folder without holding up a publish. Published files are never changed
 * in place, so a hard link in `store` keeps one as it is. If `live` was swapped meanwhile, it looks again.
 * The links are kept, named by identity and hash, so that the next look reads only the files that are new.
 */
export async function holdVersion(
  live: string,
  store: string,
  extra: Record<string, string>,
): Promise<Version> {
  if (!existsSync(`${live}/${HOST_FILE}`)) throw new UserError(NOT_PUBLISHED);
  const held = heldIn(store);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const before = linkIdentity(live);
    const version = await look(realpathSync(live), store, held).catch((error: unknown) => {
      if (linkIdentity(live) === before) throw error;
    });
    if (version && linkIdentity(live) === before) return complete(version, store, extra);
  }
  throw new UserError("The site is changing too fast to take a whole version of it.");
}

/** The SHA-1 of each file in `store`, by its identity. */
export function heldIn(store: string): Map<string, string> {
  mkdirSync(store, { recursive: true });
  return new Map(readdirSync(store).map((name) => name.split(".") as [string, string]));
}

/** Adds the provider's own files, and lets go of those that only earlier versions had. */
export function complete(version: Version, store: string, extra: Record<string, string>): Version {
  for (const [path, text] of Object.entries(extra)) version.files.set(path, holdText(store, path, text));
  release(store, version);
  return version;
}

async function look(tree: string, store: string, held: Map<string, string>): Promise<Version> {
  const files = new Map<string, LiveFile>();
  for (const path of filesIn(tree).filter((one) => !isHidden(one))) {
    const { identity, size } = identify(`${tree}/${path}`);
    const hash = held.get(identity) ?? (await hold(`${tree}/${path}`, store, identity));
    held.set(identity, hash);
    files.set(path, { path, hash, size, source: `${store}/${identity}.${hash}` });
  }
  const { types }: HostFile = JSON.parse(readFileSync(`${tree}/${HOST_FILE}`, "utf8"));
  return { files, types };
}

/** Links a file that was seen as `identity` into `store`, under `name`, and gives its SHA-1. */
export async function hold(file: string, store: string, name: string, identity = name): Promise<string> {
  const source = `${store}/incoming-${name}`;
  rmSync(source, { force: true });
  try {
    linkSync(file, source);
  } catch (error) {
    if (codeOf(error) === "ENOENT") throw error;
    await copyFile(file, source);
  }
  const now = identify(file);
  if (now.identity !== identity) throw new UserError("A published file changed while it was read.");
  const hash = await digestOf({ source, size: now.size }, "sha1");
  renameSync(source, `${store}/${name}.${hash}`);
  return hash;
}

function holdText(store: string, path: string, text: string): LiveFile {
  const sha1 = hash("sha1", text);
  const source = `${store}/text.${sha1}`;
  writeFileSync(source, text);
  return { path, hash: sha1, size: Buffer.byteLength(text), source };
}

function release(store: string, { files }: Version): void {
  const used = new Set([...files.values()].map((file) => file.source));
  for (const name of readdirSync(store)) if (!used.has(`${store}/${name}`)) rmSync(`${store}/${name}`);
}

export function identify(file: string): { identity: string; size: number } {
  const { ino, mtimeNs, size } = statSync(file, { bigint: true });
  return { identity: `${ino}-${mtimeNs}-${size}`, size: Number(size) };
}

/** Each swap makes a new link, so this changes even when two swaps lead back to the same tree. */
function linkIdentity(live: string): string {
  const { ino, ctimeNs } = lstatSync(live, { bigint: true });
  return `${ino}-${ctimeNs}`;
}
