// All that passes between a builder and its parent. No other file of `build` is imported from outside.

import type { Category } from "../content/catalogue/categories.ts";
import type { Site } from "../content/sites/site.ts";
import type { RelayAnswer, RelayRequest } from "../db/postgres/relay.ts";
import type { RenderOptions } from "../markdown/options.ts";
import type { Rendered } from "../markdown/render.ts";
import type { ThemeFiles } from "../themes/built-in.ts";
import type { VariableNames } from "../themes/warnings/shapes.ts";
import type { Instant } from "../time.ts";
import type { PublicEntry } from "./snapshot/entries.ts";

/** What a builder can be asked, and what it answers. */
export interface Tasks {
  publish(input: PublishOptions & { site: SiteRef }): Published;
  /** Gives the number of files. */
  build(target: BuildTarget): number;
  inspect(inspection: Inspection): Finding;
  preview(request: PreviewRequest): Previewed | undefined;
  /** These two throw the first fault that they find. */
  trial(request: TrialRequest): void;
  checkSyntax(files: ThemeFiles): void;
  variableNames(nothing: undefined): VariableNames;
  markdown(text: RenderOptions & { body: string }): Rendered;
  fromHtml(html: string): string;
  scanPage(html: string): ScannedPage;
  scanText(markdown: string): string[];
  describePage(page: RawPage): PageDescription;
  /** Lets go of the installation's files, after which the builder may be told of another. */
  leave(nothing: undefined): void;
}

export type TaskName = keyof Tasks;

export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];

export type TaskResult<Name extends TaskName> = ReturnType<Tasks[Name]>;

/** All that a builder is told of its installation. It holds no secret. */
export interface BuilderSetup {
  dataDir: string;
  /** Whether the parent runs its queries, as it does on Postgres. */
  isRelayed: boolean;
}

export type Order = { setup: BuilderSetup } | { answer: RelayAnswer } | { name: keyof Tasks; input: unknown };

export type Message =
  | { relay: RelayRequest }
  | { progress: Progress }
  | { result: unknown }
  | { error: { message: string; isUsers: boolean; code: string | undefined; stack: string | undefined } };

export interface Progress {
  stage: "waiting" | "texts" | "search" | "pages" | "tidying";
  done: number;
  total: number;
}

const STAGES = {
  texts: "Preparing texts",
  search: "Preparing search",
  pages: "Writing pages",
  tidying: "Tidying up",
};

export function describeProgress({ stage, done, total }: Progress): string {
  if (stage === "waiting") return "Waiting for another publish of this site";
  return `${STAGES[stage]}: ${done.toLocaleString("en")} of ${total.toLocaleString("en")}`;
}

export interface Delivery {
  /** The generation that the changes apply to. None before the first publish. */
  base: string | undefined;
  generation: string;
  put: { path: string; hash: string; is_media: number }[];
  removed: string[];
  /** A copy of the build cache, after a large build. */
  checkpoint: string | undefined;
}

export interface OutboxOptions {
  /** A new folder, in which each changed file is left under its hash. */
  folder: string;
  /** The hashes of files that the bucket should have, and does not. */
  lost: string[];
  /** The same for the library's files, which no build can make again. */
  lostMedia: string[];
  /** Holds this machine's copies of the site's SVGs. */
  mediaFolder: string;
  /** Another machine's build cache, to start from if this one has none. */
  checkpoint: string | undefined;
}

export interface SiteRef {
  id: number;
  folder: string;
  guid: string;
}

export interface PublishOptions {
  /** Trust nothing that is remembered: compare every file with what it should be. */
  repair?: boolean;
  /** The time that decides what is scheduled. Defaults to the clock's. */
  now?: Instant;
  /** Set if the site is published to a bucket. */
  outbox?: OutboxOptions;
}

