import { hash } from "node:crypto";
import { byName } from "../content/fields.ts";
import type { MenuName } from "../content/menus/menus.ts";
import { SETTINGS } from "../content/sites/fields.ts";
import { formatDate } from "../themes/dates.ts";
import { Engine } from "../themes/engine.ts";
import { Facts, kindOf } from "./graph/facts.ts";
import type { SearchIndex } from "./search/search-index.ts";
import type { PublicEntry } from "./snapshot/entries.ts";
import { cardOf, placeOf, type Reach, type SiteModel, textKey } from "./snapshot/model.ts";
import type { TextSource } from "./texts/rendered.ts";
import { standingOf } from "./variables/addresses.ts";
import { commentPageFact } from "./variables/comments/pages.ts";
import { EntryPage } from "./variables/entry-page.ts";
import { ListPage } from "./variables/list-page.ts";
import { Lists } from "./variables/lists.ts";
import { liveMenu } from "./variables/menus.ts";
import type { Page, View } from "./variables/page.ts";
import { Partials } from "./variables/partials.ts";
import type { Scope } from "./variables/scope.ts";
import { SiteVariables } from "./variables/site.ts";

/** Joins a site's model to its theme. Whatever a template reads through here is recorded in `facts`. */
export class Context implements Scope {
  readonly facts: Facts;
  readonly lists = new Lists(this);
  readonly texts: TextSource;
  readonly index: SearchIndex | undefined;
  model: SiteModel;
  engine: Engine;
  variables: SiteVariables;
  /** Whether real content is published at a path. The jobs know, and set this. */
  isTaken: (path: string) => boolean = () => false;
  readonly #pages = new Map<string, Page>();

  constructor(model: SiteModel, texts: TextSource, index?: SearchIndex, { once = false } = {}) {
    // These two kinds steer a single build as well.
    this.facts = new Facts((key) => factValue(this, key), once ? /^(needs|taken):/ : undefined);
    this.index = index;
    this.model = model;
    this.texts = texts;
    this.variables = new SiteVariables(this);
    this.engine = this.#createEngine();
  }

  page(key: string): Page {
    let page = this.#pages.get(key);
    if (!page) {
      page = createPage(this, key);
      this.#pages.set(key, page);
    }
    return page;
  }

  /** Has another job run for as long as the current one asks for it. */
  need(job: string): void {
    this.facts.read(`needs:${job}`);
  }

  /** Moves to a freshly loaded model, in which anything may differ. */
  reload(model: SiteModel): void {
    const settings = factValue(this, "site");
    this.model = model;
    if (factValue(this, "site") !== settings) {
      this.variables = new SiteVariables(this);
      this.engine = this.#createEngine();
    }
    this.lists.forget("placement");
    this.facts.nextRound();
    this.facts.recheckKinds((kind) => kind !== "taken");
  }

  /** Finds the facts that changed after the model took in some entries, and perhaps another library. */
  entriesChanged(ids: number[], reach: Reach, hasNewMedia: boolean): void {
    const { facts } = this;
    this.lists.forget(reach);
    facts.nextRound();
    for (const id of ids) for (const kind of OWN_FACTS) facts.recheck(`${kind}:${id}`);
    facts.recheckKinds((kind) =>
      reach === "placement"
        ? kind !== "taken" && !OWN_FACTS.includes(kind)
        : kind === "list" || kind === "index" || kind === "commentPage",
    );
    if (hasNewMedia) facts.recheckKinds((kind) => kind === "media" || kind === "address");
  }

  #createEngine(): Engine {
    const partials = new Partials(this);
    const { site, theme } = this.model;
    return new Engine(theme.templates(), {
      language: site.language,
      timezone: site.timezone,
      site: this.variables,
      keptLists: (list, step) => this.lists.filtered(list, step),
      keptPartials: (call, values, render) => partials.render(call, values, render),
      readsPage: () => partials.notePageRead(),
      formatNow: (pattern) => {
        const { language } = this.engine;
        this.facts.read(`now:${JSON.stringify([pattern, language])}`);
        return formatNow(this, [pattern, language]);
      },
      url: (address, absolute) => {
        if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(address)) return address;
        const { origin, basePath } = this.model.urls;
        return (absolute ? origin : "") + basePath + address.replace(/^\//, "");
      },
    });
  }
}

