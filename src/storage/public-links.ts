// The folder `public`: what hosting/Caddyfile may serve while Pressrun is down. What is not listed there is closed.
//
//   sites/<slug>               a link to the site's folder. Every host goes through it, so removing it closes them all.
//   hosts/<host>/site          a link to that link
//   hosts/<host>/path/<path>   a link to the live files, if the site's URL has a path
//   hosts/<host>/hidden        there if search engines are asked to stay away
import { mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { codeOf } from "../errors.ts";

export interface PublicSite {
  slug: string;
  hosts: string[];
  /** The folders of the path in the site's URL. */
  path: string[];
  isHidden: boolean;
}

/** A folder by its names. A string is a link's target, or an empty file if it is empty. */
type Folder = Map<string, Folder | string>;

const NAMES_A_TURN = 100;

export function publicFolder(dataDir: string): string {
  return join(dataDir, "public");
}

/** Call it before a change that closes the site is committed. */
export function unlistSite(dataDir: string, slug: string): void {
  rmSync(join(publicFolder(dataDir), "sites", slug), { force: true });
}

/** For when any site may be about to close, as in a restore. */
export function unlistAllSites(dataDir: string): void {
  rmSync(join(publicFolder(dataDir), "sites"), { recursive: true, force: true });
}

/** Makes the folder list exactly these. Its links are relative, since a container may see it at another path. */
export async function writePublicLinks(dataDir: string, sites: PublicSite[]): Promise<void> {
  const wanted: Folder = new Map();
  const add = (names: string[], target = ""): void => {
    let folder = wanted;
    for (const name of names.slice(0, -1)) {
      if (!folder.has(name)) folder.set(name, new Map());
      folder = folder.get(name) as Folder;
    }
    folder.set(names.at(-1) as string, target && "../".repeat(names.length - 1) + target);
  };
  for (const { slug, hosts, path, isHidden } of sites) {
    add(["sites", slug], `../sites/${slug}`);
    for (const host of hosts) {
      add(["hosts", host, "site"], `sites/${slug}`);
      if (path.length > 0) add(["hosts", host, "path", ...path], `sites/${slug}/live`);
      if (isHidden) add(["hosts", host, "hidden"]);
    }
  }
  const failures: unknown[] = [];
  await mirror(publicFolder(dataDir), wanted, failures);
  if (failures.length > 0) throw failures[0];
}

/** Goes on after a failure, so that one link which cannot be made keeps no other from being removed. */
async function mirror(root: string, wanted: Folder, failures: unknown[]): Promise<void> {
  const fail = (error: unknown): void => {
    // A command may be doing the same beside the server.
    if (!["EEXIST", "ENOENT"].includes(codeOf(error) ?? "")) failures.push(error);
  };
  mkdirSync(root, { recursive: true });
  const found = new Map(readdirSync(root, { withFileTypes: true }).map((item) => [item.name, item]));
  let done = 0;
  for (const name of new Set([...found.keys(), ...wanted.keys()])) {
    const [path, item, want] = [join(root, name), found.get(name), wanted.get(name)];
    try {
      const is = item?.isSymbolicLink() ? readlinkSync(path) : item?.isFile() && "";
      if (item && is === want) continue;
      if (item && !(item.isDirectory() && want instanceof Map))
        rmSync(path, { recursive: true, force: true });
      if (want instanceof Map) await mirror(path, want, failures);
      else if (want) symlinkSync(want, path);
      else if (want === "") writeFileSync(path, "");
    } catch (error) {
      fail(error);
    }
    if (++done % NAMES_A_TURN === 0) await setImmediate();
  }
}