export interface Published {
  /** The last publish request that the live folder now reflects. */
  request: number;
  /** Of the requests that its snapshot took in. None if it found no request waiting. */
  cause: string | undefined;
  nextDue: Instant | null;
  written: number;
  removed: number;
  /** Until the site was live, which is before the idle tree has caught up. */
  durationMs: number;
  /** How many jobs ran or were dropped. */
  jobs: number;
  /** The names of the files that pages use, and that are lost or have lost a resized copy. */
  lostMedia: string[];
  /** What was left in the outbox. */
  delivery?: Delivery;
  /** Set if the site has webhooks. */
  news?: News;
  /** Whether its requests were Pressrun's own, as after an upgrade. */
  isUpkeep: boolean;
}

/** How a publish differs from the site's `announced_items`. */
export interface News {
  /** The generation of the items that it was compared with. */
  base: string;
  generation: string;
  put: [key: string, value: string][];
  dropped: string[];
  /** None if there is nothing to tell. */
  changes?: Changes;
}

export interface Changes {
  published: ChangedEntry[];
  updated: ChangedEntry[];
  removed: ChangedEntry[];
  /** The URL of each file that was written or removed. */
  addresses: string[];
  /** Whether any of the lists was cut. */
  truncated: boolean;
}

export interface ChangedEntry {
  id: number;
  kind: "post" | "page";
  title: string;
  url: string;
  unlisted: boolean;
  previous_url?: string | undefined;
}

export function entryKey(id: number): string {
  return `entry:${id}`;
}

/** An entry's value among the `announced_items`. */
export function announcedEntry(
  { id, kind, title, unlisted, version }: Pick<PublicEntry, "id" | "kind" | "title" | "unlisted" | "version">,
  url: string,
): string {
  const entry: ChangedEntry = { id, kind, title, url, unlisted: unlisted === 1 };
  return JSON.stringify({ entry, version });
}

export interface BuildTarget {
  siteId: number;
  /** An empty folder. */
  out: string;
  now: Instant;
  /** Where the library's files are, if not in the site's folder. */
  mediaFolder?: string;
}

export interface ThemeRequest {
  siteId: number;
  /** A theme to show in place of the site's, with its draft files. */
  theme?: string;
  withoutDrafts?: boolean;
  /** In place of all that is stored of that theme. */
  themeFiles?: ThemeFiles;
  settings?: Partial<Site>;
}

export interface TrialRequest extends ThemeRequest {
  /** Switches on nothing that the site does not use. */
  asItIs?: boolean;
}

export interface PreviewRequest extends ThemeRequest {
  /** The URL under which the preview is served, ending in a slash. Every link in it stays under this. */
  base: string;
  /** What to render, such as `/posts/` or `/style.css`. Without it: the entry, or else the home page. */
  address?: string;
  /** An entry to show as if it were published. One that has never been saved has the id 0. */
  entry?: Omit<PublicEntry, "comments"> & { body: string };
  /** Categories that the entry names but that are not stored yet. */
  categories?: Category[];
}

export interface Previewed {
  path: string;
  /** `{ media }` names a file in the site's media folder. */
  content: string | Buffer | { media: string };
}

export interface Inspection {
  /** The site's own folder. */
  folder: string;
  /** In milliseconds. A file that has not changed since is not read. */
  soundAt: number;
  /** The same for media, which is large, and which a power cut spares because it is flushed to disk. */
  uploadsSoundAt: number;
}

export interface Damage {
  fault: string;
  /** The publish whose files were found so. */
  generation: string | undefined;
}

/** Neither sound nor damaged if a publish changed the folder meanwhile. */
export interface Finding {
  isSound: boolean;
  damage: Damage | undefined;
  /** Changed media. It is one file with the library's, so there is nothing to rebuild it from. */
  spoilt: string[];
  workMs: number;
}

export interface PageLink {
  /** As the page has it, with entities decoded. */
  url: string;
  isImage: boolean;
}

export interface ScannedPage {
  /** From `<base href>`. */
  base: string | undefined;
  links: PageLink[];
  ids: Set<string>;
  /** Images whose `alt` is absent or empty. */
  undescribed: { url: string; hasAttribute: boolean }[];
}

export interface RawPage {
  bytes: Uint8Array;
  contentType: string;
}

/** Each is empty if the page does not say. */
export interface PageDescription {
  title: string;
  description: string;
  /** As the page has it, so perhaps relative. */
  image: string;
}