type Evaluate = (context: Context, subject: string) => string;

/** Facts about one entry, by its id. */
const ABOUT_AN_ENTRY: Record<string, (context: Context, entry: PublicEntry) => string> = {
  place: ({ model }, entry) => `${model.addressOf(entry)} ${placeOf(entry)}`,
  card: (_, entry) => cardOf(entry),
  text: ({ model }, entry) => textKey(entry, model),
  comments: (_, { comments }) => (comments.length ? digest(comments) : ""),
  around: ({ model: { placement } }, entry) =>
    `${Object.values(placement.around(entry))} ${placement.versionsOf(entry)}`,
};

const MASTHEAD = SETTINGS.filter(({ affects }) => affects === "masthead");
const NOT_FOR_ALL = [...MASTHEAD, ...SETTINGS.filter(({ affects }) => affects === "nothing")];

const OTHERS: Record<string, Evaluate> = {
  /** Every template reads this one. */
  site: ({ model }) => {
    const settings = { ...model.site, ...byName(NOT_FOR_ALL, () => undefined) };
    return digest([model.snapshot.installation, settings, model.snapshot.sections, model.theme.digest]);
  },
  /** Apart from the other settings, so that renaming a site keeps every partial that does not name it. */
  masthead: ({ model }) => digest(MASTHEAD.map(({ name }) => model.site[name])),
  list: ({ lists }, key) => lists.get(key).digest,
  count: ({ lists }, key) => String(lists.get(key).items.length),
  category: ({ model }, id) => JSON.stringify(model.categories.get(Number(id)) ?? null),
  byline: ({ model }, id) => JSON.stringify(model.bylines.get(Number(id)) ?? null),
  media: ({ model }, name) => JSON.stringify(model.media.get(name) ?? null),
  commentPage: ({ model }, which) => commentPageFact(model, which),
  friends: ({ model }) => digest(model.snapshot.friends),
  rootFiles: ({ model }) =>
    digest(model.snapshot.rootFiles.map(({ path, content }) => [path, hash("sha1", content)])),
  menu: ({ model }, name) => digest(liveMenu(model, name as MenuName)),
  redirects: ({ model }) => digest(model.snapshot.redirects),
  now: (context, how) => formatNow(context, JSON.parse(how)),
  address: ({ model }, address) => String(standingOf(model, JSON.parse(address))),
  index: ({ index }) => index?.store.version ?? "",
  /** Whether real content is published at a path. */
  taken: (context, path) => String(context.isTaken(path)),
  /** Never changes. Reading it asks for another job's files, such as an image. */
  needs: () => "",
};

/** Those that no other entry's edit can change. */
const OWN_FACTS = Object.keys(ABOUT_AN_ENTRY).filter((kind) => kind !== "around");

function factValue(context: Context, key: string): string {
  const kind = kindOf(key);
  const subject = key.slice(kind.length + 1);
  const aboutEntry = ABOUT_AN_ENTRY[kind];
  if (aboutEntry) {
    const entry = context.model.entries.get(Number(subject));
    return entry ? aboutEntry(context, entry) : "gone";
  }
  const evaluate = OTHERS[kind];
  if (!evaluate) throw new Error(`There is no fact ${key}.`);
  return evaluate(context, subject);
}

function formatNow({ model }: Context, [pattern, language]: [string, string]): string {
  const newest = model.entries.get(model.placement.posts[0] ?? 0);
  const { created_at, timezone } = model.site;
  return formatDate(Date.parse(newest?.published_at ?? created_at), pattern, { language, timezone });
}

function digest(value: unknown): string {
  return hash("sha1", JSON.stringify(value), "base64url");
}

export function createPage(scope: Scope, key: string, view?: View): Page {
  return key.startsWith("entry:") ? new EntryPage(scope, key, view) : new ListPage(scope, key, view);
}
