import { posix } from "node:path";
import { FileFinder } from "../input/file-finder.ts";
import type { Entry, Item, SourceFile } from "../items.ts";
import type { Source } from "../source.ts";
import { addressOf, percentDecoded, webUrl } from "./addresses.ts";

export type Target =
  /** `fragment` is empty or starts with `#`. */
  | { type: "entry"; key: string; fragment: string }
  | { type: "category"; name: string }
  | { type: "home" }
  | { type: "file"; file: SourceFile }
  /** A file that is not in the source, and that the old host may still serve. */
  | { type: "remote"; url: string }
  /** It pointed into the old site, at nothing that the source holds. */
  | { type: "missing" }
  /** Another site, an e-mail address or a place in the same entry: leave it as it is. */
  | { type: "elsewhere" };

type Origin = Pick<Entry, "file" | "addresses">;

/** Where the hosted services keep what their users upload. */
const UPLOAD_HOST =
  /(\.files\.wordpress\.com|\.bp\.blogspot\.com|^(blogger|lh\d)\.googleusercontent\.com|^storage\.ghost\.io|^bear-images\..*\.digitaloceanspaces\.com|^(cdn-images-\d|miro)\.medium\.com|\.media\.tumblr\.com|^(substackcdn|cdn\.substack|api\.substack|substack-post-media\.s3\.amazonaws)\.com)$/;
const FILE_NAME = /\.(?!(html?|php|aspx?|md|markdown|mdx)$)[a-z][a-z\d]{1,4}$|\.(7z|3gp)$/i;

/** Tells what a destination in a body or a cover points at. `add` every item before the first `resolve`. */
export class Links {
  readonly #files: FileFinder;
  readonly #byAddress = new Map<string, Target>();
  readonly #keysByFile = new Map<string, string>();
  /** Null where several entries share the name. */
  readonly #keysByName = new Map<string, string | null>();
  readonly #hosts = new Set<string>();
  readonly #hostedApart = new Set<string>();
  #baseUrl: string | undefined;

  constructor(source: Pick<Source, "files">) {
    this.#files = new FileFinder(source.files);
  }

  add(item: Item): void {
    if (item.type === "site" && item.baseUrl) {
      this.#baseUrl ??= item.baseUrl;
      this.#hosts.add(hostOf(new URL(item.baseUrl)));
    } else if (item.type === "category") {
      this.#claim(item.addresses, { type: "category", name: item.name });
    } else if (item.type === "media") {
      const url = webUrl(item.destination);
      if (url && item.isHostedApart) this.#hostedApart.add(url.href);
      else if (url && FILE_NAME.test(url.pathname)) this.#hosts.add(hostOf(url));
      this.#claim(item.addresses, this.resolve(item.destination));
    } else if (item.type === "entry") {
      this.#claim(item.addresses, { type: "entry", key: item.key, fragment: "" });
      if (item.file) this.#keysByFile.set(item.file, item.key);
      for (const name of new Set([nameOf(item.slug), nameOf(item.file ?? "")])) {
        if (name) this.#keysByName.set(name, this.#keysByName.has(name) ? null : item.key);
      }
    }
  }

  resolve(destination: string, from: Origin = { addresses: [] }): Target {
    const isRelative = !/^([a-z][a-z\d+.-]*:|\/\/)/i.test(destination);
    const page = isRelative ? `.${from.addresses[0] ?? "/"}` : ".";
    const url = webUrl(destination, webUrl(page, this.#baseUrl ?? "https://old.invalid/")?.href);
    if (!url || /^(#|$)/.test(destination)) return { type: "elsewhere" };
    if (this.#hostedApart.has(url.href)) return { type: "remote", url: url.href };
    const isOwn = isRelative || this.#hosts.has(hostOf(url));
    if (!isOwn && !UPLOAD_HOST.test(url.hostname)) return { type: "elsewhere" };

    const written = percentDecoded(destination.replace(/[?#].*/s, "")).normalize();
    const target =
      (isRelative ? this.#byPath(written, from) : undefined) ??
      (isOwn ? this.#atAddress(url) : undefined) ??
      this.#byLikeness(url, isOwn);
    return target.type === "entry" ? { ...target, fragment: url.hash } : target;
  }

  #claim(addresses: string[], target: Target): void {
    for (const address of addresses.map(comparable)) {
      if (!this.#byAddress.has(address)) this.#byAddress.set(address, target);
    }
  }

  #byPath(written: string, from: Origin): Target | undefined {
    const folder = written.startsWith("/") ? "." : posix.dirname(from.file ?? "");
    const path = posix.join(folder, written.replaceAll("\\", "/"));
    const key = this.#keysByFile.get(path);
    if (key) return { type: "entry", key, fragment: "" };
    // A link to a note may start at any folder above, such as a vault's root.
    for (let above = folder; /\.mdx?$/i.test(written) && above !== "." && above !== "/"; ) {
      above = posix.dirname(above);
      const rooted = this.#keysByFile.get(posix.join(above, written));
      if (rooted) return { type: "entry", key: rooted, fragment: "" };
    }
    // Hexo keeps a post's images in a folder named after it.
    const assets = posix.join((from.file ?? "").replace(/\.\w+$/, ""), written);
    const file = FILE_NAME.test(path) ? (this.#files.at(path) ?? this.#files.at(assets)) : undefined;
    return file && { type: "file", file };
  }

  #atAddress(url: URL): Target | undefined {
    const id = /[?&](?:p|page_id|attachment_id)=(\d+)/.exec(url.search)?.[1];
    if (id) return this.#byAddress.get(`/?p=${id}`) ?? { type: "missing" };
    const path = comparable(addressOf(url.pathname, this.#baseUrl) ?? url.pathname);
    const home: Target | undefined = path === "/" && !url.search ? { type: "home" } : undefined;
    return this.#byAddress.get(path + url.search) ?? home ?? this.#byAddress.get(path);
  }

  /** The old site's rules for addresses are not always in the source, but the last name usually tells. */
  #byLikeness(url: URL, isOwn: boolean): Target {
    const path = percentDecoded(url.pathname).normalize();
    if (isOwn && !FILE_NAME.test(path)) {
      const key = /\/(tags?|categor(y|ies)|author|label)\//.test(path)
        ? null
        : this.#keysByName.get(nameOf(path));
      return key ? { type: "entry", key, fragment: "" } : { type: "missing" };
    }
    const file = this.#files.like(path);
    if (file) return { type: "file", file };
    return url.hostname === "old.invalid" ? { type: "missing" } : { type: "remote", url: url.href };
  }
}

function hostOf(url: URL): string {
  return url.host.replace(/^www\./, "").replace(/\.blogspot\.[a-z.]+$/, ".blogspot.com");
}

function comparable(address: string): string {
  return address.toLowerCase().replace(/(\/index\.(html?|php)|\/|\.html?)$/, "") || "/";
}

function nameOf(path: string): string {
  const name = posix.basename(path.replace(/(\/_?index)?\.(md|markdown|mdx|html?)$/i, ""));
  return name.toLowerCase();
}
