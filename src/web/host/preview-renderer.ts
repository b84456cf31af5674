import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Previewed, PreviewRequest } from "../../build/messages.ts";
import type { PreviewLink, Subject } from "../../content/previews/subjects.ts";
import type { Site } from "../../content/sites/site.ts";
import { Overloaded } from "../../errors.ts";
import { SiteQueues } from "../../publish/pool.ts";
import type { Services } from "../services.ts";
import { filesNamedIn } from "./preview-files.ts";

const MAX_SHARED_PER_SITE = 8;

/** A link that works, and what it shows now. */
export interface Preview {
  site: Site;
  link: PreviewLink;
  subject: Subject;
  /** The link's URL, ending in a slash. */
  base: string;
}

/** Stands between previews and the builders, so that a link in anyone's hands cannot hold up publishing. */
export class PreviewRenderer {
  readonly #services: Services;
  readonly #shared = new SiteQueues(1, MAX_SHARED_PER_SITE);
  readonly #recent = new LRUCache<string, Promise<Previewed | undefined>>({ max: 30, ttl: 60_000 });
  /** By link: the addresses that its pages have pointed to. */
  readonly #mentioned = new LRUCache<number, Set<string>>({ max: 200 });

  constructor(services: Services) {
    this.#services = services;
  }

  /** Without an address: the entry, or the home page. */
  async render(preview: Preview, address?: string): Promise<Previewed | undefined> {
    const { site, subject, base, link } = preview;
    const request = { siteId: site.id, base, address, ...subject };
    const file = await ("entry" in subject ? this.#once(link, request) : this.#run(link, request));
    if (typeof file?.content === "string") {
      // An entry's link forgets a picture that the writer has taken out.
      const earlier = "entry" in subject ? [] : (this.#mentioned.get(link.id) ?? []);
      this.#mentioned.set(link.id, new Set([...earlier, ...filesNamedIn(file.content, base)]));
    }
    return file;
  }

  /** Whether the link's pages use a media file or script. It opens no others. */
  async uses(preview: Preview, address: string): Promise<boolean> {
    if ("entry" in preview.subject && preview.subject.files?.includes(address)) return true;
    const isKnown = (): boolean => this.#mentioned.get(preview.link.id)?.has(address) ?? false;
    if ("entry" in preview.subject || !isKnown()) await this.render(preview);
    return isKnown();
  }

  /** However many ask, an entry is rendered again only after it or its site has changed. */
  async #once(link: PreviewLink, request: PreviewRequest): Promise<Previewed | undefined> {
    const state = await this.#services.db
      .selectFrom("publish_states")
      .select("requested")
      .where("site_id", "=", link.site_id)
      .executeTakeFirst();
    const key = hash("sha1", JSON.stringify([state, request]));
    const rendering = this.#recent.get(key) ?? this.#run(link, request);
    if (!this.#recent.has(key)) this.#recent.set(key, rendering);
    return rendering.catch((error: unknown) => {
      if (error instanceof Overloaded) this.#recent.delete(key);
      throw error;
    });
  }

  #run(link: PreviewLink, request: PreviewRequest): Promise<Previewed | undefined> {
    const render = () => this.#services.builders.inTurn({ id: link.site_id }).run("preview", request);
    // Share links wait in a line of their own first, so that they cannot fill the members'.
    return link.subject ? render() : this.#shared.take(link.site_id, render);
  }
}
