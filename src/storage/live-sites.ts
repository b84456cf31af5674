import { type Stats, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { siteFolder } from "../config/config.ts";
import { codeOf } from "../errors.ts";

export interface FoundFile {
  /** On this machine. */
  path: string;
  stats: Stats;
  /** Of its content, where that is known. Every server then gives it the same ETag. */
  hash?: string;
}

/** What readers get of one site. Before its first publish it is empty. */
export interface LiveSite {
  /** In no order. */
  paths(): Promise<string[]>;
  has(path: string): boolean;
  find(path: string): Promise<FoundFile | undefined>;
}

export interface LiveSites {
  /** With `only` it is quick, and may know of no other path. */
  open(slug: string, only?: Iterable<string>): Promise<LiveSite>;
  /** Lends the published files as a folder, or as a link to one that a publish may swap. */
  withFolder<T>(slug: string, use: (folder: string) => Promise<T>): Promise<T>;
}

/** Each site's `live` folder, which the builder writes itself. */
export class LiveFolders implements LiveSites {
  readonly #sites: string;
  #nextLook: Promise<typeof findFile> | undefined;

  constructor(dataDir: string) {
    this.#sites = siteFolder(dataDir, "");
  }

  async open(slug: string, only?: Iterable<string>): Promise<LiveSite> {
    const root = this.#rootOf(slug);
    const find = only ? await this.#sharedLook() : findFile;
    return {
      paths: () => pathsIn(root),
      has: (path) => find(`${root}/${path}`) !== undefined,
      find: async (path) => find(`${root}/${path}`),
    };
  }

  withFolder<T>(slug: string, use: (folder: string) => Promise<T>): Promise<T> {
    return use(this.#rootOf(slug));
  }

  /**
   * Requests that arrive in one turn of the event loop ask the disk about each file once. That is after the last
   * of them has arrived, so none misses a publish that came before it.
   */
  #sharedLook(): Promise<typeof findFile> {
    this.#nextLook ??= setImmediate().then(() => {
      this.#nextLook = undefined;
      const found = new Map<string, FoundFile | undefined>();
      return (path) => {
        const file = found.get(path) ?? findFile(path);
        found.set(path, file);
        return file;
      };
    });
    return this.#nextLook;
  }

  #rootOf(slug: string): string {
    return `${this.#sites}/${slug}/live`;
  }
}

export function findFile(path: string): FoundFile | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? { path, stats } : undefined;
  } catch {
    // A name that is too long, or a file where a folder should be.
    return undefined;
  }
}

/** For a `catch`: a publish may remove any file or folder while it is being read. */
export function ifGone<T>(instead: T): (error: unknown) => T {
  return (error) => {
    if (!["ENOENT", "ENOTDIR", "EISDIR"].includes(codeOf(error) ?? "")) throw error;
    return instead;
  };
}

async function pathsIn(root: string, folder = "", paths: string[] = []): Promise<string[]> {
  for (const item of await readdir(`${root}/${folder}`, { withFileTypes: true }).catch(ifGone([]))) {
    if (item.isDirectory()) await pathsIn(root, `${folder}${item.name}/`, paths);
    else if (item.isFile()) paths.push(folder + item.name);
  }
  return paths;
}
